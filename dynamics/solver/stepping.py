"""The step loop of a time history."""

import numpy as np

from compiling.decorators import inlined, kernel
from dynamics.arrays import Floats, Structs
from dynamics.elements.state import copy
from dynamics.solver import coasting, condensed_bed
from dynamics.solver.coasting import Coast
from dynamics.solver.condensed_bed import BEGIN, COMMIT, END
from dynamics.solver.equilibrium import Step, equilibrate
from dynamics.solver.gauges import Gauges, follow
from dynamics.solver.motion import Motion
from dynamics.solver.system import System

STANDING, COLLAPSED, NOT_CONVERGED = range(3)
# A step is counted in ticks, so that its parts add up exactly. It can be halved until one tick is left.
TICKS = 1024

PROGRESS = np.dtype(
    [
        ("time", np.float64),
        ("cuts", np.int64),
        ("input_power", np.float64),
        ("viscous_power", np.float64),
        ("input_work", np.float64),
        ("viscous_work", np.float64),
        ("largest_input_work", np.float64),
    ],
    align=True,
)


@inlined
def _between(samples: Floats, place: float) -> float:
    """Linear between samples, and at rest after them."""
    index = int(place)
    if index >= samples.size:
        return 0.0
    right = samples[index + 1] if index + 1 < samples.size else 0.0
    return float(samples[index] + (place - index) * (right - samples[index]))


@inlined
def _ground(motion: Motion, time: float) -> tuple[float, float, float]:
    """A negative scale turns the record around, and not upside down."""
    place, scale = time / motion.dt, motion.scale
    return (
        scale * _between(motion.samples, place),
        scale * _between(motion.y, place),
        abs(scale) * _between(motion.z, place),
    )


@inlined
def _powers(system: System) -> tuple[float, float]:
    state, input_power, viscous_power = system.trial, 0.0, 0.0
    for i in range(system.freedoms.size):
        freedom = system.freedoms[i]
        sideways = freedom["mass_x"] * state.ground[0] + freedom["mass_y"] * state.ground[1]
        input_power -= (sideways + freedom["mass_z"] * state.ground[2]) * state.velocity[i]
        viscous_power += state.viscous[i] * state.velocity[i]
    return input_power, viscous_power


@inlined
def _add_work(input_power: float, viscous_power: float, dt: float, progress: Structs) -> None:
    """Integrate power over time. Force times increment would balance by construction, whatever the step."""
    totals = progress[0]
    totals["input_work"] += 0.5 * dt * (totals["input_power"] + input_power)
    totals["viscous_work"] += 0.5 * dt * (totals["viscous_power"] + viscous_power)
    totals["input_power"] = input_power
    totals["viscous_power"] = viscous_power
    totals["largest_input_work"] = max(totals["largest_input_work"], abs(totals["input_work"]))


@inlined
def _coast(
    coast: Coast, system: System, gauges: Gauges, motion: Motion, dt: float, first: int, stop: int, progress: Structs
) -> int:
    """Take as many of the steps first:stop as stay elastic. Returns how many."""
    springs = system.springs
    for index in range(springs.tangent.size):
        if springs.tangent[index] != springs.stiffness[index]:
            return 0
    coasting.begin(coast, system, gauges)
    condensed_bed.act(coast.bed, BEGIN, 0, 0.0)
    taken = 0
    while first + taken < stop:
        x, y, _ = _ground(motion, (first + taken + 1) * dt)
        holds, input_power, viscous_power = coasting.step(coast, taken, 2.0 / dt, x, y)
        if not holds or np.isnan(input_power):  # the margins' comparisons pass over a NaN
            break
        _add_work(input_power, viscous_power, dt, progress)
        condensed_bed.act(coast.bed, COMMIT, 0, 0.0)
        taken += 1
    if coast.bed.address:
        condensed_bed.act(coast.bed, END, 0, 0.0)
        system.matrices.in_step[0] = False  # even a refused step has changed the trial state
    if taken:
        coasting.end(coast, taken, system, gauges)
        progress[0]["time"] = (first + taken) * dt
    return taken


@kernel
def march(
    system: System,
    coast: Coast,
    gauges: Gauges,
    motion: Motion,
    dt: float,
    first: int,
    stop: int,
    progress: Structs,
) -> int:
    """Take steps first:stop, halving any that finds no equilibrium."""
    tick = dt / TICKS
    now, ticks = first * TICKS, TICKS
    while now < stop * TICKS:
        if coast.padded and ticks == TICKS and first * TICKS < now < (stop - 1) * TICKS:
            now += TICKS * _coast(coast, system, gauges, motion, dt, now // TICKS, stop - 1, progress)
        time = (now + ticks) * tick
        if not equilibrate(system, Step(2.0 / (ticks * tick), _ground(motion, time), 1.0, system.tolerance, False)):
            if ticks == 1:
                return NOT_CONVERGED
            ticks //= 2
            progress[0]["cuts"] += 1
            continue
        copy(system.trial.flat, system.committed.flat)
        input_power, viscous_power = _powers(system)
        _add_work(input_power, viscous_power, ticks * tick, progress)
        progress[0]["time"] = time
        if follow(gauges, system.trial.flat):
            return COLLAPSED
        now += ticks
        if ticks < TICKS and now % (2 * ticks) == 0:
            ticks *= 2
    return STANDING
