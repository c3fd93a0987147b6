"""The check `deflection`."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.actions.combinations import SERVICE
from dynamics.arrays import Floats
from dynamics.checks.definition import Check, Setting, Situation, Subject, forces_at, frames_of, ruled_out, unmatched
from dynamics.codes.finding import Finding, unchecked
from dynamics.codes.limits import deflection_limit
from dynamics.models import Model
from dynamics.models.frame.schema import Member
from dynamics.patterns import Patterns, matching
from dynamics.schema import NUMERIC, Fault, Length, Name
from dynamics.solver.signal import Readings

_CELLS = 100
_PART = "it is only part of a span, or a cantilever; check a node instead"


def _bow(setting: Setting, index: int, member: Member) -> tuple[Floats, Floats]:
    """The places along it, and its bow there from its chord along local z and y under each of its 18 forces."""
    length, edges = setting.idealised.members[index].length, np.linspace(0, 1, _CELLS + 1)
    s, x = (edges[1:] + edges[:-1]) / 2, edges[::5, np.newaxis]
    cuts = [setting.frame.section_at(member.section, member.end_section, share) for share in s]
    unit = forces_at(0, s)({"forces": np.eye(18)})
    bending = np.array([np.diag(cut.stiffness)[1:] for cut in cuts]) * member.stiffness_factor
    bow = np.where(s < x, s * (1 - x), x * (1 - s)) @ (unit[..., 4:] / np.where(bending, bending, np.inf)) * length**2
    if member.shear_deformation:
        rigidity = np.array([cut.shear for cut in cuts])[:, ::-1]
        bow += np.where(s < x, 1 - x, -x) @ (unit[..., [2, 1]] * [1, -1] / rigidity) * length
    return x[:, 0] * length, bow / _CELLS


class DeflectionCheck(Check):
    type: Literal["deflection"]
    ratio: Annotated[float, Field(ge=10, le=1e4), NUMERIC] = Field(description="The limit is the span over this")
    members: Patterns | None = Field(None, description="Each from its own chord, over its own length")
    nodes: Patterns | None = Field(None, description="In place of members, with span and along")
    span: Length | None = None
    along: Literal["x", "y", "z"] = "z"
    relative_to: list[Name] = Field([], max_length=20, description="Nodes whose mean movement is taken off")

    in_earthquakes: ClassVar[bool] = False
    overrides: ClassVar[bool] = False

    @model_validator(mode="after")
    def _members_or_nodes(self) -> Self:
        if bool(self.members) == bool(self.nodes) or bool(self.nodes) != bool(self.span):
            raise ValueError("needs members, or else nodes with a span")
        return self

    def chosen(self, combinations: Sequence[str]) -> list[str]:
        return matching(self.combinations or [f"{SERVICE}*"], combinations)

    def faults(self, models: Sequence[Model]) -> Iterator[Fault]:
        frames = frames_of(models)
        yield from unmatched(
            "members", "member", self.members, (each.name for frame in frames for each in frame.members)
        )
        yield from unmatched("nodes", "node", self.nodes, (node for frame in frames for node in frame.nodes))
        for frame in (frame for frame in frames if matching(self.nodes or (), frame.nodes)):
            yield from unmatched("relative_to", f"node in {frame.name}", self.relative_to, frame.nodes)
            if frame.plane and self.along == "y":
                yield Fault(("along",), f"is y, along which the plane frame {frame.name} does not move")

    def _judge(self, words: str, span: float, values: Floats, _: Situation) -> list[Finding]:
        return [deflection_limit(np.linalg.norm(values, axis=-1), span, self.ratio, words)]

    def _of_a_member(self, setting: Setting, index: int, member: Member) -> Subject:
        span, fibres = setting.runs.span(member), setting.frame.section_properties[member.section].fibres
        if span.has_free_end or not span.is_all_of(span.length):
            return ruled_out(member.name, unchecked("EN 1990", "A1.4", _PART))
        if fibres is not None and not setting.idealised.assembly.elastic:
            return ruled_out(member.name, unchecked("EN 1990", "A1.4", "its fibres may yield; check a node instead"))
        places, bow = _bow(setting, index, member)

        def read(readings: Readings) -> Floats:
            return np.tensordot(readings["forces"][:, 18 * index : 18 * index + 18], bow, 1)

        return Subject(member.name, read, partial(self._judge, "deflection", span.length), places)

    def subjects(self, setting: Setting) -> Iterator[Subject]:
        yield from (self._of_a_member(setting, *each) for each in setting.members(self.members or ()))
        columns = {node: 6 * index + "xyz".index(self.along) for index, node in enumerate(setting.idealised.nodes)}

        def read(node: str, readings: Readings) -> Floats:
            moved, others = readings["nodes"], [columns[each] for each in matching(self.relative_to, columns)]
            return moved[:, [columns[node]]] - (moved[:, others].mean(axis=1, keepdims=True) if others else 0)

        for node in matching(self.nodes or (), columns):
            yield Subject(
                f"node {node}",
                partial(read, node),
                partial(self._judge, f"movement along {self.along}", self.span or 0),
            )
