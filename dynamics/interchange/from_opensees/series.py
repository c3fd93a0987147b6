"""A script's time series."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PureWindowsPath

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError

ReadText = Callable[[str], str]
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_POINTS_IN_A_CYCLE, MOST_POINTS = 200, 2_000_000


@dataclass(frozen=True)
class Series:
    """`Linear`, `Constant`, or else a path through points, outside which it is zero."""

    command: Command
    factor: float
    times: Floats
    values: Floats
    name: str = ""  # of its file
    holds_its_last: bool = False

    def at(self, times: Floats) -> Floats:
        if self.command.kind in ("Linear", "Constant"):
            return self.factor * (times if self.command.kind == "Linear" else np.ones(times.size))
        # Rounding must not put a time at an end just outside it.
        ends = self.times[[0, -1]]
        within = np.where(np.isclose(times, times.clip(*ends), 0, 1e-9), times.clip(*ends), times)
        return np.asarray(
            self.factor * np.interp(within, self.times, self.values, 0.0, self.values[-1] * self.holds_its_last)
        )

    def is_level(self, start: float, end: float) -> bool:
        """Of a path, between these times."""
        return not np.ptp(self.at(np.array([start, *self.times.clip(start, end), end])))


def _numbers_in(name: str, read: ReadText) -> Floats:
    try:
        text = read(name)
    except OSError as error:
        raise UnsupportedError(f"cannot read {name} ({error.strerror}); put it in the script's folder") from None
    values, lines = list[float](), text.rstrip("\x1a").splitlines()
    while lines and not _NUMBER.search(lines[-1]):  # such as "*** End Data ***"
        lines.pop()
    for number, line in enumerate(lines, 1):
        if rest := _NUMBER.sub("", line).split():
            raise UnsupportedError(
                f"reads {name}, whose line {number} holds {rest[0]!r:.30}; OpenSees takes only numbers between spaces, "
                "and drops the rest of such a file without a word"
            )
        values += map(float, _NUMBER.findall(line))
    return np.array(values)


def _path(command: Command, given: Arguments, read: ReadText) -> Series:
    given.allow(
        "-dt", "-dT", "-time", "-fileTime", "-values", "-filePath", "-factor", "-startTime", "-prependZero", "-useLast"
    )

    def listed(flag: str, in_a_file: str) -> Floats:
        names = given.flags.get(in_a_file)
        return _numbers_in(str(names[0]), read) if names else np.array(given.values(flag))

    values, times = listed("-values", "-filePath"), listed("-time", "-fileTime")
    if (step := given.number("-dt", given.number("-dT", 0.0))) > 0:
        values = np.concatenate([[0.0], values]) if "-prependZero" in given.flags else values
        times = given.number("-startTime", 0.0) + step * np.arange(values.size)
    if values.size < 2 or times.size != values.size or np.diff(times).min() < 0 or not np.isfinite(values).all():
        raise UnsupportedError(
            f"has {values.size} values and {times.size} times; it needs -dt, or a later time for each"
        )
    name = PureWindowsPath(str(next(iter(given.flags.get("-filePath", ())), ""))).stem
    return Series(command, given.number("-factor", 1.0), times, values, name, "-useLast" in given.flags)


def _sine(command: Command, given: Arguments) -> Series:
    given.allow("-factor", "-shift")
    start, end, period = given.numbers(3)
    if not (period > 0 and 0 < (count := (end - start) / period * _POINTS_IN_A_CYCLE) < MOST_POINTS):
        raise UnsupportedError(f"needs from 0 to {MOST_POINTS // _POINTS_IN_A_CYCLE:,} cycles between its two times")
    times = np.linspace(start, end, math.ceil(count) + 1)
    values = np.sin(2 * np.pi * (times - start) / period + given.number("-shift", 0.0))
    return Series(command, given.number("-factor", 1.0), times, values)


def series_of(command: Command, read: ReadText) -> Series:
    given = command.arguments()
    if command.kind == "Path":
        return _path(command, given, read)
    if command.kind == "Trig":
        return _sine(command, given)
    if command.kind not in ("Linear", "Constant"):
        raise UnsupportedError("is not supported; Linear, Constant, Path and Trig are")
    given.allow("-factor")
    return Series(command, given.number("-factor", 1.0), np.zeros(0), np.zeros(0))
