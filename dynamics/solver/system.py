"""A structure as the kernels see it: flat arrays in equation order."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dynamics.arrays import Floats, Indices, Structs
from dynamics.elements.beds import Beds
from dynamics.elements.family import Families
from dynamics.elements.springs import Springs
from dynamics.elements.state import State

FREEDOM = np.dtype(
    [
        ("mass", np.float64),
        ("mass_x", np.float64),  # the mass, where this freedom lies along x
        ("mass_y", np.float64),
        ("mass_z", np.float64),
        ("load", np.float64),  # in the step under way
        ("gravity", np.float64),  # the load that stands throughout
        ("stiffness", np.float64),  # diagonal of the linear stiffness
        ("damping", np.float64),  # diagonal of the damping
        ("scale", np.float64),  # from a squared displacement to the energy of the force that its rounding goes by
        ("inverse_scale", np.float64),  # from a squared force to an energy, which makes forces and moments comparable
    ],
    align=True,
)

# An off-diagonal pair of the linear stiffness and the damping.
COUPLING = np.dtype(
    [("row", np.uint32), ("column", np.uint32), ("stiffness", np.float64), ("damping", np.float64)], align=True
)


class Matrices(NamedTuple):
    """All in one skyline."""

    start: Indices
    mass: Floats
    damping: Floats
    linear: Floats  # the stiffness that never changes, with P-Δ
    factors: Floats
    factored_rate: Floats  # one entry: the 2/dt that `factors` holds the tangent for, or NaN
    in_step: NDArray[np.bool_]  # one entry: whether the trial state and the tangents are those of the committed state


class Control(NamedTuple):
    """A pushover's step: the factor on `pattern` is whatever brings weights·u to `target`."""

    pattern: Floats
    weights: Floats
    target: Floats  # one entry
    spare: Floats
    response: Floats  # to the pattern alone


class System(NamedTuple):
    freedoms: Structs
    couplings: Structs
    matrices: Matrices
    springs: Springs
    beds: Beds
    families: Families
    committed: State
    trial: State
    increment: Floats
    residual: Floats
    direction: Floats
    control: Control
    tolerance: float
    static_tolerance: float
