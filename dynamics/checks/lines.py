"""Members joined end to end nearly in line, and what holds each such line at its nodes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.models.frame.schema import FrameDescription, Member

_IN_LINE, _STRAIGHT = math.cos(math.radians(25)), math.cos(math.radians(0.5))
_HOLDING = 0.2  # the least share of a direction that a branch must lie along to hold it
_TIERS = 3  # of beams on beams
_STEEP = 0.7  # the sine past which a member is a column


@dataclass(frozen=True)
class Piece:
    member: Member
    backwards: bool
    turn: Floats  # from its local axes to the line's: a signed permutation
    axes: Floats  # the line's own, here


@dataclass(frozen=True)
class Joint:
    """A node of a line."""

    node: str
    is_joint: bool  # a support, a floor or a branch that leads somewhere meets it
    is_shown_held: bool  # out of a plane frame's plane: by a support or a floor
    holds: tuple[bool, bool]  # along the line's y and z
    is_kink: bool
    is_borne: bool  # by a support, or by columns or hangers that run straight to one; a column always is


@dataclass(frozen=True)
class Line:
    pieces: list[Piece]
    joints: list[Joint]  # one more


def _turn(onto: Floats, own: Floats) -> Floats:
    """The quarter turns that bring `own` axes nearest to `onto`."""
    cosines, turn = onto @ own.T, np.zeros((3, 3))
    turn[0, 0] = np.sign(cosines[0, 0])
    is_crossed = abs(cosines[1, 2]) + abs(cosines[2, 1]) > abs(cosines[1, 1]) + abs(cosines[2, 2])
    y, z = (2, 1) if is_crossed else (1, 2)
    turn[1, y] = math.copysign(1, cosines[1, y])
    turn[2, z] = 1
    turn[2, z] = np.linalg.det(turn).round()
    return turn


class Lines:
    def __init__(
        self, frame: FrameDescription, axes: Mapping[str, Floats], attached: Mapping[str, Sequence[Member]]
    ) -> None:
        self._frame, self._axes, self._attached = frame, axes, attached
        self._supports = {support.node: support.fix or ("ux", "uy", "uz") for support in frame.supports}
        self._floors = {node for floor in frame.floors if floor.rigid and len(floor.nodes) > 1 for node in floor.nodes}
        self._found: dict[str, tuple[Line, int]] = {}

    def of(self, member: Member) -> tuple[Line, int]:
        """With the member's place in it."""
        if member.name not in self._found:
            line = self._through(member)
            self._found |= {piece.member.name: (line, index) for index, piece in enumerate(line.pieces)}
        return self._found[member.name]

    def _outwards(self, member: Member, node: str) -> Floats:
        return np.asarray(self._axes[member.name][0] * (1 if member.nodes[0] == node else -1))

    def _straightest(self, member: Member, node: str) -> Member | None:
        """None if it forks evenly."""
        others = [each for each in self._attached[node] if each is not member]
        cosines = [-float(self._outwards(member, node) @ self._outwards(each, node)) for each in others]
        best = [
            each for each, cosine in zip(others, cosines, strict=True) if cosine > max(_IN_LINE, max(cosines) - 1e-9)
        ]
        return best[0] if len(best) == 1 else None

    def _beyond(self, member: Member, node: str, seen: set[str]) -> Iterator[tuple[Member, str]]:
        """The members that go on from that end, each with its far node."""
        while (other := self._straightest(member, node)) and self._straightest(other, node) is member:
            if other.name in seen:
                return
            member, node = other, _far_node(other, node)
            seen.add(member.name)
            yield member, node

    def _through(self, member: Member) -> Line:
        seen = {member.name}
        before, after = (list(self._beyond(member, node, seen)) for node in member.nodes)
        members = [*(each for each, _ in reversed(before)), member, *(each for each, _ in after)]
        nodes = [*(node for _, node in reversed(before)), *member.nodes, *(node for _, node in after)]
        pieces: list[Piece] = []
        for each, start in zip(members, nodes, strict=False):
            own, backwards = self._axes[each.name], each.nodes[0] != start
            turn = _turn(pieces[-1].axes if pieces else own * [[-1], [-1], [1]] if backwards else own, own)
            pieces.append(Piece(each, backwards, turn, turn @ own))
        places = {node: index for index, node in enumerate(nodes)}
        joints = []
        for index, node in enumerate(nodes):
            branches = [each for each in self._attached[node] if each.name not in seen]
            live = [each for each in branches if self._leads_somewhere(_far_node(each, node), places, index)]
            joints.append(self._joint(node, live, pieces[max(index - 1, 0) : index + 1]))
        return Line(pieces, joints)

    def _leads_somewhere(self, start: str, line: Mapping[str, int], place: int) -> bool:
        """To a support or a floor, or else back to the line on both sides of this place, as a truss's web does."""
        waiting, seen, met = [start], {start}, {place}
        while waiting:
            node = waiting.pop()
            if node in line:
                met.add(line[node])
                continue
            if node in self._supports or node in self._floors:
                return True
            onward = {_far_node(each, node) for each in self._attached[node]} - seen
            seen |= onward
            waiting += sorted(
                onward, key=lambda each: -self._frame.nodes[each][2]
            )  # the ground is found soonest downwards
        return min(met) < place < max(met)

    def _is_anchored(self, tie: Member, node: str, post: Member | None) -> bool:
        """Whether the row of ties that starts so reaches a support, a floor, a column or a diagonal.

        A `post` is not held by being pinned to its like.
        """
        seen = set()
        while tie.name not in seen:
            seen.add(tie.name)
            way, node = self._outwards(tie, node), _far_node(tie, node)
            if node in self._floors or any(abs(way @ each) > _HOLDING for each in self._fixed_directions(node)):
                return True
            others = [each for each in self._attached[node] if each is not tie]
            cosines = [float(way @ self._outwards(each, node)) for each in others]
            onward = others[int(np.argmax(cosines))] if max(cosines, default=0) >= _IN_LINE else None
            is_framed = not (_is_pinned(tie, node) and _is_pinned(onward or tie, node))
            columns = (each for each in others if each.type != "truss" and _is_steep(self._axes[each.name][0]))
            if any(is_framed or not post or each.section != post.section for each in columns):
                return True
            if any(_HOLDING < abs(each) < _IN_LINE for each in cosines):
                return True
            if not onward:
                return False
            tie = onward
        return False

    def _can_hold(self, branch: Member, node: str, beside: Sequence[Piece]) -> bool:
        """Members that are only pinned to one another buckle sideways together. A column's top is left to its sway."""
        way, along = self._axes[branch.name][0], beside[0].axes[0]
        post = beside[0].member if _is_steep(along) else None
        is_tie = _is_pinned(branch, node) and max(abs(way[2]), abs(way @ along)) < _HOLDING
        return not is_tie or bool(post and len(beside) == 1) or self._is_anchored(branch, node, post)

    def _is_borne(self, node: str, members: Iterable[Member], sense: int) -> bool:
        """By those members: upwards if `sense` is 1, downwards if -1."""
        waiting, seen = [(node, members)], {node}
        while waiting:
            node, members = waiting.pop()
            if "uz" in self._supports.get(node, ()):
                return True
            onward = {_far_node(each, node) for each in members if sense * self._outwards(each, node)[2] > _HOLDING}
            waiting += [(each, self._attached[each]) for each in onward - seen]
            seen |= onward
        return False

    def _across(self, node: str, but: Sequence[Line]) -> Iterator[tuple[Line, int]]:
        """The other lines through a node, with its place in each."""
        for line in {id(own): own for own, _ in map(self.of, self._attached[node])}.values():
            if not any(line is each for each in but):
                yield line, [joint.node for joint in line.joints].index(node)

    def _is_carried(self, joint: Joint, by_none_of: Sequence[Line]) -> bool:
        """By a prop, or by a beam that is itself carried on both sides."""
        if joint.is_borne or not joint.is_joint or len(by_none_of) > _TIERS:
            return joint.is_borne
        return any(
            abs(line.pieces[0].axes[0, 2]) > _HOLDING
            or all(
                any(self._is_carried(each, [*by_none_of, line]) for each in side)
                for side in (line.joints[:at], line.joints[at + 1 :])
            )
            for line, at in self._across(joint.node, by_none_of)
        )

    def is_tip(self, line: Line, side: int) -> bool:
        """Whether that end of the line, 0 or -1, carries what meets it, as a cantilever does its edge beam."""
        far = line.joints[-1 - side].node
        is_simple = _is_pinned(line.pieces[-1 - side].member, far) and not any(
            each.is_joint for each in line.joints[1:-1]
        )
        return not is_simple and not self._is_carried(line.joints[side], [line])

    def is_ridge(self, line: Line, side: int) -> bool:
        """Whether the span goes on from that end, 0 or -1, at another slope, with no column under it."""
        member, node = line.pieces[side].member, line.joints[side].node
        way, others = -self._outwards(member, node), [self._outwards(each, node) for each in self._attached[node]]
        if self._is_borne(node, (each for each in self._attached[node] if _is_steep(self._axes[each.name][0])), -1):
            return False
        return any(way @ each > _HOLDING and abs(way[2] - each[2]) > _HOLDING for each in others)

    def _fixed_directions(self, node: str) -> list[Floats]:
        return [np.eye(3)[axis] for axis in range(3) if f"u{'xyz'[axis]}" in self._supports.get(node, ())]

    def _joint(self, node: str, branches: Sequence[Member], beside: Sequence[Piece]) -> Joint:
        held, along = self._fixed_directions(node), beside[0].axes[0]
        # A floor that holds only the top of a chevron's beam does not keep it from twisting there.
        are_braces = all(_is_pinned(each, node) and abs(self._axes[each.name][0, 2]) > _HOLDING for each in branches)
        is_an_apex = bool(branches) and are_braces and len(beside) == 2 and abs(along[2]) < _HOLDING
        is_in_a_floor = node in self._floors and not is_an_apex
        held += list(np.eye(3)[:2]) if is_in_a_floor else []
        holding = [each for each in branches if self._can_hold(each, node, beside)]
        held += [self._axes[each.name][0] for each in holding]
        is_shown = node in self._supports or is_in_a_floor
        held += [np.eye(3)[1]] if self._frame.plane and is_shown else []
        along_y, along_z = (
            any(abs(direction @ piece.axes[axis]) > _HOLDING for direction in held for piece in beside)
            for axis in (1, 2)
        )
        is_kink = bool(beside[0].axes[0] @ beside[-1].axes[0] < _STRAIGHT)
        is_borne = _is_steep(along) or any(self._is_borne(node, branches, sense) for sense in (-1, 1))
        is_joint = is_shown or bool(holding if len(beside) == 1 else branches)
        return Joint(node, is_joint, is_shown, (along_y, along_z), is_kink, is_borne)


def _is_pinned(member: Member, node: str) -> bool:
    released = member.releases.start if member.nodes[0] == node else member.releases.end
    return member.type == "truss" or "moment_y" in released


def _is_steep(direction: Floats) -> bool:
    return bool(abs(direction[2]) > _STEEP)


def _far_node(member: Member, node: str) -> str:
    return member.nodes[1] if member.nodes[0] == node else member.nodes[0]
