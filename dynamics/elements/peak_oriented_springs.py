"""Peak-oriented springs, each stretched by any combination of freedoms."""

from typing import NamedTuple

import numpy as np

from compiling.decorators import inlined
from compiling.sparse import add_product, add_transposed_product
from dynamics.arrays import Floats, Structs
from dynamics.elements.state import FrameState, State
from dynamics.materials.peak_oriented import peak_oriented

# Pairs hold the positive side, then the negative one as a positive number.
PEAK_ORIENTED = np.dtype(
    [
        ("stiffness", np.float64),
        ("hardening", np.float64),
        ("softening", np.float64),
        ("strength", np.float64, 2),
        ("cap", np.float64, 2),
        ("residual", np.float64, 2),
    ]
)
MEMORY = 4  # the furthest deformation and the last zero of the force, on each side


class PeakOrientedSprings(NamedTuple):
    kinematics: Structs
    scatter: Structs
    springs: Structs
    tangent: Floats


@inlined
def update(family: PeakOrientedSprings, before: FrameState, trial: FrameState, state: State, blend: float) -> bool:
    for index in range(family.springs.size):
        trial.oriented_deformation[index] = 0.0
    add_product(family.kinematics, state.displacement, trial.oriented_deformation)
    changed = False
    for index in range(family.springs.size):
        spring, deformation = family.springs[index], trial.oriented_deformation[index]
        last, last_force = before.oriented_deformation[index], before.oriented_force[index]
        side = 0 if deformation >= last else 1
        sign, own, other = 1.0 - 2.0 * side, MEMORY * index + 2 * side, MEMORY * index + 2 - 2 * side
        stiffness, memory = spring["stiffness"], before.oriented_memory
        backbone = (
            stiffness,
            spring["strength"][side],
            spring["hardening"],
            spring["cap"][side],
            spring["softening"],
            spring["residual"][side],
        )
        force, tangent, furthest, zero = peak_oriented(
            sign * deformation, sign * last, sign * last_force, memory[own], memory[own + 1], backbone
        )
        trial.oriented_memory[own], trial.oriented_memory[own + 1] = furthest, zero
        trial.oriented_memory[other], trial.oriented_memory[other + 1] = memory[other], memory[other + 1]
        trial.oriented_force[index] = sign * force
        trial.work[0] += 0.5 * (last_force + sign * force) * (deformation - last)
        tangent += blend * (stiffness - tangent)
        changed |= tangent != family.tangent[index]
        family.tangent[index] = tangent
    add_transposed_product(family.kinematics, trial.oriented_force, state.restoring)
    return changed
