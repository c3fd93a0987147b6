"""Damping as a job describes it: Rayleigh's, C = a0·M + a1·K, or mode by mode."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from dynamics.arrays import Floats
from dynamics.elements.descriptions import Damped, DampedStiffness
from dynamics.errors import CaseError
from dynamics.patterns import matching
from dynamics.schema import NUMERIC, Duration, Fault, Name, Spec, unknown

_DEFAULT_RATIO = 0.05
Mode = Annotated[int, Field(ge=1, le=1000), NUMERIC]


def _not_percent(ratio: float) -> float:
    if ratio >= 1:
        raise ValueError(f"is a share of critical damping and must be under 1; for {ratio:g} % write {ratio / 100:g}")
    return ratio


Ratio = Annotated[float, Field(ge=0), NUMERIC, AfterValidator(_not_percent)]


class DampingGroup(Spec):
    """Elements that have their own part in a1·K, or nodes in a0·M. A later group overrides an earlier one."""

    members: list[Name] = Field([], max_length=10_000, description="Names, in which * stands for anything")
    links: list[Name] = Field([], max_length=10_000)
    nodes: list[Name] = Field([], max_length=10_000)
    storeys: list[Mode] = Field([], max_length=500, description="Of a storeys model, counted from 1")
    factor: Annotated[float, Field(ge=0, le=20), NUMERIC] = Field(1.0, description="On a1 or a0; 0 leaves them out")
    stiffness: DampedStiffness | None = Field(None, description="By default the model's")

    @model_validator(mode="after")
    def _names_elements(self) -> Self:
        if not (self.members or self.links or self.nodes or self.storeys):
            raise ValueError("needs members, links, nodes or storeys")
        return self

    def patterns(self, kind: str) -> list[str]:
        return [str(each) for each in getattr(self, kind)]


class Coefficients(Spec):
    mass: Annotated[float, Field(ge=0, le=1e3), NUMERIC] = Field(0.0, description="a0, in 1/s")
    stiffness: Annotated[float, Field(ge=0, le=10), NUMERIC] = Field(0.0, description="a1, in s")


class Damping(Spec):
    type: Literal["rayleigh", "modal"] = "rayleigh"
    ratio: Ratio = Field(_DEFAULT_RATIO, description="A share of critical: 0.05 is 5 %")
    periods: tuple[Duration, Duration] | None = Field(None, description="The two periods that get the ratio, s")
    modes: tuple[Mode, Mode] | None = Field(
        None,
        description="Or two modes of the fixed-base model; by default the first and third that sway with the record",
    )
    coefficients: Coefficients | None = Field(None, description="In place of ratio, periods and modes")
    stiffness: DampedStiffness = Field("initial", description="K: at rest, or the last step's or the present tangent")
    groups: list[DampingGroup] = Field([], max_length=100)
    mode_count: Annotated[int, Field(ge=1, le=300), NUMERIC] | None = Field(
        None, description="The modes that modal damping reaches; by default up to 60"
    )

    @model_validator(mode="after")
    def _one_anchor(self) -> Self:
        if self.periods and self.modes:
            raise ValueError("give periods or modes, not both")
        if self.coefficients and (self.periods or self.modes or self.type == "modal" or self.ratio != _DEFAULT_RATIO):
            raise ValueError("has coefficients, which take the place of type, ratio, periods and modes; give one kind")
        if self.type == "modal" and (self.periods or self.modes or self.groups or self.stiffness != "initial"):
            raise ValueError(
                "is modal, so periods, modes, stiffness and groups do not apply; give ratio and mode_count"
            )
        if self.type == "rayleigh" and self.mode_count:
            raise ValueError("has a mode_count, which needs type: modal")
        return self

    def faults(self, mode_count: int) -> Iterator[Fault]:
        if self.modes and max(self.modes) > mode_count:
            yield Fault(("modes",), f"the model has no mode {max(self.modes)}; choose up to {mode_count}")

    def group_faults(self, names: Mapping[str, Collection[str]]) -> Iterator[Fault]:
        """`names` are the model's members, links or storeys."""
        for index, group in enumerate(self.groups):
            for kind in ("members", "links", "nodes", "storeys"):
                known = names.get(kind, ())
                if group.patterns(kind) and kind not in names:
                    yield Fault(
                        ("damping", "groups", index, kind), f"is not for this model; name its {' or '.join(names)}"
                    )
                    continue
                for place, pattern in enumerate(group.patterns(kind)):
                    if not matching([pattern], known):
                        yield unknown(("damping", "groups", index, kind, place), kind[:-1], pattern, known)

    def by_name(self, kind: str, names: Collection[str], factor: float = 1.0) -> dict[str, Damped]:
        """Of the members, links, nodes or storeys. `factor` is for those in no group."""
        found = dict.fromkeys(names, Damped(factor, self.stiffness))
        for group in self.groups:
            own = Damped(group.factor, group.stiffness or self.stiffness)
            found |= dict.fromkeys(matching(group.patterns(kind), names), own)
        return found

    def rayleigh(self, fixed_base_periods: Floats, swaying: tuple[float, float]) -> tuple[float, float]:
        """a0 in 1/s and a1 in s. `swaying` are the periods that get the ratio by default."""
        if self.coefficients:
            return self.coefficients.mass, self.coefficients.stiffness
        if self.modes and max(self.modes) > fixed_base_periods.size:
            raise CaseError(
                f"damping asks for mode {max(self.modes)}, but the model has only {fixed_base_periods.size}"
            )
        periods = self.periods or [float(fixed_base_periods[mode - 1]) for mode in self.modes or ()] or swaying
        first, second = (2 * math.pi / period for period in periods)
        return 2 * self.ratio * first * second / (first + second), 2 * self.ratio / (first + second)
