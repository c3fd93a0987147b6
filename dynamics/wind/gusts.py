"""Fatigue from gusts along the wind, by the count of EN 1991-1-4 B.3."""

import numpy as np

from dynamics.arrays import Floats
from dynamics.fatigue.en1993 import damage_shares

_YEARS = 50
_DECADES = np.linspace(0, 8, 161)


def range_share(decades: Floats) -> Floats:
    """(B.9): the range that is reached 10^decades times in 50 years, over the effect of the design wind."""
    return (0.7 * decades**2 - 17.4 * decades + 100) / 100


def gust_damage(stress: float, category: float, years: float) -> float:
    """Miner's sum. `stress` is that of the design wind and `category` is Δσ_C over γMf, both in MPa."""
    ranges = stress * range_share((_DECADES[1:] + _DECADES[:-1]) / 2)
    return float(damage_shares(ranges, np.diff(10**_DECADES) * years / _YEARS, category).sum())
