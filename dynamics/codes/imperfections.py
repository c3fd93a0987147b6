"""EN 1993-1-1 5.3.2: the sway imperfection of a frame."""

import math

import numpy as np

from dynamics.arrays import Floats

_BASIC_LEAN = 1 / 200
_PUSHED = 0.15  # (5.7)


def sway_imperfection(height: float, columns: float) -> float:
    """φ of (5.5), for that many columns in a row."""
    by_height = min(max(2 / math.sqrt(height), 2 / 3), 1)
    return _BASIC_LEAN * by_height * math.sqrt(0.5 * (1 + 1 / max(columns, 1)))


def counted_columns(loads: Floats) -> float:
    """m. The code counts those that carry half the mean; here they count in full only from three quarters of it."""
    mean = loads.mean()
    return float(np.clip(4 * loads / mean - 2, 0, 1).sum()) if mean > 0 else 1.0


def lean_under(lean: float, horizontal: float, vertical: float) -> float:
    """What is left of φ. 5.3.2(4) drops it at H = 0.15·V; here it fades from there, so that more load never helps."""
    if vertical <= 0:
        return 0.0
    return min(max(_PUSHED + lean - abs(horizontal) / vertical, 0.0), lean)
