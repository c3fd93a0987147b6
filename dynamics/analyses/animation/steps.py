"""A record or a push, followed step by step."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from dynamics.analyses.animation import camera
from dynamics.analyses.animation.take import Take, Trace, most_frames
from dynamics.analyses.cyclic.settings import CyclicSettings
from dynamics.analyses.pushover.settings import PushoverSettings
from dynamics.analyses.shared import lateral_loads, readout, worst_drift
from dynamics.analyses.shared.readout import along
from dynamics.analyses.time_history.settings import TimeHistorySettings
from dynamics.elements.signal import GROUND_ACCELERATION, GaugeGroup, Readings
from dynamics.foundations.schema import Foundation
from dynamics.models import Model
from dynamics.models.idealisation import Idealisation, Treatment
from dynamics.models.shaking import Shakeable, shaken_axes
from dynamics.solver.motion import Motion
from dynamics.solver.structure import Structure, Watcher

_MOST_POINTS = 12_000
_SHIFTED = "It shows the masses moved the way that gives the worst drift."


class _Filming:
    """Keeps a picture every so many points, and one where each trace peaks."""

    def __init__(self, frame: Idealisation, width: int, count: int) -> None:
        self._frame, self._every = frame, math.ceil(count / most_frames(width))
        self._kept: dict[int, Readings] = {}
        self._peaks: dict[int, tuple[float, int, Readings]] = {}
        self._last: Readings = {}
        self.rows: list[Sequence[float]] = []
        self.worst_drift = 0.0

    def show(self, readings: Readings, *traced: float) -> None:
        point, self._last = len(self.rows), readings
        drift = float(worst_drift.by_storey(self._frame, readings).max(initial=0))
        self.rows.append(traced)
        self.worst_drift = max(self.worst_drift, drift)
        if point % self._every == 0:
            self._kept[point] = camera.picture(readings)
        for at, value in enumerate([*traced, drift]):
            if at not in self._peaks or abs(value) > self._peaks[at][0]:
                self._peaks[at] = abs(value), point, readings

    def take(self, traces: list[Trace], label: str) -> Take:
        """The first of what was traced is its clock."""
        marked = {point: readings for _, point, readings in self._peaks.values()} | {len(self.rows) - 1: self._last}
        pictures = self._kept | {point: camera.picture(readings) for point, readings in marked.items()}
        points = sorted(pictures)
        clock = [self.rows[point][0] for point in points]
        peaks = {at for at, point in enumerate(points) if point in marked}
        shown, labels = [pictures[point] for point in points], list(map(label.format, clock))
        return Take("steps", shown, labels, points, clock, traces, camera.loops_of(self._frame), peaks)


def _short(values: Sequence[float]) -> list[float]:
    return [float(f"{value:.5g}") for value in readout.cleaned(np.array(values))]


def _the_worst(takes: Sequence[tuple[tuple[float, float], Take]]) -> Take:
    take = max(takes, key=lambda each: each[0])[1]
    take.remarks += [_SHIFTED] * (len(takes) > 1)
    return take


def of_a_record(
    settings: TimeHistorySettings,
    model: Model,
    foundation: Foundation,
    motion: Motion,
    dt: float,
    checkpoint: Callable[[], None],
) -> Take:
    shakeable, takes = Shakeable(model, foundation), []
    axes = shaken_axes(motion) if "y" in shakeable.frame.axes else ("x",)
    duration = settings.duration(motion.samples.size, motion.dt)
    every = math.ceil(duration / dt / _MOST_POINTS) or 1
    kinds = [
        ("Ground acceleration", "Acceleration, m/s²", "ground", 0),
        ("Roof displacement", "Displacement, m", "displacement", -1),
        ("Base shear", "Shear, kN", "shear", 0),
    ]
    traced = [
        (f"{title} along {axis}", label, along(axis, group), at) for title, label, group, at in kinds for axis in axes
    ]
    for shift in settings.mass_shifts(model, axes):
        frame = shakeable.damped(axes, shift)
        groups = readout.storey_gauges(frame) | camera.gauges(frame)
        groups |= {along(axis, "ground"): GaugeGroup([GROUND_ACCELERATION[axis]], False) for axis in axes}
        filming = _Filming(frame, camera.width_of(groups), math.ceil(duration / dt / every) + 1)

        def show(time: float, readings: Readings, filming: _Filming = filming) -> None:
            filming.show(readings, round(time, 9), *(float(readings[group][at]) for *_, group, at in traced))

        structure = Structure(frame.assembly, groups, checkpoint)
        response = structure.shake(motion, dt, duration, settings.collapse_drift, checkpoint, Watcher(every, show))
        times, *columns = zip(*filming.rows, strict=True)
        traces = [
            Trace(title, "Time, s", label, [*times], _short(own))
            for (title, label, *_), own in zip(traced, columns, strict=True)
        ]
        take = filming.take(traces, "{:.2f} s")
        take.extremes = response.lowest, response.highest
        takes.append(((-response.time, filming.worst_drift), take))
    return _the_worst(takes)


def of_a_push(
    settings: PushoverSettings | CyclicSettings,
    model: Model,
    foundation: Foundation,
    checkpoint: Callable[[], None],
    most: int,
) -> Take:
    """`most` is the number of points on the case's own curve, which says where the push ended."""
    centred, takes = model.idealise(foundation), []
    pattern = settings.loads(model, centred)
    is_cyclic = isinstance(settings, CyclicSettings)
    legs = settings.legs() if isinstance(settings, CyclicSettings) else [(settings.target_drift, settings.steps)]
    for shift in [(0.0, 0.0)] if isinstance(settings, CyclicSettings) else settings.mass_shifts(model, [settings.axis]):
        frame = model.idealise(foundation, Treatment(mass_shift=shift)) if any(shift) else centred
        loads = lateral_loads.with_the_masses(pattern, centred, frame) if any(shift) else pattern
        steered, height = settings.steering(model, frame)
        groups = readout.storey_gauges(frame) | camera.gauges(frame) | {"steering": GaugeGroup([steered])}
        filming, structure = (
            _Filming(frame, camera.width_of(groups), most),
            Structure(frame.assembly, groups, checkpoint),
        )
        lowest = highest = structure.readings()
        route = [(settings.sign * drift * height, steps) for drift, steps in legs]
        for step, (load, state) in zip(
            range(most), structure.push(settings.sign * loads, steered, route, checkpoint), strict=False
        ):
            point = settings.point(frame, height, step, load, state)
            filming.show(state, *(float(point[name] or 0) for name in ("roof_drift_ratio", "base_shear_kN")))
            lowest, highest = (
                {name: pick(own[name], now) for name, now in state.items()}
                for pick, own in ((np.minimum, lowest), (np.maximum, highest))
            )
        drifts, shears = map(_short, zip(*filming.rows, strict=True))
        title = "Hysteresis" if is_cyclic else "Pushover curve"
        take = filming.take([Trace(title, "Roof drift ratio", "Base shear, kN", drifts, shears)], "Roof drift {:.4f}")
        take.extremes = lowest, highest
        takes.append(((-len(drifts), filming.worst_drift), take))
    return _the_worst(takes)
