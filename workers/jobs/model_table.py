"""The table `models`: what each weighs and how it sways, found as the job is planned."""

from collections.abc import Sequence

from dynamics.ground_motion.suite import PlanTable
from dynamics.models import Model
from dynamics.plausibility.figures import PERIODS, Figures, figures_of
from dynamics.results import KEYS, Cell

_MOST_MEMBERS = 3000  # in the models whose periods are found, which keeps a submission to seconds
_COLUMNS = {
    "model": KEYS["model"],
    "type": "Of the model",
    "height_m": "From its lowest node to its highest",
    "weight_kN": "Of its gravity loads, without footings",
    "mass_t": "All that sways on a fixed base; without what lies on the supports",
    **{f"period_{mode}_s": "On a fixed base, at the initial stiffness" for mode in range(1, PERIODS + 1)},
    "note": "Why it has no periods",
}


def model_figures(models: Sequence[Model]) -> list[Figures]:
    found, room = [], _MOST_MEMBERS
    for model in models:
        fits = model.member_count() <= room
        room -= model.member_count() if fits else 0
        found.append(figures_of(model, with_periods=fits))
    return found


def _row(model: Model, figures: Figures) -> list[Cell]:
    periods = [*figures.periods, *[None] * PERIODS][:PERIODS]
    note = "a modal analysis gives its periods" if figures.mass else "it has no mass"
    sizes = figures.height, figures.weight or None, figures.mass or None
    return [model.name, model.type, *sizes, *periods, None if figures.periods else note]


def model_table(models: Sequence[Model], figures: Sequence[Figures]) -> dict[str, PlanTable]:
    return {"models": PlanTable(_COLUMNS, list(map(_row, models, figures)))} if figures else {}
