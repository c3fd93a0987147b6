"""A site's wind, as a job describes it."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from dynamics.arrays import Floats
from dynamics.schema import NUMERIC, Length, Name, Spec, quantity
from records.wind.archive import FASTEST, YEAR_S

Speed = Annotated[float, Field(ge=0, le=FASTEST), quantity("m/s")]
Seconds = Annotated[float, Field(ge=0, le=1e9), quantity("s")]
Count = Annotated[int, Field(ge=0, le=10**9), NUMERIC]
# The roughness length and the least height, of EN 1991-1-4 Table 4.1.
TERRAINS = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
_BASIC_HEIGHT = 10.0
_LEAP_YEAR_S = 366 * 86400


class Weibull(Spec):
    scale: Annotated[Speed, Field(ge=0.1)] = Field(description="m/s")
    shape: Annotated[float, Field(ge=0.5, le=10), NUMERIC]


class ArchiveFacts(Spec):
    """Where `durations` came from."""

    file: Name
    sha256: Name
    layout: Name
    column: Name
    units: Name
    units_source: Literal["stated", "given", "assumed"] | None = Field(
        None, description="Stated by the file, given by the user, or assumed from the layout"
    )
    station: Name | None = Field(None, description="The station or height that was chosen")
    first_day: Name
    last_day: Name
    observations: Count
    missing: Count = Field(description="Rows without a speed")
    step_s: Annotated[float, Field(ge=0, le=1e12), NUMERIC] = Field(description="The usual one")
    covered_days: Annotated[float, Field(ge=0, le=1e9), NUMERIC]
    coverage: Annotated[float, Field(ge=0, le=1), NUMERIC] = Field(
        description="The share of its span that is not a gap"
    )
    warnings: list[Name] = Field([], max_length=20)


class Site(Spec):
    name: Name
    basic_speed: Annotated[Speed, Field(ge=1)] | None = Field(
        None, description="The code's vb: the mean at 10 m over terrain II, m/s"
    )
    mean_speed_max: Annotated[Speed, Field(ge=1)] | None = Field(None, description="Or the design mean speed, m/s")
    reference_height: Length | None = Field(None, description="Of mean_speed_max; by default each tower's top")
    at_site: bool = Field(False, description="A mean_speed_max at 10 m is the site's own, and not the code's vb")
    anemometer_height: Length | None = Field(None, description="Of the durations or the law, to convert them from")
    terrain: Literal["0", "I", "II", "III", "IV"] = Field("II", description="Of EN 1991-1-4")

    @model_validator(mode="before")
    @classmethod
    def _terrain_as_text(cls, entry: Any) -> Any:
        return entry | {"terrain": "0"} if isinstance(entry, dict) and repr(entry.get("terrain")) == "0" else entry

    @model_validator(mode="after")
    def _has_one_speed(self) -> Self:
        if bool(self.basic_speed) == bool(self.mean_speed_max):
            raise ValueError("needs just one of basic_speed, the code's, or mean_speed_max, the site's own")
        if self.basic_speed and (self.reference_height or self.at_site):
            raise ValueError("has a basic_speed, which is always at 10 m; leave out reference_height and at_site")
        return self

    def roughness_factor(self, height: float) -> float:
        """cr of EN 1991-1-4 (4.4) and (4.5)."""
        return float(0.19 * (TERRAINS[self.terrain][0] / 0.05) ** 0.07 * self.roughness(height))

    def _may_be_basic(self) -> bool:
        """Whether `mean_speed_max` may be the code's speed, in a terrain where that differs from the site's."""
        return self.reference_height == _BASIC_HEIGHT and self.terrain != "II" and not self.at_site

    def mean_speed(self, height: float) -> float:
        """The design one. Where it is not clear which speed was given, the reading that gives more is taken."""
        speed, by_code = self.basic_speed or self.mean_speed_max or 0.0, self.roughness_factor(height)
        if self.basic_speed:
            return speed * by_code
        as_given = float(self.roughness(height) / self.roughness(self.reference_height or height))
        return speed * (max(by_code, as_given) if self._may_be_basic() else as_given)

    def roughness(self, heights: Floats | float) -> Floats:
        """ln(z/z₀): the mean speed is in proportion to it, and the turbulence intensity is 1 over it."""
        length, least = TERRAINS[self.terrain]
        return np.asarray(np.log(np.maximum(heights, least) / length))


class Climate(Site):
    durations: list[tuple[Speed, Seconds]] = Field([], max_length=20_000, description="[m/s, seconds a year at it]")
    weibull: Weibull | None = None
    archive: ArchiveFacts | None = None

    @model_validator(mode="before")
    @classmethod
    def _names_no_path(cls, entry: Any) -> Any:
        if isinstance(entry, dict) and "file" in entry:
            raise ValueError("names a file, but the server opens no paths; POST it to /v1/climates and give the answer")
        return entry

    @model_validator(mode="after")
    def _lasts_a_year(self) -> Self:
        if bool(self.durations) == bool(self.weibull):
            raise ValueError("needs just one of durations, weibull or a weather file")
        if (total := sum(seconds for _, seconds in self.durations)) > 1.001 * _LEAP_YEAR_S:
            raise ValueError(
                f"has durations of {total / YEAR_S:.3g} years in all; give the seconds a year at each speed"
            )
        return self

    def as_measured(self, speed: float, height: float) -> float:
        """What the anemometer reads while it blows at that speed at that height."""
        return speed * float(self.roughness(self.anemometer_height or height) / self.roughness(height))

    def seconds_at_or_above(self, speed: float, height: float) -> float:
        """In a year, at that height."""
        speed = self.as_measured(speed, height)
        if self.weibull:
            return YEAR_S * math.exp(-((speed / self.weibull.scale) ** self.weibull.shape))
        return math.fsum(seconds for level, seconds in self.durations if level >= speed)

    def warnings(self) -> Iterator[str]:
        yield from self.archive.warnings if self.archive else ()
        if 0 < (total := sum(seconds for _, seconds in self.durations)) <= _LEAP_YEAR_S / 3600:
            yield f"its durations come to {total:g} s in all; were they hours?"
        fastest = max((speed for speed, seconds in self.durations if seconds), default=0)
        if fastest > (self.basic_speed or self.mean_speed_max or 0):
            field = "basic_speed" if self.basic_speed else "mean_speed_max"
            yield f"it has blown at {fastest:.3g} m/s, which is more than {field}"
        if self._may_be_basic():
            factor = self.roughness_factor(_BASIC_HEIGHT)
            reading = "the code's basic speed, times" if factor > 1 else "the site's own speed, without"
            yield (
                f"mean_speed_max at a reference_height of 10 m is taken as {reading} the roughness factor of "
                f"{factor:.2f} in terrain {self.terrain}, which is the safe reading; give basic_speed, or at_site: true"
            )
        if self.archive and not self.anemometer_height:
            yield "its archive's speeds are taken as those at the top, which misses cycles; give anemometer_height"
