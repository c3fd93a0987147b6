"""MATLAB files: each vector or column that may be acceleration is a channel, named after its variable."""

import re
from collections.abc import Iterator

import numpy as np

from records.errors import NotARecordError, RecordError, TooLargeError
from records.limits import MAX_CHANNELS
from records.matlab_files import Place, Variables, is_matlab, variables_of
from records.record import Channel, Samples, Unclear, is_vertical
from records.source import Source
from records.text import statements
from records.text.arrangement import Arrangement
from records.text.labels import Label
from records.text.series import series_of
from records.text.stated_units import units_of_name
from records.text.times import looks_like_time, step_of
from records.units import units_within

NAME = "matlab"
_SHORTEST = 20  # samples; a shorter vector is a list of something else
_HELD = 3  # points of rest, with which Simulink's inputs end
_OTHER = re.compile(r"(?i)spec|period|freq|\b(?:p?s[avd]|ps[a-z]+|fft|fas|psd|arias|force|drift)\b")


def recognises(source: Source) -> bool:
    return is_matlab(source.data)


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_.{}]", " ", name)


def _quantity(place: Place) -> str | None:
    """A g in a name is as often the ground as the unit, so it says nothing."""
    words = re.sub(r"(?i)\bg\b", "", _words(place.name))
    return "other" if _OTHER.search(_words(str(place))) else Label(words.strip()).quantity


def _beside(place: Place, variables: Variables) -> Iterator[list[tuple[Place, Samples | str]]]:
    """The variables of its own struct, then of each one around that."""
    scope = place.scope.split(".") if place.scope else []
    for depth in range(len(scope), -1, -1):
        own = ".".join(scope[:depth])
        yield [(at, value) for at, value in variables.items() if at.scope == own and at.index in (None, place.index)]


def _step_beside(place: Place, size: int, column: int, variables: Variables) -> float | Unclear | None:
    for others in _beside(place, variables):
        lines, timed = [], []
        for at, value in others:
            if isinstance(value, str) or at == place:
                continue
            if value.shape == (size,) and _quantity(at) in ("time", None) and _is_time(at, value):
                timed.append(statements.Step(_step_of(at, value), 0.0))
            elif value.ndim == 0 or (value.ndim == 1 and column < value.size <= MAX_CHANNELS):
                own = value if value.ndim == 0 else value[column if place.index is None else place.index % value.size]
                lines.append(f"{re.sub(r'(?i)^(dt|fs).*', lambda name: name[1], _words(at.name))} = {own:.7e}")
        if steps := timed + statements.stated_steps(lines):
            return statements.settled_step(steps)
    return None


def _is_time(place: Place, values: Samples) -> bool:
    steps = np.diff(values)
    even = bool(np.ptp(steps) < 0.01 * steps[0] < 0.01)
    return looks_like_time(values) and steps[0] != 1 and (even or _quantity(place) == "time")


def _places(size: int) -> np.typing.NDArray[np.intc]:
    return np.arange(1, size + 1, dtype=np.intc)


def _named(place: Place, error: RecordError) -> RecordError:
    return type(error)(f"variable {str(place)[:80]!r}: {str(error).replace('line ', 'sample ', 1)}")


def _step_of(place: Place, times: Samples) -> float:
    try:
        return step_of(times, _places(times.size)) * (Label(_words(place.name)).seconds or 1)
    except RecordError as error:
        raise _named(place, error) from None


def _units_beside(place: Place, variables: Variables) -> str | Unclear | None:
    if named := units_within(place.name) - {"g", "mg"}:
        return named.pop()
    for others in _beside(place, variables):
        for at, value in others:
            if isinstance(value, str) and re.fullmatch(r"(?i)(acc\w*)?_?units?(_?acc\w*)?", at.name):
                return units_of_name(value, 0.0) or Unclear(f"a unit that is not understood, {value[:40]!r}")
    return None


def _without_rest(columns: Samples) -> Samples:
    """Zeros far after the last sample, which say only that the ground stays still."""
    steps = np.diff(columns[0])
    jumps = np.flatnonzero(np.abs(steps / np.median(steps) - 1) > 0.1)
    if looks_like_time(columns[0]) and jumps.size and jumps[0] >= steps.size - _HELD:
        return columns if columns[1:, jumps[0] + 1 :].any() else columns[:, : jumps[0] + 1]
    return columns


def _channels(place: Place, array: Samples, variables: Variables) -> Iterator[Channel]:
    columns = np.atleast_2d(array if array.shape[-1] == max(array.shape) else array.T)
    try:
        if (gaps := np.flatnonzero(~np.isfinite(columns).all(axis=0))).size:
            raise RecordError(f"line {gaps[0] + 1} is not a finite number; a record can have no gaps")
        columns = _without_rest(columns) if len(columns) > 1 else columns
        found = series_of(Arrangement(list(columns), _places(columns.shape[1])), [Label()] * len(columns))
    except RecordError as error:
        raise _named(place, error) from None
    for at, series in enumerate(found):
        step = series.step or _step_beside(place, series.values.size, at, variables)
        name = str(place) + (f":{at + 1}" if len(found) > 1 else "")
        said = [text for own, text in next(_beside(place, variables)) if re.match("(?i)comp|dir|orient", own.name)]
        hints = [place.name, _words(place.name), *(text for text in said if isinstance(text, str) and len(found) == 1)]
        unmarked = any(is_vertical(hint, "") for hint in hints) and not is_vertical(name, "")  # as in accUD
        yield Channel(series.values, step, _units_beside(place, variables), f"{name} vertical" if unmarked else name)


def read(source: Source) -> list[Channel]:
    variables = variables_of(source.data)
    arrays = {
        place: value
        for place, value in variables.items()
        if not isinstance(value, str) and value.ndim in (1, 2) and max(value.shape) >= _SHORTEST
        if value.min() < 0 < value.max() or not np.isfinite(value).all()  # shaking goes both ways
    }
    named = [place for place in arrays if _quantity(place) == "acceleration"]
    chosen = named or [place for place in arrays if _quantity(place) in (None, "counter")]
    if not chosen:
        listed = ", ".join(map(str, list(variables)[:8]))[:200] or "none"
        raise NotARecordError(
            f"has no variable that looks like acceleration (it has: {listed}); save the record as a plain vector"
        )
    if (count := sum(arrays[place].size // max(arrays[place].shape) for place in chosen)) > 2 * MAX_CHANNELS:
        raise TooLargeError(f"has {count} columns and the limit is {MAX_CHANNELS} channels; split it")
    return [channel for place in chosen for channel in _channels(place, arrays[place], variables)]
