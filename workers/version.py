"""The solver's version: a digest of all that decides a number, so that no upgrade leaves a stale result in use."""

import hashlib
from importlib.metadata import version

from compiling.source_digest import source_digest

LIBRARIES = {name: version(name) for name in ("numpy", "scipy", "numba", "llvmlite")}
# Planning processes and scales the records, and the queue and the store hand them over and round the results.
_SOURCE = source_digest(
    "compiling", "records", "dynamics", "workers/jobs", "workers/findings", "workers/queue", "workers/store"
)
SOLVER_VERSION = hashlib.sha256(repr((_SOURCE, LIBRARIES)).encode()).hexdigest()[:12]
