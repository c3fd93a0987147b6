"""The first lateral analysis of a script, followed step by step, and then written as a job's."""

import math
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Command, UnsupportedError
from dynamics.interchange.from_opensees.conversion import Conversion
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.frame import PUSH
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.report import Report
from dynamics.interchange.from_opensees.series import MOST_POINTS, Series

LARGEST_DRIFT, _MOST_STEPS = 0.5, 100_000
LONGEST_REST = 600.0  # s after the records, at which a loop that would never end is ended


@dataclass
class Excitation:
    command: Command
    axis: int  # the script's
    series: Series
    factor: float
    removed_at: float = math.inf

    @property
    def end(self) -> float:
        return min(self.removed_at, float(self.series.times[-1]))


def excitations_of(domain: Domain, report: Report) -> list[Excitation]:
    found = []
    for command in (each.command for each in domain.patterns.values() if each.command.kind == "UniformExcitation"):
        with report.trying(command):
            given = command.arguments()
            given.allow("-accel", "-fact", "-factor", "-vel0")
            (direction,) = given.numbers(1)
            if (
                direction not in range(1, domain.dimensions + 1)
                or given.number("-vel0", 0.0)
                or "-accel" not in given.flags
            ):
                raise UnsupportedError("needs -accel along an axis, from rest")
            series = domain.series(given.number("-accel", 0.0), report)
            if not series.times.size:
                raise UnsupportedError("needs a Path or a Trig series")
            found.append(
                Excitation(command, int(direction) - 1, series, given.number("-fact", given.number("-factor", 1.0)))
            )
    return found


@dataclass
class Shaking:
    command: Command
    excitations: list[Excitation]
    start: float
    end: float
    steps: dict[float, float] = field(default_factory=dict)  # the time spent in steps of each length

    def step(self, count: int, length: float) -> None:
        self.end += count * length
        self.steps[length] = self.steps.get(length, 0.0) + count * length

    @property
    def records_end(self) -> float:
        return max(each.end for each in self.excitations)

    def _record_step(self, report: Report) -> float:
        """The longest that loses no point of any series, where there is one."""
        gaps = np.concatenate([np.diff(each.series.times) for each in self.excitations])
        step = float(f"{gaps[gaps > 1e-9].min():.9g}")
        times = np.concatenate([each.series.times - self.start for each in self.excitations]) / step
        if np.abs(times - times.round()).max() > 0.02:
            step = max(min(step, *self.steps) / 2, (self.records_end - self.start) / MOST_POINTS)
            report.caveat(
                f"the record's points are not evenly spaced from the start, so it is resampled at {step:.3g} s"
            )
        return step

    def written(self, conversion: Conversion, report: Report) -> tuple[Entry, float, dict[str, Floats]]:
        """The analysis, and the record's step and its samples in m/s² along our axes."""
        step, last = self._record_step(report), min(self.end, self.records_end)
        times = self.start + step * np.arange(max(math.ceil((last - self.start) / step - 1e-6), 1) + 1)
        samples: dict[str, Floats] = {}
        for each in self.excitations:
            at, sign = conversion.motion(each.axis)
            own = (
                each.series.at(times) * (times <= each.removed_at + 1e-9) * each.factor * sign * conversion.units.length
            )
            samples["xyz"[at]] = samples.get("xyz"[at], 0.0) + own
        if self.start:
            report.caveat(
                f"the time history starts at {self.start:g} s and so misses that much of its record, "
                "as in OpenSees; loadConst -time 0.0 would mend that"
            )
        if self.records_end - self.end > max(2 * step, *self.steps):
            report.caveat(
                f"the script shakes for {self.end:.4g} s of a record of {self.records_end:.4g} s, "
                "and the job's record is cut there too"
            )
        analysis = {"type": "time_history", "dt": max(self.steps, key=self.steps.__getitem__)}
        rest = round(self.end - float(times[-1]), 9)
        return analysis | ({"free_vibration": rest} if rest > step / 2 else {}), step, dict(sorted(samples.items()))


@dataclass
class Push:
    command: Command
    node: int
    freedom: int  # the script's axis
    patterns: dict[int, float]  # each with its factor for a load factor of 1
    legs: list[tuple[float, int]] = field(default_factory=list)  # each one's length in the script's unit, and its steps
    position: float = 0.0

    def step(self, count: int, length: float) -> None:
        if length and count:
            self.legs.append((count * length, count))
            self.position += count * length

    def settings(self, conversion: Conversion) -> Entry:
        return {"load_case": PUSH, "control": str(self.node), "direction": "xy"[conversion.motion(self.freedom)[0]]}

    def written(self, conversion: Conversion, height: float, report: Report) -> Entry:
        """`height` is that of the control node, in m."""
        if not self.legs:
            raise UnsupportedError("never moves its control node")
        size = conversion.motion(self.freedom)[1] * conversion.units.length / height
        ways = [sum(length for length, _ in own) for _, own in groupby(self.legs, key=lambda leg: leg[0] > 0)]
        drifts, entry = np.cumsum(ways) * size, self.settings(conversion)
        if np.abs(drifts).max() > LARGEST_DRIFT:
            report.caveat(f"the push goes past a drift of {LARGEST_DRIFT:g}, where the job ends it")
        stride = sum(abs(length) for length, _ in self.legs) / sum(count for _, count in self.legs) * abs(size)
        drifts = drifts.clip(-LARGEST_DRIFT, LARGEST_DRIFT).round(14)
        steps = min(max(round(np.abs(drifts).max() / stride), 1), _MOST_STEPS)
        if len(ways) > 1:
            return {"type": "cyclic", **entry, "drifts": drifts.tolist(), "steps": steps}
        entry["direction"] = ("-" if drifts[0] < 0 else "") + entry["direction"]
        return {"type": "pushover", **entry, "target_drift": abs(float(drifts[0])), "steps": steps}
