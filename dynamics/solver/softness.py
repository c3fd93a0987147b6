"""How much a residual force on each freedom counts, as the energy that it would store.

One over the diagonal serves for ordinary members. But on a rigid part that a soft structure carries, it would let a
force pass that moves the whole structure, and a time history would lose several per cent without a sign.
"""

import numpy as np
from scipy import sparse

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.solver.modes import factored

_MOST_UNDERSTATED = 1e5  # the true flexibility over the one that is used
_PROBES = 12  # they give each flexibility within a factor of two or so


def softness(stiffness: sparse.csr_array) -> Floats:
    """Random loads whose covariance is the stiffness move each freedom with its flexibility for a variance."""
    alone = 1 / stiffness.diagonal()
    try:
        solver = factored(stiffness)
    except CaseError:
        return np.asarray(alone)
    noise = np.random.RandomState(0).normal(size=(alone.size, _PROBES))
    loads = solver.L @ (np.sqrt(np.abs(solver.U.diagonal()))[:, np.newaxis] * noise)
    flexibility = (solver.solve(loads[solver.perm_r]) ** 2).mean(axis=1)
    return np.asarray(np.maximum(alone, flexibility / _MOST_UNDERSTATED))
