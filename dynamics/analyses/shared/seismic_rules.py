"""The codes' rules for linear seismic analysis."""

import numpy as np

from dynamics.arrays import Floats


def cqc_correlation(periods: Floats, damping: float) -> Floats:
    """Der Kiureghian (1981), for equal damping in every mode."""
    ratio = np.divide.outer(periods, periods)
    below = (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    correlation: Floats = 8 * damping**2 * (1 + ratio) * ratio**1.5 / below
    return correlation


def modal_peak(by_mode: Floats, correlation: Floats) -> Floats:
    """From a row for each quantity and a column for each mode."""
    peak: Floats = np.sqrt(np.maximum(((by_mode @ correlation) * by_mode).sum(axis=1), 0.0))
    return peak


def modes_are_independent(longer: float, shorter: float) -> bool:
    """EN 1998-1 4.3.3.3.2(1)."""
    return shorter <= 0.9 * longer


def thirty_percent(leading: Floats, other: Floats) -> Floats:
    """EN 1998-1 4.3.3.5.1(3), at the worse sign of each."""
    combined: Floats = np.abs(leading) + 0.3 * np.abs(other)
    return combined


def en_1998_mass_factor(period: float, tc: float, storeys: int) -> float:
    """λ of 4.3.3.2.2(1)."""
    return 0.85 if period <= 2 * tc and storeys > 2 else 1.0


def en_1998_longest_period(tc: float) -> float:
    """For which 4.3.3.2.1(2) allows the lateral force method, s."""
    return min(4 * tc, 2.0)


def eak_2000_top_share(period: float) -> float:
    """The share of the base shear that is put at the top."""
    return min(0.07 * period, 0.25) if period > 1 else 0.0
