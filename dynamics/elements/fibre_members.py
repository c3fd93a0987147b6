"""Force-based fibre members.

A member does not iterate by itself. Its sections' deformations are unknowns of the structure's own Newton iteration,
condensed out member by member (Neuenhofer and Filippou 1997), so each iteration visits each fibre once. What its
sections still lack of equilibrium counts towards the structure's error.
"""

from typing import NamedTuple

from compiling.decorators import inlined, outlined
from compiling.sparse import add_product, add_transposed_product
from dynamics.arrays import Floats, Structs
from dynamics.elements import fibre_sections
from dynamics.elements.fibre_layout import BASICS, DIRECTION, FLEXIBILITY, FORCE, LANES
from dynamics.elements.fibre_sections import FibreSections
from dynamics.elements.state import FrameState, State

Triple = tuple[float, float, float]
# Of the sections' energy. A loaded member whose ends are held leaves the structure none to measure its error by.
_ROUNDING = 1e-20


class FibreMembers(NamedTuple):
    kinematics: Structs
    scatter: Structs
    members: Structs
    points: Structs
    sections: FibreSections
    tangent: Floats  # BASICS² for each member
    basic: Floats  # room for BASICS numbers for each member


@inlined
def _unbalanced(lanes: Floats, at: int, xi: float, forces: Floats, load: Floats, weight: float) -> Triple:
    """What equilibrium asks of a section, less what it gives."""
    bulge = weight * xi * (1.0 - xi)
    return (
        forces[0] + weight * load[0] * (0.5 - xi) - lanes[at + FORCE],
        (xi - 1.0) * forces[1] + xi * forces[2] + bulge * load[1] - lanes[at + FORCE + LANES],
        (xi - 1.0) * forces[3] + xi * forces[4] + bulge * load[2] - lanes[at + FORCE + 2 * LANES],
    )


@inlined
def _flexibility(lanes: Floats, at: int) -> tuple[float, float, float, float, float, float]:
    at += FLEXIBILITY
    return (
        lanes[at],
        lanes[at + LANES],
        lanes[at + 2 * LANES],
        lanes[at + 3 * LANES],
        lanes[at + 4 * LANES],
        lanes[at + 5 * LANES],
    )


@inlined
def _flexed(lanes: Floats, at: int, force: Triple) -> Triple:
    a, b, c, d, e, f = _flexibility(lanes, at)
    return (
        a * force[0] + b * force[1] + c * force[2],
        b * force[0] + d * force[1] + e * force[2],
        c * force[0] + e * force[1] + f * force[2],
    )


@inlined
def _add_flexibility(matrix: Floats, lanes: Floats, at: int, xi: float, weight: float) -> None:
    """The upper triangle."""
    a, b, c, d, e, f = _flexibility(lanes, at)
    shapes = xi - 1.0, xi
    matrix[0] += weight * a
    for i in range(2):
        matrix[1 + i] += weight * shapes[i] * b
        matrix[3 + i] += weight * shapes[i] * c
        for j in range(2):
            both = weight * shapes[i] * shapes[j]
            matrix[BASICS * (1 + i) + 3 + j] += both * e
            if j >= i:
                matrix[BASICS * (1 + i) + 1 + j] += both * d
                matrix[BASICS * (3 + i) + 3 + j] += both * f


@inlined
def _invert(matrix: Floats, active: Floats) -> None:
    """In place, from the upper triangle, by symmetric sweeps. Released forces get rows and columns of zeros."""
    for p in range(BASICS):
        pivot = 1.0 / matrix[(BASICS + 1) * p] if active[p] else 0.0
        for i in range(BASICS):
            share = matrix[BASICS * min(i, p) + max(i, p)] * pivot
            for j in range(i, BASICS):
                if i != p and j != p:
                    matrix[BASICS * i + j] -= share * matrix[BASICS * min(j, p) + max(j, p)]
        for i in range(BASICS):
            matrix[BASICS * min(i, p) + max(i, p)] *= pivot
        matrix[(BASICS + 1) * p] = -pivot
    for i in range(BASICS):
        for j in range(i, BASICS):
            matrix[BASICS * j + i] = matrix[BASICS * i + j] = -matrix[BASICS * i + j]


@inlined
def _add_times(matrix: Floats, vector: Floats, start: Floats, out: Floats) -> None:
    """out = start + matrix·vector; `out` may be either of them."""
    a, b, c, d, e = vector[0], vector[1], vector[2], vector[3], vector[4]
    for i in range(BASICS):
        row = BASICS * i
        out[i] = (
            start[i]
            + matrix[row] * a
            + matrix[row + 1] * b
            + matrix[row + 2] * c
            + matrix[row + 3] * d
            + matrix[row + 4] * e
        )


@outlined
def aim(family: FibreMembers, trial: FrameState, direction: Floats, weight: float) -> None:
    """How the sections deform if the freedoms move along `direction`."""
    lanes = family.sections.lanes
    for index in range(family.basic.size):
        family.basic[index] = 0.0
    add_product(family.kinematics, direction, family.basic)
    for index in range(family.members.size):
        member, forces = family.members[index], family.basic[BASICS * index :]
        _add_times(family.tangent[BASICS**2 * index :], forces, trial.member_force[BASICS * index :], forces)
        for place in range(member["first"], member["stop"]):
            at, xi = family.points[place]["lane"], family.points[place]["xi"]
            change = _flexed(lanes, at, _unbalanced(lanes, at, xi, forces, member["load"], weight))
            for row in range(3):
                lanes[at + DIRECTION + row * LANES] = change[row]


@outlined
def update(
    family: FibreMembers, before: FrameState, trial: FrameState, state: State, length: float, blend: float
) -> float:
    """Move the sections `length` along their direction. Returns their unbalanced forces, as an energy."""
    lanes, deformations, weight = family.sections.lanes, trial.section, state.load[0]
    if length:
        for place in range(family.points.size):
            point = family.points[place]
            for row in range(3):
                deformations[point["deformation"] + row * LANES] += (
                    length * lanes[point["lane"] + DIRECTION + row * LANES]
                )
    fibre_sections.update(family.sections, deformations, before.fibre, trial.fibre, blend)
    for index in range(family.basic.size):
        trial.member_deformation[index] = trial.member_force[index] = 0.0
    add_product(family.kinematics, state.displacement, trial.member_deformation)

    error = work = 0.0
    for index in range(family.members.size):
        member, matrix = family.members[index], family.tangent[BASICS**2 * index :]
        forces, basic = trial.member_force[BASICS * index :], trial.member_deformation[BASICS * index :]
        for i in range(BASICS**2):
            matrix[i] = 0.0
        # What is left of the member's deformations once its sections, with the end forces at zero, have had theirs.
        axial, y1, y2, z1, z2 = basic[0], basic[1], basic[2], basic[3], basic[4]
        for place in range(member["first"], member["stop"]):
            point = family.points[place]
            at, own, xi, share = point["lane"], point["deformation"], point["xi"], point["weight"]
            freed = _flexed(lanes, at, _unbalanced(lanes, at, xi, forces, member["load"], weight))
            about_y, about_z = (
                share * (deformations[own + LANES] + freed[1]),
                share * (deformations[own + 2 * LANES] + freed[2]),
            )
            axial -= share * (deformations[own] + freed[0])
            y1, y2, z1, z2 = y1 - (xi - 1.0) * about_y, y2 - xi * about_y, z1 - (xi - 1.0) * about_z, z2 - xi * about_z
            _add_flexibility(matrix, lanes, at, xi, share)
        _invert(matrix, member["active"])
        left = family.basic
        left[0], left[1], left[2], left[3], left[4] = axial, y1, y2, z1, z2
        _add_times(matrix, left, forces, forces)
        for place in range(member["first"], member["stop"]):
            point = family.points[place]
            lacking = _unbalanced(lanes, point["lane"], point["xi"], forces, member["load"], weight)
            for row in range(3):
                held = lanes[point["lane"] + FORCE + row * LANES]
                error += point["weight"] * member["softness"][row] * (lacking[row] ** 2 - _ROUNDING * held**2)
    for index in range(family.basic.size):
        moved = trial.member_deformation[index] - before.member_deformation[index]
        work += 0.5 * (before.member_force[index] + trial.member_force[index]) * moved
    trial.work[0] += work
    add_transposed_product(family.kinematics, trial.member_force, state.restoring)
    return error
