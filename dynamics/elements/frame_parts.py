"""The families that only some structures have. Without them a system holds None, and compiles to a smaller kernel."""

from typing import NamedTuple

from compiling.decorators import inlined
from compiling.sparse import add_product
from dynamics.arrays import Floats
from dynamics.elements import fibre_members, p_delta, peak_oriented_springs
from dynamics.elements.fibre_members import FibreMembers
from dynamics.elements.p_delta import PDeltas
from dynamics.elements.peak_oriented_springs import PeakOrientedSprings
from dynamics.elements.state import FrameState, State


class FrameParts(NamedTuple):
    members: FibreMembers
    peak_oriented: PeakOrientedSprings
    p_deltas: PDeltas
    committed: FrameState
    trial: FrameState


@inlined
def aim(parts: FrameParts | None, direction: Floats, weight: float) -> None:
    if parts is not None:
        fibre_members.aim(parts.members, parts.trial, direction, weight)


@inlined
def update(parts: FrameParts | None, state: State, length: float, blend: float) -> tuple[bool, float]:
    """Add to the restoring forces. Returns whether a tangent changed, and the error left inside the members."""
    if parts is None:
        return False, 0.0
    parts.trial.work[0] = parts.committed.work[0]
    error = fibre_members.update(parts.members, parts.committed, parts.trial, state, length, blend)
    changed = peak_oriented_springs.update(parts.peak_oriented, parts.committed, parts.trial, state, blend)
    # A static step always has a blend, and its tangent must be exact, since that tells whether the state is stable.
    changed |= (parts.members.members.size > 0) | (length == 0.0) | (blend > 0.0)
    return p_delta.update(parts.p_deltas, parts.committed, parts.trial, state, changed), error


@inlined
def add_tangent(parts: FrameParts | None, matrix: Floats) -> None:
    if parts is not None:
        add_product(parts.members.scatter, parts.members.tangent, matrix)
        add_product(parts.peak_oriented.scatter, parts.peak_oriented.tangent, matrix)
        add_product(parts.p_deltas.scatter, parts.p_deltas.tangent, matrix)
