"""A structure that stands under gravity, ready to be shaken or pushed any number of times."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import sparse

from dynamics.arrays import Floats
from dynamics.concerns import some_of
from dynamics.elements.descriptions import MemberFailure
from dynamics.elements.fibre_layout import LANES
from dynamics.elements.signal import GaugeGroup, Readings, Signal, grouped, places_of
from dynamics.errors import UnstableError
from dynamics.solver import gauges, skyline, stepping
from dynamics.solver.assembly import Assembly
from dynamics.solver.coasting import coast_for, no_coast
from dynamics.solver.energy import internal_energy
from dynamics.solver.equilibrium import CONVERGED, FAILED, ITERATIONS, LINE_SEARCH, NEWTON, static_iterations
from dynamics.solver.flattening import Flattening
from dynamics.solver.member_failures import MemberFailures
from dynamics.solver.motion import Motion

# Array entries visited between two checkpoints: a few hundredths of a second.
_WORK_PER_CHUNK = 5_000_000
_GRAVITY_STEPS = 10
# Where a member crushes, a pushed structure drops to a state that shorter steps bring no nearer. The stiffest methods
# creep there, given this many times their iterations.
_PATIENCE, _PATIENT_FROM = 10, len(ITERATIONS) - 2
_JUMP, _SHORTEST_BEFORE_A_JUMP = 3.0, 1 / 100  # times its first movement, and a share of a step
# An axial strain. Steel that hardens for ever would let a crushed column stand again, at half its length.
_CRUSHED = 0.05
_MOST_LOSSES = 200  # rounds in which a static state gives up the strength that its members have lost
_SNAP = 0.01  # of a step's work
# The first step cannot tell a snap from a slack cable that tightens, so it must be too slight for one.
_SLIGHT_LOADS = (1e-4, 1e-3, 1e-2)
_ENDINGS: dict[int, Literal["ok", "collapsed", "not_converged"]] = {
    stepping.STANDING: "ok",
    stepping.COLLAPSED: "collapsed",
    stepping.NOT_CONVERGED: "not_converged",
}


@dataclass(frozen=True)
class Response:
    ending: Literal["ok", "collapsed", "not_converged"]
    dt: float
    time: float  # the last instant in equilibrium
    cuts: int
    peak: Readings  # largest absolute values
    highest: Readings
    lowest: Readings
    last: Readings
    at_rest: Readings | None  # once the motion left at the end is taken away; None if it would not stand
    energy_error: float  # a share of the largest input energy
    input_energy: float
    damping_energy: float
    failed: Sequence[str]  # the elements in which a law has failed
    member_failures: Sequence[MemberFailure]
    has_fallen: bool  # it has lost its gravity system


@dataclass(frozen=True)
class Watcher:
    """Is shown the time and the readings at the start, and then every so many steps."""

    every: int
    show: Callable[[float, Readings], None]


def _advance(attempt: Callable[[float], bool], start: float, end: float) -> float:
    """Go from `start` to `end`, halving what fails up to ten times. Returns how far it came."""
    done, ticks = 0, stepping.TICKS
    while done < stepping.TICKS and ticks:
        if attempt(end if done + ticks == stepping.TICKS else start + (end - start) * (done + ticks) / stepping.TICKS):
            done += ticks
            ticks *= 1 + (done % (2 * ticks) == 0)
        else:
            ticks //= 2
    return end if done == stepping.TICKS else start + (end - start) * done / stepping.TICKS


class Structure:
    """Holds its own working state, so it serves one thread at a time."""

    def __init__(
        self, assembly: Assembly, groups: Mapping[str, GaugeGroup], checkpoint: Callable[[], None] = lambda: None
    ) -> None:
        self._flattening = Flattening(assembly)
        self._system = system = self._flattening.system
        self._failures = MemberFailures(assembly.concrete_members, system.committed.flat, self._flattening.places)
        groups = {**groups, **self._failures.gauges()}
        self._groups, self.has_fallen = places_of(groups), False  # whether a push ended by losing the gravity system
        self._is_corotational, has_families = bool(assembly.chords), bool(system.families.addresses.size)
        work = (system.trial.flat.size + system.matrices.factors.size) * (8 if has_families else 1)
        self.has_passed_buckling = False  # a push has gone on along an unstable path, with its load still rising
        self._last_failures: list[MemberFailure] = []  # under gravity, in the last state that was tried
        self._chunk = max(1, _WORK_PER_CHUNK // work)
        self._load_with_gravity(_GRAVITY_STEPS if has_families else 1, checkpoint)
        self._under_gravity = self._system.committed.flat.copy()
        self._energy_under_gravity = self._energy()

        counts = [len(group.signals) for group in groups.values()]
        self._collapses = np.repeat([group.collapses for group in groups.values()], counts)
        self._limits = np.repeat([group.limit for group in groups.values()], counts)
        terms = self._flattening.terms([signal for group in groups.values() for signal in group.signals])
        self._gauges = gauges.Gauges(terms, *np.zeros((5, sum(counts))))
        from_gravity = np.repeat([group.from_gravity for group in groups.values()], counts)
        self._gauges.offset[:] = -self._read() * from_gravity
        places, bed = self._flattening.places, self._flattening.lone_bed()
        self._coast_at = lru_cache(8)(partial(coast_for, system, self._gauges, places, bed))

    def _load_with_gravity(self, steps: int, checkpoint: Callable[[], None]) -> None:
        slight = _SLIGHT_LOADS if self._is_corotational else ()
        for start, end in pairwise([0.0, *slight, *(step / steps for step in range(1, steps + 1))]):
            if (reached := _advance(partial(self._stands, checkpoint), start, end)) < end:
                failed = [f"{each.member} ({each.mode})" for each in self._last_failures if each.mode != "load"]
                raise UnstableError(reached, some_of(failed))

    def _settle(self, weight: float, checkpoint: Callable[[], None], *, is_steered: bool = False) -> bool:
        """One static step. It is repeated while members lose strength, so that its length does not matter."""
        if not self._equilibrate(weight, checkpoint, is_steered):
            return False
        for _ in range(_MOST_LOSSES):
            goes_on = self._failures.are_pending() and not self._failures.has_fallen()
            if not (goes_on and self._equilibrate(weight, checkpoint, is_steered)):
                break
        return True

    def _equilibrate(self, weight: float, checkpoint: Callable[[], None], is_steered: bool) -> bool:
        """By each method in turn."""
        for method in range(NEWTON if is_steered else LINE_SEARCH, len(ITERATIONS)):
            most, chunk = (
                ITERATIONS[method] * (_PATIENCE if is_steered and method >= _PATIENT_FROM else 1),
                10 * self._chunk,
            )
            for done in range(0, most, chunk):
                checkpoint()
                ending = static_iterations(self._system, weight, method, is_steered, done, min(chunk, most - done))
                if ending == CONVERGED:
                    return True
                if ending == FAILED:
                    break
        return False

    def _energy(self) -> float:
        return internal_energy(self._system, self._flattening.places)

    def _is_crushed(self) -> bool:
        sections = self._system.committed.flat[self._flattening.places.get("section", slice(0))]
        return bool(np.abs(sections.reshape(-1, 3, LANES)[:, 0]).max(initial=0) > _CRUSHED)

    def _load_point(self) -> tuple[float, float, float]:
        """The factor on the standing loads, the work of the whole of them, and the energy stored and dissipated."""
        state = self._system.committed
        way = float(self._system.freedoms["gravity"] @ state.displacement)
        return float(state.load[0]), way, self._energy() + way

    def _has_snapped(self, before: tuple[float, float, float]) -> bool:
        """A structure that snaps through can stand again, but it has not taken up the work that the loads did."""
        weight, way, energy = self._load_point()
        work = (weight + before[0]) / 2 * (way - before[1])
        return abs(work - energy + before[2]) > _SNAP * abs(work) + 1e-9 * abs(energy)

    def _stands(self, checkpoint: Callable[[], None], weight: float) -> bool:
        system, before = self._system, self._system.committed.flat.copy()
        start = self._load_point() if self._is_corotational else None
        if not self._settle(weight, checkpoint):
            return False
        self._last_failures = self._failures.listed()
        if self._is_crushed() or self._failures.has_fallen() or (start and start[0] and self._has_snapped(start)):
            system.committed.flat[:], system.matrices.in_step[0] = before, False
            return False
        return True

    def _unstable_modes(self) -> int:
        """Of the state that was last settled under control: the negative pivots of its tangent."""
        matrices = self._system.matrices
        return int((matrices.factors[matrices.start[1:] - 1] < 0).sum()) if self._is_corotational else 0

    def failed(self) -> list[str]:
        """The elements in which a law has failed, in the last state in equilibrium."""
        return self._flattening.failed()

    def member_failures(self) -> list[MemberFailure]:
        """Likewise. In a push, their clock counts its steps."""
        return self._failures.listed()

    def readings(self) -> Readings:
        """Of the last state in equilibrium."""
        return grouped(self._groups, self._read())

    def tangent(self) -> sparse.csr_array:
        """Its stiffness as it stands under gravity, with P-Δ, before it is shaken or pushed."""
        matrices, equation = self._system.matrices, self._flattening.equation
        return skyline.product(matrices.start, matrices.factors)[equation][:, equation]

    def shake(
        self,
        motion: Motion,
        dt: float,
        duration: float,
        collapse_limit: float = math.inf,
        checkpoint: Callable[[], None] = lambda: None,
        watcher: Watcher | None = None,
    ) -> Response:
        """One time history. `checkpoint` is called between chunks of steps, and stops it by raising."""
        system, gauge = self._system, self._gauges
        components = (motion.scale, motion.samples), (motion.scale, motion.y), (abs(motion.scale), motion.z)
        self._restart([scale * samples[0] if samples.size else 0.0 for scale, samples in components])
        gauge.limit[:] = np.where(self._collapses, collapse_limit, self._limits)
        gauge.reading[:] = gauge.highest[:] = gauge.lowest[:] = self._read()
        progress = np.zeros(1, stepping.PROGRESS)
        steps = max(1, math.ceil(duration / dt - 1e-6))
        every, coast = watcher.every if watcher else steps, no_coast() if motion.z.size else self._coast_at(dt)
        coast.room[:] = 0  # not even a NaN may come from the case before
        ending, step = stepping.STANDING, 0
        while True:
            if watcher and (step % every == 0 or step == steps or ending != stepping.STANDING):
                watcher.show(float(progress[0]["time"]), grouped(self._groups, gauge.reading.copy()))
            if step == steps or ending != stepping.STANDING:
                break
            checkpoint()
            stop = min(step + self._chunk, steps, (step // every + 1) * every)
            ending, step = stepping.march(system, coast, gauge, motion, dt, step, stop, progress), stop
        totals = progress[0]
        imbalance = abs(totals["input_work"] - totals["viscous_work"] - self._energy() + self._energy_under_gravity)
        failed = self.failed()
        stands = ending == stepping.STANDING and self._settle(1.0, checkpoint)
        has_fallen = self._failures.has_fallen(in_equilibrium=stands or ending == stepping.COLLAPSED)
        return Response(
            ending="collapsed" if has_fallen else _ENDINGS[ending],
            dt=dt,
            time=float(totals["time"]),
            cuts=int(totals["cuts"]),
            peak=grouped(self._groups, np.maximum(np.abs(gauge.highest), np.abs(gauge.lowest))),
            highest=grouped(self._groups, gauge.highest.copy()),
            lowest=grouped(self._groups, gauge.lowest.copy()),
            last=grouped(self._groups, gauge.reading.copy()),
            at_rest=self.readings() if stands else None,
            energy_error=float(imbalance / totals["largest_input_work"]) if totals["largest_input_work"] else 0.0,
            input_energy=float(totals["input_work"]),
            damping_energy=float(totals["viscous_work"]),
            failed=failed,
            member_failures=self.member_failures(),
            has_fallen=has_fallen,
        )

    def push(
        self, pattern: Floats, controlled: Signal, legs: Iterable[tuple[float, int]], checkpoint: Callable[[], None]
    ) -> Iterator[tuple[float, Readings]]:
        """The factor on `pattern` and the readings, under gravity and after each step that finds equilibrium.

        Each of `legs` is a position to go to from the last, and the steps to take.
        """
        system, weights = self._system, np.zeros(pattern.size)
        self._restart([0.0] * 3)
        self.has_passed_buckling = self.has_fallen = False
        for freedom, weight in controlled.freedoms().items():
            weights[freedom] = weight
        control, ordered = system.control, self._flattening.in_order
        control.pattern[:], control.weights[:] = ordered(pattern), ordered(weights)
        origin = float(control.weights @ system.committed.displacement)

        sways = (system.freedoms["mass_x"] + system.freedoms["mass_y"]) > 0
        reached, usual = 0.0, 0.0  # and how far the masses first moved, over how far it was steered
        unstable = taken = 0

        def attempt(stride: float, position: float) -> bool:
            """A long step can land on a far branch, with some storey pushed backwards, or step over a brace's buckling
            and leave it straight. Only a short one may jump, and only the shortest lose stability."""
            nonlocal reached, usual, unstable
            before, start, moved = (
                system.committed.flat.copy(),
                system.committed.displacement[sways],
                abs(position - reached),
            )
            if self._failures.has_fallen():
                return False
            control.target[0] = origin + position
            self._failures.set_clock(taken + 1 - abs(last - position) / stride)
            if not self._settle(1.0, checkpoint, is_steered=True):
                return False
            ratio = float(np.abs(system.committed.displacement[sways] - start).max(initial=0)) / moved
            jumps = usual and ratio > _JUMP * usual and moved > _SHORTEST_BEFORE_A_JUMP * stride
            if jumps or (self._unstable_modes() > unstable and moved > 1.5 * stride / stepping.TICKS):
                system.committed.flat[:], system.matrices.in_step[0] = before, False
                return False
            reached, usual, unstable = position, usual or max(ratio, 1.0), self._unstable_modes()
            is_rising = (control.weights @ control.response) * (control.weights @ control.pattern) > 0
            self.has_passed_buckling |= bool(unstable and is_rising and moved > stride / 2)
            return True

        yield 0.0, self.readings()
        for end, steps in legs:
            start, distance = reached, end - reached
            system.matrices.in_step[0] = False  # the tangent of loading does not hold after a turn
            for step in range(steps):
                first, last = start + distance * step / steps, start + distance * (step + 1) / steps
                arrives = _advance(partial(attempt, abs(distance) / steps), first, last) == last
                self.has_fallen, taken = self._failures.has_fallen(in_equilibrium=arrives), taken + 1
                if self.has_fallen or not arrives:
                    return
                yield float(system.committed.load[1]), self.readings()

    def _restart(self, ground: list[float]) -> None:
        """Nothing of an earlier run may survive: a result must not depend on which cases came before it."""
        system = self._system
        system.committed.flat[:] = self._under_gravity
        system.committed.ground[:] = ground
        for mass, acceleration in zip(("mass_x", "mass_y", "mass_z"), ground, strict=True):
            system.committed.acceleration[system.freedoms[mass] > 0] = -acceleration
        system.matrices.factored_rate[0], system.matrices.in_step[0] = np.nan, False

    def _read(self) -> Floats:
        readings = np.empty(self._gauges.offset.size)
        gauges.read(self._gauges, self._system.committed.flat, readings)
        return readings
