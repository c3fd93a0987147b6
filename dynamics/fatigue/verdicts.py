"""A detail under a few steady stress ranges, by each code that it has a class in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.fatigue import dbn, en1993
from dynamics.fatigue.details import Dbn

EN = "EN 1993-1-9"


@dataclass(frozen=True)
class Verdict:
    code: str
    endurance_range: float
    life: float | None  # in years; infinite under the endurance limit, and None if it cannot be found
    combined_limit: float | None = None
    doubt: str | None = None  # or, with no life at all, why

    def against(self, design_life: float) -> str:
        if self.life is not None and self.life < design_life:
            return "fails"
        return "not proven" if self.doubt else "passes"


def _by_dbn(rule: Dbn, ranges: Floats, yearly: Floats, combined: float) -> Verdict:
    (reversing, from_zero), constants = rule.limits(), rule.life_constants()
    above = [(stress, count) for stress, count in zip(ranges / 2, yearly, strict=True) if stress > reversing and count]
    doubt = (
        "along and across the wind at once, it passes the limit for a stress from zero"
        if combined > from_zero
        else None
    )
    life: float | None = math.inf
    if above and constants:
        lives = [dbn.cycles_to_failure(float(stress), reversing, *constants) / float(count) for stress, count in above]
        life = min(lives) and 1 / sum(1 / each for each in lives)
    elif above:
        life, doubt = None, "it passes the endurance limit, and its life needs a and b"
    return Verdict("DBN V.2.6-198", 2 * reversing, life, from_zero, doubt)


def _by_en(category: float, strength: float, ranges: Floats, yearly: Floats, years: float) -> Verdict:
    damage, limit = (
        float(en1993.damage_shares(ranges, yearly, category).sum()),
        en1993.constant_amplitude_limit(category),
    )
    if ranges[yearly * years >= 1].max(initial=0) > en1993.LOW_CYCLE_LIMIT * strength:
        return Verdict(EN, limit, 0.0, doubt="the range passes 1.5·fy, so it yields in every cycle")
    return Verdict(EN, limit, 1 / damage if damage > 1e-100 else math.inf)


@dataclass(frozen=True)
class Cycling:
    """What a detail bears, in MPa."""

    ranges: Floats
    yearly: Floats  # the cycles a year of each
    combined: float  # the greatest stress, with what does not cycle
    years: float


def verdicts(
    category: float | None, rule: Dbn | None, strength: float, cycling: Cycling, fewest: float
) -> Iterator[Verdict]:
    """`category` is Δσ_C over γMf and `strength` fy, in MPa. `fewest` cycles of each range may come in a life."""

    def under(yearly: Floats) -> list[Verdict]:
        by_en = [_by_en(category, strength, cycling.ranges, yearly, cycling.years)] if category else []
        return by_en + ([_by_dbn(rule, cycling.ranges, yearly, cycling.combined)] if rule else [])

    at_least = under(np.maximum(cycling.yearly, fewest / cycling.years))
    for verdict, floored in zip(under(cycling.yearly), at_least, strict=True):
        doubt = None
        # A year or two of weather need not hold the winds of a whole life.
        if cycling.ranges[cycling.yearly == 0].max(initial=0) > verdict.endurance_range:
            doubt = "a mode in reach would pass the endurance limit, but the climate lists no wind so strong"
        elif verdict.against(cycling.years) == "passes" != floored.against(cycling.years):
            doubt = "the climate gives a mode in reach so few cycles that the code's least count would fail it"
        yield replace(verdict, doubt=verdict.doubt or doubt)
