"""All the slips of one model."""

from collections.abc import Iterator
from statistics import median

from dynamics.models import Model
from dynamics.models.building.model import BuildingModel
from dynamics.models.frame.model import FrameModel
from dynamics.models.storeys import StoreysModel
from dynamics.models.tower.model import TowerModel
from dynamics.plausibility import frames, masses
from dynamics.plausibility.buildings import Combinations, building_slips
from dynamics.plausibility.fields import field_slips
from dynamics.plausibility.figures import Figures
from dynamics.plausibility.laws import law_slips
from dynamics.plausibility.periods import period_slips, stated_period_slips
from dynamics.plausibility.ranges import figure
from dynamics.schema import Fault
from records.units import G

_STRENGTHS = 0.005, 15.0  # a storey's yield shear over the weight that it carries
_UNLIKE = 300  # a storey's stiffness or mass over the others', or the reverse
_HEAVIEST_LOAD = 40  # on a tower, over its bare shaft: a full water tank has about 20


def _storey_slips(model: StoreysModel) -> Iterator[Fault]:
    laws, carried = model.storey_laws(), 0.0
    values = {"mass": [each.mass for each in model.storeys], "stiffness": [law.initial_stiffness() for law in laws]}
    usual = {field: median(own) for field, own in values.items()}
    for index, storey in reversed(list(enumerate(model.storeys))):
        carried += G * storey.mass
        if (strength := laws[index].yield_strength()) and not _STRENGTHS[0] < (
            share := strength / carried
        ) < _STRENGTHS[1]:
            cause = "is it in N, and not kN?" if share > 1 else "is it in MN or a share of the weight, or a mass in kg?"
            message = f"is out of proportion to the weight that the storey carries, {figure(share)} times it; {cause}"
            yield Fault(("storeys", index, "law" if storey.law else "yield_shear"), message)
        for field, middle in usual.items():
            if not 1 / _UNLIKE < (ratio := values[field][index] / middle) < _UNLIKE:
                message = f"is unlike the other storeys', at {figure(ratio)} times their median; is it in another unit?"
                yield Fault(("storeys", index, "law" if storey.law and field != "mass" else field), message)


def _tower_slips(tower: TowerModel, figures: Figures) -> Iterator[Fault]:
    bare = [(each.cut(0.5, tower.density).mass - each.extra_mass) * each.length for each in tower.segments]
    added: dict[tuple[str | int, ...], float] = {("top_mass",): tower.top_mass}
    for field, parts in (("masses", tower.masses), ("signs", tower.signs)):
        added |= {(field, index, "mass"): part.mass for index, part in enumerate(parts)}
    added |= {
        ("segments", index, "extra_mass"): each.extra_mass * each.length for index, each in enumerate(tower.segments)
    }
    for path, mass in added.items():
        if mass > _HEAVIEST_LOAD * sum(bare):
            yield Fault(path, f"outweighs the shaft {figure(mass / sum(bare))} times; is it in kg, and not t?")
    if tower.periods:
        yield from stated_period_slips(("periods", 0), tower.periods[0], figures)


def _frame_slips(model: FrameModel, *, moves: bool) -> Iterator[Fault]:
    frame = model.frame
    yield from frames.size_slips(frame)
    yield from frames.load_slips(frame, model.loads)
    for index, member in enumerate(model.members):
        if member.hinges:
            slips = frames.hinge_slips(member.hinges, frame.section_properties[member.section])
            yield from (slip.under("members", index, "hinges") for slip in slips)
    yield from masses.gravity_slips(frame)
    if moves:
        yield from list(masses.mass_slips(frame)) or masses.left_out_slips(frame, model.loads)
        yield from masses.inertia_slips(frame)


def _building_slips(model: BuildingModel, combinations: Combinations, *, moves: bool) -> Iterator[Fault]:
    yield from building_slips(model, combinations, moves=moves)
    if model.loads:
        yield from frames.load_slips(model.frame, model.loads)
    for field in ("columns", "beams", "walls", "braces"):
        for index, rule in enumerate(getattr(model, field)):
            if rule.hinges:
                slips = frames.hinge_slips(rule.hinges, model.section_properties[rule.section])
                yield from (slip.under(field, index, "hinges") for slip in slips)


def model_slips(model: Model, figures: Figures, combinations: Combinations, *, moves: bool) -> list[Fault]:
    """`moves` says whether the analysis uses the masses. A period is doubted only if no field explains it."""
    slips = [*field_slips(model), *law_slips(model, figures)]
    if isinstance(model, StoreysModel):
        slips += _storey_slips(model)
    elif isinstance(model, TowerModel):
        slips += _tower_slips(model, figures)
    elif isinstance(model, BuildingModel):
        slips += _building_slips(model, combinations, moves=moves)
    else:
        slips += _frame_slips(model, moves=moves)
    return slips or list(period_slips(model, figures) if moves else ())
