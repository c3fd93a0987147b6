"""A record's step, from its column of times."""

import numpy as np

from records.errors import RecordError
from records.record import Samples
from records.text.rows import Integers


def looks_like_time(values: Samples) -> bool:
    """It rises, bar a few faults that `step_of` will name."""
    steps = np.diff(values)
    return bool(steps.size and (steps > 0).mean() > 0.3 and (steps < 0).mean() <= (0.02 if steps.size > 50 else 0.0))


def _printed_resolution(times: Samples) -> float:
    for decimals in range(10):
        if np.abs(times - times.round(decimals)).max() < 1e-11 * max(1.0, np.abs(times).max()):
            return 10.0**-decimals
    return 0.0


def _simplest(step: float, uncertainty: float) -> float:
    """The step with the fewest digits, in seconds or in samples a second, that the times allow."""
    for digits in range(1, 12):
        for candidate in (float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}")):
            if abs(candidate - step) <= uncertainty:
                return candidate
    return step


def step_of(times: Samples, line_numbers: Integers) -> float:
    """Rounding in the printed times is allowed. Anything more is refused, since resampling would hide it."""
    steps = np.diff(times)
    usual, mean = float(np.median(steps)), float(steps.mean())
    drift = np.abs(times - times[0] - mean * np.arange(times.size))
    rounding = min(0.3 * usual, max(_printed_resolution(times), 0.02 * usual + 1e-5 * np.abs(times).max()))
    if usual > 0 and drift.max() <= rounding * (1 + 1e-9):
        return _simplest(mean, (2 * drift.max() + 1e-12 * np.abs(times).max()) / steps.size)
    odd = np.flatnonzero((np.abs(steps - usual) > 1.5 * rounding) | (steps <= 0))
    at = int(odd[0]) if odd.size else max(int(drift.argmax()) - 1, 0)
    move = f"line {line_numbers[at + 1]}: the time goes from {times[at]:g} to {times[at + 1]:g}"
    if steps[at] <= 0:
        raise RecordError(f"{move}, and must rise; remove repeated rows, or export the times with more decimals")
    if odd.size and odd.size <= steps.size / 20 and steps[at] > 1.5 * usual:
        raise RecordError(f"{move}: a gap in steps of {usual:g}; fill in the missing samples")
    raise RecordError(f"{move}: the time step is uneven (mostly {usual:g}); resample the record at a constant step")
