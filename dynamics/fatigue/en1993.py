"""EN 1993-1-9 for direct stress."""

import numpy as np

from dynamics.arrays import Floats

LOW_CYCLE_LIMIT = 1.5  # on a range, times fy, by 8(1)
_AT_CATEGORY, _AT_LIMIT, _AT_CUT_OFF = 2e6, 5e6, 1e8


def constant_amplitude_limit(category: float) -> float:
    """Δσ_D, 0.737 of Δσ_C."""
    return float(category * (_AT_CATEGORY / _AT_LIMIT) ** (1 / 3))


def damage_shares(ranges: Floats, counts: Floats, category: float) -> Floats:
    """Miner's n/N for each range. `category` is Δσ_C over γMf. If no range reaches Δσ_D, none does any damage."""
    ratios = ranges / constant_amplitude_limit(category)
    lives_used = np.where(ratios >= 1, ratios**3, ratios**5 * (ratios**5 >= _AT_LIMIT / _AT_CUT_OFF)) / _AT_LIMIT
    shares: Floats = counts * lives_used * (ratios[counts > 0] >= 1).any()
    return shares
