"""Rayleigh damping: C = a0·M + a1·K0."""

import math
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.schema import NUMERIC, Duration, Fault, Spec

Mode = Annotated[int, Field(ge=1, le=1000), NUMERIC]


def _not_percent(ratio: float) -> float:
    if ratio >= 1:
        raise ValueError(f"is a share of critical damping and must be under 1; for {ratio:g} % write {ratio / 100:g}")
    return ratio


Ratio = Annotated[float, Field(ge=0), NUMERIC, AfterValidator(_not_percent)]


class Damping(Spec):
    ratio: Ratio = Field(0.05, description="A share of critical: 0.05 is 5 %")
    periods: tuple[Duration, Duration] | None = Field(None, description="The two periods that get the ratio, s")
    modes: tuple[Mode, Mode] | None = Field(
        None,
        description="Or two modes of the fixed-base model; by default the first and third that sway with the record",
    )

    @model_validator(mode="after")
    def _one_anchor(self) -> Self:
        if self.periods and self.modes:
            raise ValueError("give periods or modes, not both")
        return self

    def faults(self, mode_count: int) -> Iterator[Fault]:
        if self.modes and max(self.modes) > mode_count:
            yield Fault(("modes",), f"the model has no mode {max(self.modes)}; choose up to {mode_count}")

    def coefficients(self, fixed_base_periods: Floats, swaying: tuple[float, float]) -> tuple[float, float]:
        """a0 in 1/s and a1 in s. `swaying` are the periods that get the ratio by default."""
        if self.modes and max(self.modes) > fixed_base_periods.size:
            raise CaseError(
                f"damping asks for mode {max(self.modes)}, but the model has only {fixed_base_periods.size}"
            )
        periods = self.periods or [float(fixed_base_periods[mode - 1]) for mode in self.modes or ()] or swaying
        first, second = (2 * math.pi / period for period in periods)
        return 2 * self.ratio * first * second / (first + second), 2 * self.ratio / (first + second)
