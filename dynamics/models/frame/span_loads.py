"""Point loads and partial loads. Each divides its member, so that every part still carries an even load."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, cast

import numpy as np

from dynamics.arrays import Floats
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.parts import DividedFrame, parts_of
from dynamics.models.frame.schema import MAX_MEMBERS, FrameDescription, LoadCase, Member, PartialLoad, PointLoad
from dynamics.patterns import fits
from dynamics.schema import Fault, Path, unknown

_SHORTEST_PART = 0.01  # of the member; a load that is nearer to a node goes onto that, with its moment
_ROUNDING = 1e-3  # m
_UNDIVIDED = ("hinge_length", "stations", "bending_coefficients")
SpanLoad = PointLoad | PartialLoad


def _span_loads(frame: FrameDescription) -> Iterator[tuple[Path, SpanLoad, list[Member]]]:
    by_name = {member.name: member for member in frame.members}
    for name, case in frame.loads.items():
        for field in ("point_loads", "partial_loads"):
            for index, load in enumerate(getattr(case, field)):
                names = [each for each in by_name if fits(load.member, each)] if "*" in load.member else [load.member]
                yield ("loads", name, field, index), load, [by_name[each] for each in names if each in by_name]


def _length(frame: FrameDescription, member: Member) -> float:
    return float(np.linalg.norm(Geometry.of(frame, member).span))


def _reach(load: SpanLoad, length: float) -> list[float]:
    return [load.at] if isinstance(load, PointLoad) else [load.start, length if load.end is None else load.end]


def _fault(frame: FrameDescription, load: SpanLoad, member: Member) -> str | None:
    reach = _reach(load, length := _length(frame, member))
    if max(reach) > length + _ROUNDING:
        return f"lies past the end of {member.name}, which is {length:.4g} m from node to node"
    if len(reach) == 2 and reach[0] >= reach[1]:
        return "needs a start before its end"
    if frame.plane and (load.force if isinstance(load, PointLoad) else load.load)[1]:
        return f"pushes {member.name} out of the xz plane; loads are [x, y, z], with z up"
    field = next(
        (field for field in _UNDIVIDED if getattr(member, field)), "type: truss" if member.type == "truss" else None
    )
    if field or any(detail.member == member.name for detail in frame.details):
        return f"would divide {member.name}, which has {field or 'a detail'}; divide it yourself, and load the node"
    return None


def span_load_faults(frame: FrameDescription) -> Iterator[Fault]:
    count = len(frame.members)
    for path, load, members in _span_loads(frame):
        if not members:
            yield unknown((*path, "member"), "member", load.member, [each.name for each in frame.members])
        if message := next(filter(None, (_fault(frame, load, member) for member in members)), None):
            yield Fault(path, message)
        if (count := count + len(members)) > 10 * MAX_MEMBERS:
            yield Fault(path, f"brings the loads within members to over {10 * MAX_MEMBERS:,}; use even loads")
            return


class _Division:
    """Of one member. Distances are from its first node, along the line to its second."""

    def __init__(self, frame: FrameDescription, member: Member, wanted: Sequence[float]) -> None:
        geometry, self.length = Geometry.of(frame, member), _length(frame, member)
        self._along, self._first = geometry.span / self.length, np.array(frame.nodes[member.nodes[0]])
        self._offsets, gap = geometry.offsets, _SHORTEST_PART * self.length
        self._faces = float(self._offsets[0] @ self._along), self.length + float(self._offsets[1] @ self._along)
        groups: list[list[float]] = []
        for at in sorted({each for each in wanted if self._faces[0] + gap < each < self._faces[1] - gap}):
            if groups and at - groups[-1][0] < gap:
                groups[-1].append(at)
            else:
                groups.append([at])
        cuts = [(own[0] + own[-1]) / 2 for own in groups]
        self.distances, inner = [0.0, *cuts, self.length], [f"{member.name} at {at:.6g} m" for at in cuts]
        self.nodes = [member.nodes[0], *inner, member.nodes[1]]
        self.places = [self._first, *map(self.place, cuts), self._first + geometry.span]
        self.bounds = np.interp([self._faces[0], *cuts, self._faces[1]], self._faces, (0, 1)).tolist()
        self.shares = np.diff(self.bounds).tolist()
        self.parts = parts_of(member, inner, self.shares) if cuts else [member]
        # An even load acts on a part from node to node, which is longer than its share where an offset lies aside.
        own = np.diff(self.distances) / np.linalg.norm(np.diff(self.places, axis=0), axis=1)
        self.load_shares = {part.name: float(share) for part, share in zip(self.parts, own, strict=True)}

    def place(self, distance: float) -> Floats:
        """On the line between its offsets."""
        aside = self._offsets - np.outer(self._offsets @ self._along, self._along)
        share = float(np.interp(distance, self._faces, (0, 1)))
        return np.asarray(self._first + distance * self._along + (1 - share) * aside[0] + share * aside[1])


class _Case:
    """A load case as it is put onto the parts."""

    def __init__(self, case: LoadCase, divisions: dict[str, _Division]) -> None:
        self._case = case
        self._loads: dict[str, dict[str, Floats]] = defaultdict(lambda: defaultdict(lambda: np.zeros(3)))
        for field in ("nodes", "moments", "members"):
            for name, load in getattr(case, field).items():
                is_divided = field == "members" and name in divisions
                for own, share in divisions[name].load_shares.items() if is_divided else [(name, 1.0)]:
                    self._loads[field][own] += share * np.array(load)

    def _add_force(self, division: _Division, distance: float, force: Floats) -> None:
        nearest = int(np.abs(np.subtract(division.distances, distance)).argmin())
        self._loads["nodes"][division.nodes[nearest]] += force
        if np.abs(moment := np.cross(division.place(distance) - division.places[nearest], force)).max() > 1e-9:
            self._loads["moments"][division.nodes[nearest]] += moment

    def add(self, load: SpanLoad, division: _Division) -> None:
        if isinstance(load, PointLoad):
            self._add_force(division, load.at, np.array(load.force))
            return
        start, end = _reach(load, division.length)
        for part, (near, far) in zip(division.parts, pairwise(division.distances), strict=True):
            low, high = max(start, near), min(end, far)
            is_covered = high - low > (far - near) / 2
            if is_covered:
                self._loads["members"][part.name] += division.load_shares[part.name] * np.array(load.load)
            # What does not end at a node is made good by forces.
            rest = [(near, low, -1), (high, far, -1)] if is_covered else [(low, high, 1)]
            for first, last, sign in (each for each in rest if each[1] - each[0] > 1e-9):
                self._add_force(division, (first + last) / 2, sign * (last - first) * np.array(load.load))

    def whole(self) -> LoadCase:
        fields = {
            field: {name: tuple(load.tolist()) for name, load in own.items()} for field, own in self._loads.items()
        }
        return self._case.model_copy(update=fields | {"point_loads": [], "partial_loads": []})


def _tapered(frame: FrameDescription, member: Member, division: _Division, sections: dict[str, Any]) -> list[Member]:
    """Its parts, with their sections added to `sections`."""
    if not member.end_section:
        return division.parts
    first, last = (cast(Any, frame.sections[name]) for name in (member.section, member.end_section))
    names = [f"{member.section} of {member.name} at {distance:.6g} m" for distance in division.distances]
    sections |= {name: first.towards(last, share) for name, share in zip(names, division.bounds, strict=True)}
    return [
        part.model_copy(update={"section": start, "end_section": end})
        for part, (start, end) in zip(division.parts, pairwise(names), strict=True)
    ]


def with_span_loads(frame: FrameDescription) -> FrameDescription:
    """Of a frame without faults."""
    if not (loads := list(_span_loads(frame))):
        return frame
    wanted, by_name = defaultdict[str, list[float]](list), {member.name: member for member in frame.members}
    for _, load, members in loads:
        for member in members:
            wanted[member.name] += _reach(load, _length(frame, member))
    divisions = {name: _Division(frame, by_name[name], own) for name, own in wanted.items()}
    cases = {name: _Case(case, divisions) for name, case in frame.loads.items()}
    for path, load, members in loads:
        for member in members:
            cases[str(path[1])].add(load, divisions[member.name])
    nodes, sections, cuts, shares = dict(frame.nodes), dict(frame.sections), {}, dict(getattr(frame, "shares", {}))
    parts = {}
    for name, division in divisions.items():
        parts[name] = _tapered(frame, by_name[name], division, sections)
        for node, place, distance in list(zip(division.nodes, division.places, division.distances, strict=True))[1:-1]:
            nodes[node], cuts[node] = tuple(place.tolist()), (*by_name[name].nodes, distance / division.length)
        whole = frame.share_of_the_whole(name)
        shares |= {part.name: whole * share for part, share in zip(parts[name], division.shares, strict=True)}
    return DividedFrame.of(
        frame,
        nodes=nodes,
        sections=sections,
        members=[part for member in frame.members for part in parts.get(member.name, [member])],
        loads={name: case.whole() for name, case in cases.items()},
        cuts=cuts,
        shares=shares,
    )
