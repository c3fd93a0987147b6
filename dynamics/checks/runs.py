"""Members that buckle as one: the part of a line between two nodes that hold it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics.arrays import Floats
from dynamics.checks.lines import Joint, Line, Lines, Piece
from dynamics.codes.span import Span
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.schema import FrameDescription, Member
from dynamics.sections.library import Section
from dynamics.sections.shapes import Shape

_FEW, _MANY = 5, 21  # places along a member; between 21, a moment's peak is missed by at most 0.25 % of wL²/8


def rigidities(frame: FrameDescription, section: Section) -> tuple[float, ...]:
    """EIy, EIz, GJ and the depth; of a shape, those of its outline."""
    elastic = section.model_copy(update={"elastic": True}) if isinstance(section, Shape) else section
    own = elastic.properties(frame.materials)
    return own.stiffness[1, 1], own.stiffness[2, 2], own.torsion or 0.0, own.extent[3] - own.extent[2]


@dataclass(frozen=True)
class Run:
    """The pieces first:stop of a line, as seen from the one at `place`."""

    line: Line
    first: int
    stop: int
    place: int

    @property
    def pieces(self) -> list[Piece]:
        return self.line.pieces[self.first : self.stop]

    @property
    def own(self) -> Piece:
        return self.line.pieces[self.place]

    @property
    def ends(self) -> tuple[Joint, Joint]:
        return self.line.joints[self.first], self.line.joints[self.stop]

    @property
    def is_straight(self) -> bool:
        return not any(joint.is_kink for joint in self.line.joints[self.first + 1 : self.stop])

    @cached_property
    def free_end(self) -> int | None:
        """0 or 1, if nothing holds that end."""
        return next((side for side, joint in enumerate(self.ends) if not joint.is_joint), None)

    def turn(self, piece: Piece) -> Floats:
        """From that piece's N, Vy, Vz, T, My and Mz to those of the member that it is seen from."""
        return np.kron(np.eye(2), self.own.turn.T @ piece.turn) * (1 if piece.backwards == self.own.backwards else -1)


class Runs:
    def __init__(self, frame: FrameDescription, *, may_bow: bool = False) -> None:
        self._may_bow = may_bow
        self._frame, self._figures = frame, dict[tuple[str, str | None, int], Floats]()
        self._shares: dict[str, Floats] = {}
        self.geometry = {member.name: Geometry.of(frame, member) for member in frame.members}
        self.attached: dict[str, list[Member]] = defaultdict(list)
        for member in frame.members:
            for node in member.nodes:
                self.attached[node].append(member)

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self._frame, {member.name: self.axes(member) for member in self._frame.members}, self.attached)

    def axes(self, member: Member) -> Floats:
        axes = self.geometry[member.name].axes
        assert axes is not None
        return axes

    def modelled_axes(self, member: Member) -> str:
        """The local axes about which the model shows it bending."""
        return (self._frame.plane and self.geometry[member.name].plane_bending()) or "yz"

    def is_loaded_across(self, member: Member) -> bool:
        cases = self._frame.loads.values()
        loads = [
            (0, 0, any(case.self_weight for case in cases)),
            *(case.members.get(member.name, (0, 0, 0)) for case in cases),
        ]
        return bool(np.cross(np.array(loads), self.axes(member)[0]).round(9).any())

    def shares(self, member: Member) -> Floats:
        """Where along it to look."""
        if member.name not in self._shares:
            is_curved = self._may_bow or member.end_section or self.is_loaded_across(member)
            self._shares[member.name] = np.linspace(0, 1, _MANY if is_curved else _FEW)
        return self._shares[member.name]

    def sections(self, member: Member, shares: Floats) -> list[Section]:
        first, last = (self._frame.sections[name] for name in (member.section, member.end_section or member.section))
        return [first if first is last else first.towards(last, share) for share in shares.tolist()]  # type: ignore[union-attr,arg-type,misc]

    def _rigidities(self, member: Member) -> Floats:
        shares = self.shares(member)
        key = member.section, member.end_section, shares.size
        if key not in self._figures:
            cuts = self.sections(member, shares if member.end_section else shares[:1])
            self._figures[key] = np.broadcast_to([rigidities(self._frame, cut) for cut in cuts], (shares.size, 4))
        return self._figures[key]

    def _until(self, member: Member, ends_it: Callable[[Joint], bool]) -> Run:
        line, place = self._lines.of(member)
        first, stop = place, place + 1
        while first and not ends_it(line.joints[first]):
            first -= 1
        while stop < len(line.pieces) and not ends_it(line.joints[stop]):
            stop += 1
        return Run(line, first, stop, place)

    def between_joints(self, member: Member) -> Run:
        return self._until(member, lambda joint: joint.is_joint)

    def between_bearers(self, member: Member) -> Run:
        """Past posts, webs and cross beams, which sag with it; less any overhang."""
        wide, own = self._until(member, lambda joint: joint.is_joint and joint.is_borne), self.between_joints(member)
        held = [at for at in range(wide.first, wide.stop + 1) if wide.line.joints[at].is_joint]
        return Run(wide.line, min([*held, own.first]), max([*held, own.stop]), wide.place)

    def _outer_sides(self, run: Run) -> list[int]:
        return [side for side, is_outer in ((0, not run.first), (-1, run.stop == len(run.line.pieces))) if is_outer]

    def ends_at_a_tip(self, run: Run) -> bool:
        return any(self._lines.is_tip(run.line, side) for side in self._outer_sides(run))

    def ends_at_a_ridge(self, run: Run) -> bool:
        return any(self._lines.is_ridge(run.line, side) for side in self._outer_sides(run))

    def straight(self, member: Member) -> Run:
        """Between joints or kinks."""
        return self._until(member, lambda joint: joint.is_joint or joint.is_kink)

    def between_restraints(self, member: Member, about: str) -> Run:
        """Against buckling about that local axis."""
        line, place = self._lines.of(member)
        along = int(np.abs(line.pieces[place].turn[1:, 2 if about == "y" else 1]).argmax())
        return self._until(member, lambda joint: joint.holds[along])

    def length(self, run: Run) -> float:
        return sum(self.geometry[piece.member.name].length for piece in run.pieces)

    def in_order(self, run: Run) -> list[tuple[Piece, bool]]:
        """Its pieces in the sense of the member that it is seen from, and whether each runs against that sense."""
        pieces = run.pieces[::-1] if run.own.backwards else run.pieces
        return [(piece, piece.backwards != run.own.backwards) for piece in pieces]

    def _is_like(self, run: Run, piece: Piece) -> bool:
        own, other, sections = run.own.member, piece.member, self._frame.sections
        is_upright = bool(run.turn(piece)[1, 1])
        return (
            is_upright
            and not (own.end_section or other.end_section)
            and sections[own.section] == sections[other.section]
        )

    def span(self, run: Run) -> Span:
        distances, figures, alike, own = list[Floats](), list[Floats](), list[bool](), 0
        for index, (piece, backwards) in enumerate(self.in_order(run)):
            along = self._rigidities(piece.member)[:: -1 if backwards else 1]
            figures.append(along if run.turn(piece)[1, 1] else along[:, [1, 0, 2, 3]])
            start = distances[-1][-1] if distances else 0.0
            distances.append(start + np.linspace(0, self.geometry[piece.member.name].length, len(along)))
            alike.append(piece is run.own or self._is_like(run, piece))
            own = index if piece is run.own else own
        first, stop, starts = own, own + 1, np.cumsum([0, *map(len, distances)]).tolist()
        while first and alike[first - 1]:
            first -= 1
        while stop < len(alike) and alike[stop]:
            stop += 1
        bending_y, bending_z, torsion, depths = np.vstack(figures).T
        free = run.free_end if run.free_end is None or not run.own.backwards else 1 - run.free_end
        root = run.line.joints[run.first if run.free_end else run.stop]
        return Span(
            *(np.concatenate(distances), bending_y, bending_z, torsion, depths),
            own=slice(starts[own], starts[own + 1]),
            alike=slice(starts[first], starts[stop]),
            free_end=free,
            is_built_in=any(each.node == root.node for each in self._frame.supports)
            and len(self.attached[root.node]) == 1,
        )
