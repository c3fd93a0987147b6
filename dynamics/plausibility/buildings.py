"""Loads that a building loses, or counts twice."""

from collections.abc import Collection, Iterator, Mapping

from dynamics.concerns import some_of
from dynamics.models.building.model import BuildingModel
from dynamics.plausibility.ranges import figure
from dynamics.schema import Fault
from records.units import G

_DEAD, _DEAD_SHARE = 0.9, 0.5  # the least factor of a dead load, and its least share of the heaviest
Combinations = Mapping[str, Mapping[str, float]]


def _left_out(building: BuildingModel, combined: Collection[str]) -> Iterator[Fault]:
    pressures = [building.floor_loads, building.roof_loads or {}, *(rule.loads for rule in building.loads_by_floor)]
    weighing = [case for loads in pressures for case in loads if loads[case]]
    weighing += [building.dead_case] if building.self_weight or building.facade_load else []
    for case, loads in building.loads.items():
        forces = loads.forces()
        if loads.self_weight or (forces and all(z < 0 and not (x or y) for x, y, z in forces)):
            weighing.append(case)
    for case in dict.fromkeys(weighing):
        if case not in building.gravity_factors and case not in combined:
            yield Fault(
                ("gravity",),
                f"leaves out the load case {case!r}, which then has neither weight nor mass; give it a factor, or 0",
            )


def _combination_slips(building: BuildingModel, combinations: Combinations) -> Iterator[Fault]:
    """Where the members' weight is factored unlike a case that may be the dead load."""
    dead, rivals = building.dead_case, building.rival_dead_cases()
    if not (building.self_weight or building.facade_load):
        return
    for case in rivals:
        unlike = [name for name, factors in combinations.items() if factors.get(case, 0) != factors.get(dead, 0)]
        if unlike and (dead in building.floor_loads or any(dead not in combinations[name] for name in unlike)):
            yield Fault(
                ("self_weight_case",),
                f"the members' and the facade's weight is in the case {dead!r}, which is factored unlike {case!r} in "
                f"{some_of(unlike, 2)}; name the case that is to hold it",
            )
            return


def building_slips(building: BuildingModel, combinations: Combinations, *, moves: bool) -> Iterator[Fault]:
    """`combinations` are those that the analysis lists, and `moves` says whether it uses the masses."""
    for case, load in building.floor_loads.items():
        if load and building.roof_loads is not None and case not in building.roof_loads:
            yield Fault(
                ("roof_loads",),
                f"replaces all of floor_loads, so the roof has none of the case {case!r}; list it too, if only as 0",
            )
    yield from _left_out(building, {case for factors in combinations.values() for case in factors})
    yield from _combination_slips(building, combinations)
    for case, loads in building.loads.items():
        if loads.self_weight and building.self_weight and case != building.dead_case:
            yield Fault(
                ("loads", case, "self_weight"),
                f"counts the members twice, since the case {building.dead_case!r} holds their weight; leave it out",
            )
    for case, factor in building.gravity.items():
        if factor > 1 and moves:
            yield Fault(
                ("gravity", case), f"multiplies the mass as well as the weight by {factor:g}; is it a ULS factor?"
            )
    heaviest = max(building.floor_loads, key=building.floor_loads.__getitem__, default=None)
    has_its_weight = any(
        building.gravity.get(case, 0) >= _DEAD and load >= _DEAD_SHARE * building.floor_loads[heaviest or case]
        for case, load in building.floor_loads.items()
    )
    if moves and heaviest in building.gravity and not has_its_weight:
        yield Fault(
            ("gravity", heaviest),
            f"takes only {building.gravity[heaviest]:g} of the floors' heaviest load; the dead load's factor is 1",
        )
    if building.slab:
        own = G * (building.materials[building.slab.material].density or 0) * building.slab.thickness
        for field, pressures in (("floor_loads", building.floor_loads), ("roof_loads", building.roof_loads or {})):
            lasting = sum(load * min(building.gravity.get(case, 1), 1) for case, load in pressures.items())
            if pressures and lasting < 0.9 * own:
                yield Fault(
                    (field,),
                    f"must include the slab's own weight, but come to {figure(lasting)} kPa against its {figure(own)}",
                )
