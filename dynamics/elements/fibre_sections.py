"""Fibre sections, in blocks of LANES of one kind, so that the same fibre of each is updated by one vector loop.

A fibre at (y, z) strains by ε + z·κy − y·κz. Every array holds rows of LANES numbers at fixed distances, which lets
the compiler see that they do not overlap.
"""

from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined, outlined
from dynamics.arrays import Floats, Structs
from dynamics.elements.fibre_layout import BILINEAR, CONCRETE, FLEXIBILITY, FORCE, LANES, ROWS
from dynamics.materials.bilinear import bilinear
from dynamics.materials.concrete import concrete
from dynamics.materials.menegotto_pinto import HISTORY_SIZE, menegotto_pinto

# A section that has yielded through keeps this share of its first stiffness in the tangent, so that it can be inverted.
_LEAST_BLEND = 1e-6


class FibreSections(NamedTuple):
    blocks: Structs
    fibres: Structs
    lanes: Floats  # ROWS rows for each block
    scratch: Floats  # three rows of deformations, then nine of sums


@inlined
def _strain(scratch: Floats, lane: int, y: float, z: float) -> float:
    return float(scratch[lane] + z * scratch[LANES + lane] - y * scratch[2 * LANES + lane])


@inlined
def _add(scratch: Floats, lane: int, y: float, z: float, force: float, stiffness: float) -> None:
    scratch[3 * LANES + lane] += force
    scratch[4 * LANES + lane] += force * z
    scratch[5 * LANES + lane] -= force * y
    scratch[6 * LANES + lane] += stiffness
    scratch[7 * LANES + lane] += stiffness * z
    scratch[8 * LANES + lane] -= stiffness * y
    scratch[9 * LANES + lane] += stiffness * (z * z)
    scratch[10 * LANES + lane] -= stiffness * (y * z)
    scratch[11 * LANES + lane] += stiffness * (y * y)


@inlined
def _steel(
    scratch: Floats, before: Floats, trial: Floats, y: float, z: float, area: float, law: tuple[float, float, float]
) -> None:
    for i in range(LANES):
        past = (
            before[i],
            before[LANES + i],
            before[2 * LANES + i],
            before[3 * LANES + i],
            before[4 * LANES + i],
            before[5 * LANES + i],
            before[6 * LANES + i],
        )
        stress, tangent, history = menegotto_pinto(_strain(scratch, i, y, z), past, law[0], law[1], law[2])
        trial[i], trial[LANES + i], trial[2 * LANES + i], trial[3 * LANES + i] = history[:4]
        trial[4 * LANES + i], trial[5 * LANES + i], trial[6 * LANES + i] = history[4:]
        _add(scratch, i, y, z, area * stress, area * tangent)


@inlined
def _invert(scratch: Floats, initial: Floats, blend: float, out: Floats) -> None:
    keep = 1.0 - blend
    firsts = (
        blend * initial[0],
        blend * initial[1],
        blend * initial[2],
        blend * initial[3],
        blend * initial[4],
        blend * initial[5],
    )
    for i in range(LANES):
        a, b, c = (
            keep * scratch[6 * LANES + i] + firsts[0],
            keep * scratch[7 * LANES + i] + firsts[1],
            keep * scratch[8 * LANES + i] + firsts[2],
        )
        d, e, f = (
            keep * scratch[9 * LANES + i] + firsts[3],
            keep * scratch[10 * LANES + i] + firsts[4],
            keep * scratch[11 * LANES + i] + firsts[5],
        )
        minors = d * f - e * e, c * e - b * f, b * e - c * d
        scale = 1.0 / (a * minors[0] + b * minors[1] + c * minors[2])
        for row in range(3):
            out[FORCE + row * LANES + i] = scratch[(3 + row) * LANES + i]
            out[FLEXIBILITY + row * LANES + i] = minors[row] * scale
        out[FLEXIBILITY + 3 * LANES + i] = (a * f - c * c) * scale
        out[FLEXIBILITY + 4 * LANES + i] = (b * c - a * e) * scale
        out[FLEXIBILITY + 5 * LANES + i] = (a * d - b * b) * scale


@outlined
def update(family: FibreSections, deformations: Floats, committed: Floats, trial: Floats, blend: float) -> None:
    """Each section's forces and flexibility, from its deformations and its fibres' committed state."""
    scratch, at = family.scratch, 0
    for index in range(family.blocks.size):
        block, own = family.blocks[index], deformations[3 * LANES * index :]
        for i in range(3 * LANES):
            scratch[i] = own[i]
        for i in range(3 * LANES, 12 * LANES):
            scratch[i] = 0.0
        for row in range(block["first"], block["stop"]):
            fibre, before, after = family.fibres[row], committed[at:], trial[at:]
            y, z, area, law = fibre["y"], fibre["z"], fibre["area"], fibre["law"]
            first, second, third, fourth = law[0], law[1], law[2], law[3]
            if fibre["kind"] == CONCRETE:
                for i in range(LANES):
                    stress, tangent, after[i] = concrete(
                        _strain(scratch, i, y, z), before[i], first, second, third, fourth
                    )
                    _add(scratch, i, y, z, area * stress, area * tangent)
                at += LANES
            elif fibre["kind"] == BILINEAR:
                for i in range(LANES):
                    stress, tangent, after[i] = bilinear(
                        _strain(scratch, i, y, z), before[i], first, second, third, third
                    )
                    _add(scratch, i, y, z, area * stress, area * tangent)
                at += LANES
            else:
                _steel(scratch, before, after, y, z, area, (first, second, third))
                at += HISTORY_SIZE * LANES
        _invert(scratch, block["initial"], max(blend, _LEAST_BLEND), family.lanes[np.uint64(ROWS * LANES * index) :])
