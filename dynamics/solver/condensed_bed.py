"""One settling bed in a plane, under a structure that is coasting.

The structure is then linear, so it is condensed onto the bed's rise and tilt, and Newton iterates on those two alone.
It is called by address, so that other models need not compile it.
"""

from typing import NamedTuple

import numpy as np
from numba import types

from compiling.decorators import entry_point, inlined
from compiling.pointers import POINTER, Pointer, arrays_like, call, like, pointer_to, signature, table_of
from compiling.vectors import WIDTH, aligned, gather, load, splat, store, total
from dynamics.arrays import Floats, Structs
from dynamics.elements import family
from dynamics.elements.family import TANGENT, UPDATE, Families, Move
from dynamics.solver import skyline
from dynamics.solver.equilibrium import ITERATIONS, NEWTON
from dynamics.solver.system import System

# The lanes of a coasting step's inputs. The ground comes first, then the change in the bed's two forces since the
# start, and then that in its variables that gauges read.
FORCES, GAUGED = 2, 4
BEGIN, EQUILIBRATE, COMMIT, END = range(4)
_ACT = signature(types.boolean, POINTER, types.intp, types.intp, types.float64)
_UNITS = np.eye(2, WIDTH, FORCES).ravel()

_BED = np.dtype(
    [
        ("equations", np.uint32, 2),  # of its rise and tilt
        ("displacements", np.uint32, 2),  # where those lie in a flat state
        ("forces", np.uint32),  # its load, and then its moment
        ("variables", np.uint32),  # the first of them all
        ("entries", np.uint32, 3),  # in the skyline: of the rise, between the two, and of the tilt
        ("structure", np.float64, 3),  # the condensed effective stiffness, in that order
        ("inverse_scales", np.float64, 2),
        ("allowed", np.float64),  # the error that may pass
        # These change as it runs.
        ("flexibility", np.float64, 3),  # of the structure with the bed's tangent
        ("first_displacements", np.float64, 2),
        ("first_forces", np.float64, 2),
    ],
    align=True,
)


class Coasting(NamedTuple):
    """What it shares with the coast."""

    room: Floats  # holds the states
    standing: Floats  # what a standing imbalance adds to the step's displacements


class _Arrays(NamedTuple):
    bed: Structs  # one
    advance: Floats  # its two rows of the coast's matrix of that name
    places: Floats  # in a flat state, by lane; a lane that is not gauged reads the trial ground, which stays as it is
    first_values: Floats
    coast: Coasting
    families: Families
    committed: Floats
    trial: Floats
    matrix: Floats
    factored_rate: Floats


class CondensedBed(NamedTuple):
    address: int  # 0 where there is none
    table: Floats
    memory: Floats  # keeps alive the arrays that only the table points to


def no_bed() -> CondensedBed:
    return CondensedBed(0, np.zeros(0), np.zeros(0))


def condensed(
    system: System,
    places: dict[str, slice],
    equations: list[int],
    gauged: list[int],
    flexibility: Floats,
    advance: Floats,
    coast: Coasting,
) -> CondensedBed:
    """`flexibility` and `advance` are the coast's dense matrices, and `gauged` has places in a flat state."""
    rows, freedoms, matrices = advance[equations].ravel(), system.freedoms, system.matrices
    memory = aligned(rows.size + 2 * WIDTH + _BED.itemsize // 8)
    own_rows, lanes, first_values, record = np.split(memory, rows.size + np.arange(3) * WIDTH)
    own_rows[:], lanes[GAUGED : GAUGED + len(gauged)] = rows, gauged
    bed, upper = record.view(_BED), np.triu_indices(2)
    bed["equations"], bed["displacements"] = equations, np.add(places["displacement"].start, equations)
    bed["forces"], bed["variables"] = places["settling_force"].start, places["settling_settlement"].start
    bed["entries"] = skyline.positions(matrices.start, *(np.array(equations)[side] for side in upper))
    bed["structure"] = np.linalg.inv(flexibility[np.ix_(equations, equations)])[upper]
    bed["inverse_scales"] = freedoms["inverse_scale"][equations]
    # Only the constant part of the energy that an ordinary step measures its error by, so never a looser test.
    unshaken = freedoms[freedoms["mass_x"] + freedoms["mass_y"] == 0]
    bed["allowed"] = system.tolerance * unshaken["inverse_scale"] @ unshaken["gravity"] ** 2
    shared = system.families, system.committed.flat, system.trial.flat, matrices.factors, matrices.factored_rate
    arrays = _Arrays(bed, own_rows, lanes, first_values, coast, *shared)
    example = like(arrays, lambda array: np.zeros(0, array.dtype))

    def stage_of(table: Pointer, stage: int, state: int, rate: float) -> bool:
        return _act(arrays_like(example, table), stage, state, rate)

    return CondensedBed(entry_point(stage_of, _ACT, _act), table_of(arrays), memory)


@inlined
def act(bed: CondensedBed, stage: int, state: int, rate: float) -> bool:
    """Only EQUILIBRATE reads the last two, and can fail. END comes before the coast's own."""
    return not bed.address or bool(call(_ACT, bed.address, (pointer_to(bed.table, 0), stage, state, rate)))


@inlined
def _forces(own: _Arrays, flat: Floats) -> tuple[float, float]:
    """As restoring forces."""
    at = own.bed[0]["forces"]
    return -flat[at], flat[at + 1]


@inlined
def _invert(own: _Arrays, rate: float) -> None:
    """It borrows the system's matrix, and the mark that says whether a tangent has changed."""
    bed, matrix = own.bed[0], own.matrix
    entries, inverse = bed["entries"], bed["flexibility"]
    for at in range(3):
        matrix[entries[at]] = bed["structure"][at]
    family.act(own.families, TANGENT, Move(0.0, 0.0, rate))
    rise, both, tilt = matrix[entries[0]], matrix[entries[1]], matrix[entries[2]]
    per_determinant = 1.0 / (rise * tilt - both * both)
    inverse[0], inverse[1], inverse[2] = tilt * per_determinant, -both * per_determinant, rise * per_determinant
    own.factored_rate[0] = rate


@inlined
def _times(matrix: Floats, first: float, second: float) -> tuple[float, float]:
    return matrix[0] * first + matrix[1] * second, matrix[1] * first + matrix[2] * second


@inlined
def _free_step(own: _Arrays, state: int) -> tuple[float, float]:
    """How far it would rise and tilt if its forces were those of the start."""
    equations, length, rise, tilt = own.bed[0]["equations"], own.advance.size // 2, splat(0.0), splat(0.0)
    for at in range(0, length, WIDTH):
        values = load(own.coast.room, state + at)
        rise, tilt = rise + load(own.advance, at) * values, tilt + load(own.advance, length + at) * values
    return total(rise) + own.coast.standing[equations[0]], total(tilt) + own.coast.standing[equations[1]]


@inlined
def _equilibrate(own: _Arrays, state: int, rate: float) -> bool:
    """Find the bed's trial state, and fill its lanes of the inputs. The coast's state lies at that place in `room`."""
    bed, before, trial = own.bed[0], own.committed, own.trial
    up, about = bed["displacements"][0], bed["displacements"][1]
    first, scales = bed["first_forces"], bed["inverse_scales"]
    free_rise, free_tilt = _free_step(own, state)
    rise = tilt = 0.0
    force, moment = _forces(own, before)
    for iteration in range(ITERATIONS[NEWTON] + 1):
        push, turn = _times(bed["structure"], free_rise - rise, free_tilt - tilt)
        lacks_force, lacks_moment = push + first[0] - force, turn + first[1] - moment
        if iteration and scales[0] * lacks_force**2 + scales[1] * lacks_moment**2 <= bed["allowed"]:
            inputs = state + own.advance.size // 2 - WIDTH
            forces = load(_UNITS, 0) * splat(push) + load(_UNITS, WIDTH) * splat(turn)
            gauged = gather(trial, load(own.places, 0)) - load(own.first_values, 0)
            store(own.coast.room, inputs, load(own.coast.room, inputs) + forces + gauged)
            return True
        if own.factored_rate[0] != rate:
            _invert(own, rate)
        more_rise, more_tilt = _times(bed["flexibility"], lacks_force, lacks_moment)
        rise, tilt = rise + more_rise, tilt + more_tilt
        trial[up], trial[about] = before[up] + rise, before[about] + tilt
        family.act(own.families, UPDATE, Move(1.0, 0.0, rate))
        force, moment = _forces(own, trial)
    return False


@inlined
def _act(own: _Arrays, stage: int, state: int, rate: float) -> bool:
    if stage == EQUILIBRATE:
        return _equilibrate(own, state, rate)
    bed, before, trial = own.bed[0], own.committed, own.trial
    up, about, first = bed["displacements"][0], bed["displacements"][1], bed["first_displacements"]
    if stage == COMMIT:
        before[up], before[about] = trial[up], trial[about]
        for at in range(np.uint64(bed["variables"]), np.uint64(before.size)):
            before[at] = trial[at]
        return True
    if stage == BEGIN:
        first[0], first[1] = before[up], before[about]
        bed["first_forces"][0], bed["first_forces"][1] = _forces(own, before)
        store(own.first_values, 0, gather(trial, load(own.places, 0)))
    else:
        before[up], before[about] = first[0], first[1]  # since the coast adds the whole motion from the start
    own.factored_rate[0] = np.nan
    return True
