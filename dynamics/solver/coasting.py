"""Newmark's step as one small matrix, for as long as every spring stays elastic.

A storey model spends most of a record so. The results are those of the iterations, to rounding; the first step that
would yield a spring is left to them. A settling bed takes part by its forces, which it finds to their tolerance.
"""

from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined
from compiling.vectors import (
    WIDTH,
    Vector,
    aligned,
    greater,
    lesser,
    load,
    padded_size,
    smallest,
    splat,
    spread,
    store,
    total,
)
from dynamics.arrays import Floats, Indices, Structs
from dynamics.solver import condensed_bed
from dynamics.solver.condensed_bed import EQUILIBRATE, FORCES, GAUGED, Coasting, CondensedBed, condensed, no_bed
from dynamics.solver.gauges import Gauges
from dynamics.solver.system import System

# The matrices are dense, so past this many freedoms the skyline is faster.
_MOST_FREEDOMS = 24
_UNITS = np.eye(2, WIDTH).ravel()


class Blocks(NamedTuple):
    """A matrix by blocks of WIDTH rows, each with only those runs of four columns that are not all zero."""

    starts: Indices
    columns: Indices
    values: Floats


class Coast(NamedTuple):
    """The state is the displacement since the start, the velocity and the acceleration, each `padded` long, and then
    a vector of inputs: the ground along x and y, and what a bed adds. The outputs are the viscous forces, the springs'
    stretches, and from `first_gauge` the gauges."""

    padded: int  # 0 where it does not apply
    first_gauge: int
    advance: Blocks  # the step's displacement, from the state before it with the ground after it
    from_forces: Blocks  # what a standing imbalance adds to that
    observe: Blocks
    masses: Floats  # along x, then along y
    weights: Floats  # make the state's entries comparable, as lengths
    reaches: Floats  # how far the weighted state must move for an output to change by 1
    room: Floats  # in _ROWS rows
    row: int
    bed: CondensedBed


def _blocks(*parts: Floats) -> Blocks:
    """One part under another, each from the start of a block."""
    rows = np.vstack([np.pad(part, [(0, padded_size(size) - size) for size in part.shape]) for part in parts])
    runs = rows.reshape(len(rows) // WIDTH, WIDTH, rows.shape[1] // 4, 4).transpose(0, 2, 3, 1)
    block, run = np.nonzero(runs.any(axis=(2, 3)))
    values = aligned(4 * WIDTH * run.size)
    values[:] = runs[block, run].ravel()
    return Blocks(np.searchsorted(block, np.arange(len(runs) + 1)).astype(np.uint32), 4 * run.astype(np.uint32), values)


def _dense(terms: Structs, rows: int, columns: int) -> Floats:
    matrix = np.zeros((rows, columns))
    np.add.at(matrix, (terms["row"], terms["column"]), terms["value"])
    return matrix


def _symmetric(system: System, name: str) -> Floats:
    couplings, matrix = system.couplings, np.diag(system.freedoms[name])
    matrix[couplings["row"], couplings["column"]] = matrix[couplings["column"], couplings["row"]] = couplings[name]
    return matrix


def _stands_alone(effective: Floats) -> bool:
    """Whether its inertia would hold it through a step without its bed, by well over rounding."""
    diagonal = np.diag(effective)
    return bool(diagonal.min() > 0 and np.linalg.eigvalsh(effective / np.outer(diagonal, diagonal) ** 0.5)[0] > 1e-6)


def no_coast() -> Coast:
    nothing = _blocks(np.zeros((0, 0)))
    return Coast(0, 0, nothing, nothing, nothing, aligned(0), aligned(0), aligned(0), aligned(0), 0, no_bed())


def coast_for(system: System, gauges: Gauges, places: dict[str, slice], bed: list[int], dt: float) -> Coast:
    """For a record without a vertical component. `bed` has the equations of a lone settling bed, if there is one."""
    size, springs, rate = system.freedoms.size, system.springs, 2 / dt
    if system.beds.beds.size or (system.families.addresses.size and not bed) or size > _MOST_FREEDOMS:
        return no_coast()
    padded, stretching = padded_size(size), _dense(springs.kinematics, springs.stiffness.size, size)
    mass, damping = np.diag(system.freedoms["mass"]), _symmetric(system, "damping")
    stiffness = _symmetric(system, "stiffness") + stretching.T * springs.stiffness @ stretching
    masses = np.array([system.freedoms["mass_x"], system.freedoms["mass_y"]])
    # Rows that pick each variable out of the state.
    u, v, a, inputs = (np.eye(3 * padded + WIDTH)[at * padded :][: size if at < 3 else WIDTH] for at in range(4))
    ground, restoring, effective = inputs[:2], stiffness @ u, stiffness + rate * damping + rate**2 * mass
    restoring[bed] += inputs[FORCES:][: len(bed)]
    read = np.unique(gauges.terms["column"])
    gauged = read[read >= places["settling_settlement"].start].tolist() if bed else []
    if bed and (len(gauged) > WIDTH - GAUGED or not _stands_alone(effective)):
        return no_coast()
    flexibility = np.linalg.inv(effective)
    increment = flexibility @ ((damping + 2 * rate * mass) @ v + mass @ a - restoring - masses.T @ ground)

    flat = np.zeros((system.committed.flat.size, 3 * padded + WIDTH))
    flat[gauged] = inputs[GAUGED:][: len(gauged)]
    variables = {"displacement": u, "velocity": v, "acceleration": a, "ground": ground}
    variables |= {"restoring": restoring, "viscous": damping @ v, "spring_deformation": stretching @ u}
    for name, rows in (variables | {"spring_force": springs.stiffness[:, np.newaxis] * stretching @ u}).items():
        flat[places[name]][: len(rows)] = rows
    outputs = (
        damping @ v,
        stretching @ u,
        _dense(gauges.terms, gauges.reading.size, len(flat)) @ flat,
    )
    first_gauge = padded + padded_size(len(outputs[1]))
    row = max(3 * padded + WIDTH, first_gauge + padded_size(gauges.reading.size))
    swing = float(np.abs(np.linalg.eigvals(np.linalg.pinv(stiffness) @ mass)).max()) or 1.0  # 1/ω² of the first mode
    weights = np.repeat([1, swing**0.5, swing, swing], [padded, padded, padded, WIDTH])
    if bed:
        weights[3 * padded + FORCES :] = [*system.freedoms["inverse_scale"][bed], *np.ones(WIDTH - GAUGED)]
    with np.errstate(divide="ignore"):
        norms = (np.abs(each) @ (1 / weights[: each.shape[1]]) for each in outputs)
        reaches = 1 / np.concatenate([np.pad(each, (0, padded_size(each.size) - each.size)) for each in norms])
    room = aligned(_ROWS * row)
    shared = Coasting(room, room[_STANDING * row :][:size])
    return Coast(
        padded,
        first_gauge,
        _blocks(increment),
        _blocks(flexibility),
        _blocks(*outputs),
        np.pad(masses, ((0, 0), (0, padded - size))).ravel(),
        weights,
        reaches,
        room,
        row,
        condensed(system, places, bed, gauged, flexibility, increment, shared) if bed else no_bed(),
    )


_STATE, _NEXT, _STANDING, _BASE, _LOWER, _UPPER, _HIGHEST, _LOWEST, _ANCHOR, _MARGIN, _ROWS = range(11)


@inlined
def _product(matrix: Blocks, first_row: int, room: Floats, vector: int) -> Vector:
    """One block's rows, times the vector at that place in `room`."""
    block = np.uint32(first_row // WIDTH)  # unsigned, to spare the checks for a negative index
    even = odd = splat(0.0)  # two sums, so that neither waits long
    for run in range(matrix.starts[block], matrix.starts[block + np.uint32(1)]):
        at, column = 4 * WIDTH * run, vector + matrix.columns[run]
        even = even + load(matrix.values, at) * spread(room, column)
        odd = odd + load(matrix.values, at + WIDTH) * spread(room, column + 1)
        even = even + load(matrix.values, at + 2 * WIDTH) * spread(room, column + 2)
        odd = odd + load(matrix.values, at + 3 * WIDTH) * spread(room, column + 3)
    return even + odd


@inlined
def _ground_lanes(x: float, y: float) -> Vector:
    return load(_UNITS, 0) * splat(x) + load(_UNITS, WIDTH) * splat(y)


@inlined
def begin(coast: Coast, system: System, gauges: Gauges) -> None:
    """Whatever lies between the entries that are set here stays zero."""
    room, row, padded, state, springs = coast.room, coast.row, coast.padded, system.committed, system.springs
    for i in range(system.freedoms.size):
        room[_NEXT * row + i] = system.freedoms[i]["gravity"] - state.restoring[i]
        room[i], room[padded + i], room[2 * padded + i] = 0.0, state.velocity[i], state.acceleration[i]
    store(room, 3 * padded, _ground_lanes(state.ground[0], state.ground[1]))
    room[_MARGIN * row] = -1.0
    for at in range(0, padded, WIDTH):
        store(room, _STANDING * row + at, _product(coast.from_forces, at, room, _NEXT * row))
    for index in range(springs.stiffness.size):
        at, stretch = padded + index, state.spring_deformation[index] - state.spring_slip[index]
        room[_LOWER * row + at], room[_UPPER * row + at] = -springs.push[index] - stretch, springs.pull[index] - stretch
    for index in range(gauges.reading.size):
        at = coast.first_gauge + index
        room[_BASE * row + at], room[_UPPER * row + at] = gauges.reading[index], gauges.limit[index]
        room[_HIGHEST * row + at], room[_LOWEST * row + at] = gauges.highest[index], gauges.lowest[index]
    for at in range(coast.first_gauge, coast.first_gauge + gauges.reading.size, WIDTH):
        store(room, _BASE * row + at, load(room, _BASE * row + at) - _product(coast.observe, at, room, _STATE * row))


@inlined
def _is_within_margin(coast: Coast, state: int) -> bool:
    """Of the last state that was looked at. Then no spring can have yielded, and no gauge have passed its extremes."""
    room, moved = coast.room, splat(0.0)
    for at in range(0, coast.weights.size, WIDTH):
        moved = greater(
            moved, abs(load(room, state + at) - load(room, _ANCHOR * coast.row + at)) * load(coast.weights, at)
        )
    return total(greater(moved - spread(room, _MARGIN * coast.row), splat(0.0))) == 0.0


@inlined
def _look(coast: Coast, state: int) -> bool:
    """Follow the gauges and find the new margin. False if a spring has yielded or a gauge is past its limit."""
    room, row, margin, excess = coast.room, coast.row, splat(np.inf), splat(0.0)
    for at in range(coast.padded, coast.first_gauge, WIDTH):
        stretch = _product(coast.observe, at, room, state)
        slack = lesser(load(room, _UPPER * row + at) - stretch, stretch - load(room, _LOWER * row + at))
        margin = lesser(slack * load(coast.reaches, at), margin)  # which passes over the NaN of an empty row
    if smallest(margin) < 0.0:
        return False
    for at in range(coast.first_gauge, coast.reaches.size, WIDTH):
        reading = load(room, _BASE * row + at) + _product(coast.observe, at, room, state)
        highest, lowest = (
            greater(reading, load(room, _HIGHEST * row + at)),
            lesser(reading, load(room, _LOWEST * row + at)),
        )
        store(room, _HIGHEST * row + at, highest)
        store(room, _LOWEST * row + at, lowest)
        margin = lesser(lesser(highest - reading, reading - lowest) * load(coast.reaches, at), margin)
        excess = greater(excess, abs(reading) - load(room, _UPPER * row + at))
    for at in range(0, coast.weights.size, WIDTH):
        store(room, _ANCHOR * row + at, load(room, state + at))
    room[_MARGIN * row] = smallest(margin)
    return total(excess) == 0.0


@inlined
def step(coast: Coast, taken: int, rate: float, ground_x: float, ground_y: float) -> tuple[bool, float, float]:
    """Whether the step holds, and then the input and viscous powers. The state alternates between two rows."""
    room, row, padded = coast.room, coast.row, coast.padded
    before, after = row * (taken & 1), row * (~taken & 1)
    store(room, before + 3 * padded, _ground_lanes(ground_x, ground_y))
    if not condensed_bed.act(coast.bed, EQUILIBRATE, before, rate):
        return False, 0.0, 0.0
    store(room, after + 3 * padded, load(room, before + 3 * padded))
    input_power = viscous_power = splat(0.0)
    for at in range(0, padded, WIDTH):
        increment = load(room, _STANDING * row + at) + _product(coast.advance, at, room, before)
        velocity = load(room, before + padded + at)
        change = splat(rate) * increment - velocity - velocity
        store(room, after + at, load(room, before + at) + increment)
        store(room, after + padded + at, velocity + change)
        store(room, after + 2 * padded + at, splat(rate) * change - load(room, before + 2 * padded + at))
        loads = load(coast.masses, at) * splat(ground_x) + load(coast.masses, padded + at) * splat(ground_y)
        input_power = input_power - loads * (velocity + change)
    for at in range(0, padded, WIDTH):
        viscous_power = viscous_power + _product(coast.observe, at, room, after) * load(room, after + padded + at)
    return _is_within_margin(coast, after) or _look(coast, after), total(input_power), total(viscous_power)


@inlined
def end(coast: Coast, taken: int, system: System, gauges: Gauges) -> None:
    """Only the motion is committed. An ordinary step must follow, which finds the forces again."""
    room, state, at = coast.room, system.committed, coast.row * (taken % 2)
    for i in range(system.freedoms.size):
        state.displacement[i] += room[at + i]
        state.velocity[i], state.acceleration[i] = room[at + coast.padded + i], room[at + 2 * coast.padded + i]
    for index in range(gauges.reading.size):
        gauges.highest[index] = room[_HIGHEST * coast.row + coast.first_gauge + index]
        gauges.lowest[index] = room[_LOWEST * coast.row + coast.first_gauge + index]
    system.matrices.in_step[0] = False
