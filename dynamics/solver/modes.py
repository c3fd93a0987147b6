"""An assembly at its initial stiffness: its modes and mechanisms."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.solver.assembly import Assembly, Axis

_LARGEST_DENSE = 600  # freedoms with mass
_SPARE_MODES = 6
# A motion whose energy is this share of what its freedoms would store one by one is lost in rounding.
_MECHANISM = 1e-14


def factored(matrix: sparse.csr_array) -> linalg.SuperLU:
    try:
        return linalg.splu(sparse.csc_array(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0)
    except RuntimeError:
        raise CaseError(
            "the structure is a mechanism, or its stiffnesses differ too widely; check their units"
        ) from None


def mechanism(assembly: Assembly) -> str | None:
    """The label of the freedom that moves most in a motion that nothing resists."""
    stiffness = assembly.initial.sparse(assembly.size)
    diagonal = stiffness.diagonal()
    if not diagonal.all():
        return assembly.freedoms[int(diagonal.argmin())].label
    roots = sparse.diags_array(diagonal**-0.5)
    scaled = roots @ stiffness @ roots
    solver, motion = (
        factored(scaled + 1e-13 * sparse.eye_array(assembly.size)),
        np.random.RandomState(0).normal(size=assembly.size),
    )
    for _ in range(6):
        motion = solver.solve(motion)
        motion /= np.linalg.norm(motion)
    return assembly.freedoms[int(np.abs(motion).argmax())].label if motion @ (scaled @ motion) < _MECHANISM else None


@dataclass(frozen=True)
class Modes:
    periods: Floats  # longest first
    shapes: Floats  # a column each, of unit modal mass
    participation: dict[Axis, Floats]  # its square is the effective mass


def _untangle(periods: Floats, shapes: Floats, shaken: Floats) -> None:
    """Modes of one period mix arbitrarily; turn them so that the first takes all of x and the next all of y."""
    starts = np.flatnonzero(np.diff(periods, prepend=np.inf) < -1e-7 * periods)
    for group in np.split(np.arange(periods.size), starts[1:]):
        if group.size > 1:
            shapes[:, group] = shapes[:, group] @ np.linalg.qr(shapes[:, group].T @ shaken, mode="complete")[0]


def find_modes(assembly: Assembly, count: int, stiffness: sparse.csr_array | None = None) -> Modes:
    """Up to `count`, by default at the initial stiffness. Working with flexibility lets freedoms be massless."""
    masses = assembly.masses()
    massive = np.flatnonzero(masses)
    if not massive.size:
        raise CaseError("nothing that can move has mass; give masses or mass_from")
    solver = factored(assembly.initial.sparse(assembly.size) if stiffness is None else stiffness)
    roots = sparse.csr_array(
        (np.sqrt(masses[massive]), (massive, np.arange(massive.size))), shape=(assembly.size, massive.size)
    )
    if massive.size <= max(_LARGEST_DENSE, 2 * (count + _SPARE_MODES)):
        values, vectors = np.linalg.eigh(roots.T @ solver.solve(roots.toarray()))
    else:
        flexibility = linalg.LinearOperator(
            (massive.size,) * 2, lambda vector: roots.T @ solver.solve(roots @ vector), dtype=float
        )
        values, vectors = linalg.eigsh(
            flexibility, count + _SPARE_MODES, v0=np.random.RandomState(0).normal(size=massive.size)
        )
    kept = np.argsort(-values)[: count + _SPARE_MODES]
    kept = kept[values[kept] > 1e-15 * values.max()]
    periods, shapes = 2 * np.pi * np.sqrt(values[kept]), solver.solve(roots @ vectors[:, kept]) / values[kept]
    shaken = np.transpose([assembly.masses("x"), assembly.masses("y")])
    _untangle(periods, shapes, shaken)
    along = shapes.T @ shaken
    signs = np.where(along[np.arange(kept.size), np.abs(along).argmax(axis=1)] < 0, -1.0, 1.0)
    along = (along * signs[:, np.newaxis])[:count]
    return Modes(periods[:count], (shapes * signs)[:, :count], {"x": along[:, 0], "y": along[:, 1]})
