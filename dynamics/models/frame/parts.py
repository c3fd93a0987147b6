"""A member as several in line, which together behave as it does."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from pydantic import Field

from dynamics.models.frame.schema import FrameDescription, Hinges, Member, Offsets, Releases
from dynamics.patterns import part_name

_AXIAL = {"yield_axial": None, "law_axial": None}
_BENDING = dict.fromkeys(("yield_moment_y", "yield_moment_z", "law_y", "law_z")) | {"from_profile": False}


class DividedFrame(FrameDescription):
    """It is written out as a plain frame."""

    cuts: dict[str, tuple[str, str, float]] = Field(exclude=True)
    shares: dict[str, float] = Field(exclude=True)

    @classmethod
    def of(cls, frame: FrameDescription, **changes: Any) -> "DividedFrame":
        fields: dict[str, Any] = {name: getattr(frame, name, {}) for name in cls.model_fields}
        return cls.model_construct(**fields | changes)

    def cut_nodes(self) -> Mapping[str, tuple[str, str, float]]:
        return self.cuts

    def share_of_the_whole(self, member: str) -> float:
        return self.shares.get(member, 1.0)


def _hinges(hinges: Hinges | None, end: str | None, *, is_longest: bool) -> Hinges | None:
    """`end` is the end of the whole that this part has. The longest part takes the axial spring."""
    if hinges is None:
        return None
    changes: dict[str, Any] = {"ends": end} if end and hinges.ends in (end, "both") else dict(_BENDING)
    own = hinges.model_copy(update=changes | ({} if is_longest else _AXIAL))
    return own if any(getattr(own, field) for field in (*_AXIAL, *_BENDING)) else None


def parts_of(member: Member, inner_nodes: Sequence[str], shares: Sequence[float]) -> list[Member]:
    """`shares` are the parts' of its length."""
    parts, last, longest = [], len(inner_nodes), shares.index(max(shares))
    for at, nodes in enumerate(pairwise([member.nodes[0], *inner_nodes, member.nodes[1]])):
        end = "start" if at == 0 else "end" if at == last else None
        changes = {
            "name": part_name(member.name, at + 1),
            "nodes": nodes,
            "releases": Releases(**{end: getattr(member.releases, end)} if end else {}),
            "offsets": Offsets(**{end: getattr(member.offsets, end)} if end else {}),
            "hinges": _hinges(member.hinges, end, is_longest=at == longest),
        }
        parts.append(member.model_copy(update=changes))
    return parts
