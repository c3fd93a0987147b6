"""The elastic moment of lateral-torsional buckling: between forks, and of a cantilever."""

import math

import numpy as np

from dynamics.arrays import Floats
from dynamics.codes.finding import Values
from dynamics.codes.span import DIAGRAM, SIMPSON, quarter_points

_TERMS, _ROUNDS = 7, 5


def moment_gradient_factor(moments: Floats) -> Values:
    """C1 by Serna, López, Puente and Yong (2006), from states × places."""
    peak, (_, first, middle, last, _) = np.abs(moments).max(axis=1) + 1e-30, quarter_points(moments)
    return np.minimum(np.sqrt(35 / (1 + (9 * first**2 + 16 * middle**2 + 9 * last**2) / peak**2)), 2.5)


def free_moment(moments: Floats) -> Floats:
    """wL²/8 of the uniform load that works as much on a half sine of twist as the loads behind states × DIAGRAM."""
    return np.asarray(np.abs(moments @ (SIMPSON * np.cos(2 * math.pi * DIAGRAM))) * math.pi**2 / 2)


def critical_moment(
    bending_z: Values, torsion: Values, warping: Values, length: float, c1: Values = 1.0, lever: Values = 0.0
) -> Values:
    """Between forks, from EIz, GJ and EIw. `lever` is C2 times the load's height over the shear centre."""
    euler = math.pi**2 * bending_z / length**2
    return c1 * euler * (np.sqrt(warping / bending_z + torsion / euler + lever**2) - lever)


def cantilever_factor(
    moments: Floats,
    bending_z: Floats,
    torsion: Floats,
    warping: Floats,
    length: float,
    height: float,
    *,
    built_in: bool,
) -> Floats:
    """The factor on each state's loads that tips it over, by Ritz's method on the twist.

    The arrays run over DIAGRAM from the root, which cannot twist, nor warp if it is `built_in`. The loads act `height`
    from the shear centre, on the side where they do harm.
    """
    powers, xi = np.arange(_TERMS) + (2 if built_in and warping.any() else 1), DIAGRAM[:, np.newaxis]
    twist, rate = xi**powers, powers * xi ** (powers - 1) / length
    curve = powers * (powers - 1) * xi ** np.maximum(powers - 2, 0) / length**2

    def products(first: Floats, second: Floats) -> Floats:
        return np.asarray(np.einsum("p,pa,pb->pab", SIMPSON * length, first, second))

    energy = np.tensordot(warping, products(curve, curve), 1) + np.tensordot(torsion, products(rate, rate), 1)
    unit = np.linalg.inv(np.linalg.cholesky(energy))
    # By parts, the loads' work Σ Q·φ² is ∫ (M − M_tip)·(φ²)″.
    by_parts = 2 * products(rate, rate) + products(twist, curve) + products(curve, twist)
    sheared = moments - moments[:, -1:]
    sense = np.sign(np.take_along_axis(sheared, np.abs(sheared).argmax(axis=1, keepdims=True), 1))
    lowered = np.tensordot(height * sense * sheared, unit @ by_parts @ unit.T, 1)
    bent = np.tensordot(moments**2 / bending_z, unit @ products(twist, twist) @ unit.T, 1)
    inverse = np.sqrt(np.trace(bent, axis1=1, axis2=2)) + 1e-30
    for _ in range(_ROUNDS):
        shape = np.linalg.eigh(lowered + bent / inverse[:, np.newaxis, np.newaxis])[1][..., -1]
        linear, square = (np.einsum("sa,sab,sb->s", shape, matrix, shape) for matrix in (lowered, bent))
        inverse = (linear + np.sqrt(linear**2 + 4 * square)) / 2 + 1e-30
    return np.asarray(1 / inverse)
