"""A model's periods against its height, and against the periods that the job states."""

from collections.abc import Iterator

from dynamics.models import Model
from dynamics.models.storeys import StoreysModel
from dynamics.plausibility.figures import Figures
from dynamics.plausibility.ranges import figure
from dynamics.schema import Fault, Path

# Buildings and towers have from 0.01 to 0.1 s for each metre. A factor of 1,000 in a mass or a stiffness makes 32.
_SHORTEST_S, _SHORTEST_S_PER_M = 0.02, 0.003
_LONGEST_S, _LONGEST_S_PER_M = 4.0, 0.12
_DAMPING_APART, _STATED_APART = 4.0, 3.0


def period_slips(model: Model, figures: Figures) -> Iterator[Fault]:
    if not figures.periods:
        return
    first, height = figures.periods[0], figures.height
    is_storeys = isinstance(model, StoreysModel)
    path: Path = ("storeys",) if is_storeys else ()
    found = f"{figure(first)} s for a height of {figure(height)} m"
    if first > _LONGEST_S + _LONGEST_S_PER_M * height:
        stiffness = "a stiffness in MN/m or kN/mm" if is_storeys else "a modulus in MPa or a section too small"
        yield Fault(path, f"the first period is implausibly long, {found}; is a mass in kg, or {stiffness}?")
    elif height and first < max(_SHORTEST_S, _SHORTEST_S_PER_M * height):
        stiffness = "a stiffness in N/m" if is_storeys else "a modulus in Pa, or a section in cm or mm"
        yield Fault(path, f"the first period is implausibly short, {found}; is mass missing, or is {stiffness}?")
    elif model.damping.periods and model.damping.ratio:
        shorter, longer = sorted(model.damping.periods)
        if not shorter / _DAMPING_APART < first < longer * _DAMPING_APART:
            yield Fault(
                ("damping", "periods"),
                f"lie far from the first period, {figure(first)} s, which gets much more damping than the ratio; "
                "are they frequencies, or another model's?",
            )


def stated_period_slips(path: Path, stated: float, figures: Figures) -> Iterator[Fault]:
    """Of a field that stands for the first period."""
    if figures.periods and not 1 / _STATED_APART < stated / figures.periods[0] < _STATED_APART:
        yield Fault(
            path,
            f"is far from the model's first period: {figure(stated)} s against {figure(figures.periods[0])} s; "
            "is it a frequency?",
        )
