"""P-Δ of members: the axial force N, leaning by Δ over the length L, pushes sideways with N·Δ/L."""

from typing import NamedTuple

from compiling.decorators import inlined
from compiling.sparse import add_product, add_transposed_product
from dynamics.arrays import Floats, Structs
from dynamics.elements.state import FrameState, State

# The tangent may lag by this share, which spares an elastic frame most factorisations.
_LAG = 0.02


class PDeltas(NamedTuple):
    kinematics: Structs  # terms of Δ from the displacements
    scatter: Structs
    leaning_terms: Structs  # terms of N/L from the flat state
    leaning: Floats
    tangent: Floats


@inlined
def update(family: PDeltas, before: FrameState, trial: FrameState, state: State, exact: bool) -> bool:
    """After the members, whose axial forces it reads. `exact` brings the tangent up to date."""
    for index in range(family.leaning.size):
        family.leaning[index] = trial.sway_offset[index] = 0.0
    add_product(family.leaning_terms, state.flat, family.leaning)
    add_product(family.kinematics, state.displacement, trial.sway_offset)
    work = largest = lag = 0.0
    for index in range(family.leaning.size):
        leaning, offset = family.leaning[index], trial.sway_offset[index]
        trial.sway_force[index] = leaning * offset
        work += 0.5 * (before.sway_force[index] + leaning * offset) * (offset - before.sway_offset[index])
        largest, lag = max(largest, abs(leaning)), max(lag, abs(leaning - family.tangent[index]))
    trial.work[0] += work
    add_transposed_product(family.kinematics, trial.sway_force, state.restoring)
    if not (exact or lag > _LAG * largest):
        return False
    for index in range(family.leaning.size):
        family.tangent[index] = family.leaning[index]
    return True
