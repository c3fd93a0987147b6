"""Loads on a beam that a brace or a wall has cut in two. A job names it whole, and measures along the whole."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from dynamics.models.frame.schema import LoadCase, PartialLoad, PointLoad
from dynamics.patterns import fits, part_name, whole_name

_Load = TypeVar("_Load", PointLoad, PartialLoad)


def _on_its_halves(load: _Load, beam: str, half: float) -> Iterator[_Load]:
    first, second = part_name(beam, 1), part_name(beam, 2)
    if isinstance(load, PointLoad):
        is_beyond = load.at > half
        yield load.model_copy(update={"member": second if is_beyond else first, "at": load.at - half * is_beyond})
        return
    end = 2 * half if load.end is None else load.end
    if load.start < half:
        yield load.model_copy(update={"member": first, "end": min(end, half)})
    if end > half or load.start >= half:
        yield load.model_copy(update={"member": second, "start": max(load.start - half, 0.0), "end": end - half})


def _placed(loads: Sequence[_Load], spans: Mapping[str, float], members: Sequence[str]) -> Iterator[_Load]:
    for load in loads:
        if not (beams := {beam for beam in spans if fits(load.member, beam)}):
            yield load
            continue
        others = (name for name in members if fits(load.member, name) and whole_name(name) not in beams)
        yield from (load.model_copy(update={"member": name}) for name in others)
        yield from (each for beam in sorted(beams) for each in _on_its_halves(load, beam, spans[beam] / 2))


def onto_halves(case: LoadCase, spans: Mapping[str, float], members: Sequence[str]) -> LoadCase:
    """`spans` are those of the beams that are cut."""
    even = {name: load for name, load in case.members.items() if name not in spans}
    for beam in spans.keys() & case.members.keys():
        for name in (part_name(beam, 1), part_name(beam, 2)):
            x, y, z = (a + b for a, b in zip(even.get(name, (0, 0, 0)), case.members[beam], strict=True))
            even[name] = x, y, z
    points, partial = list(_placed(case.point_loads, spans, members)), list(_placed(case.partial_loads, spans, members))
    return case.model_copy(update={"members": even, "point_loads": points, "partial_loads": partial})
