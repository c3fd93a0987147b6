"""How much one user may have waiting, and stored."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quota:
    """None is no limit."""

    max_jobs: int | None = None  # unfinished
    max_cases: int | None = None  # still to be solved
    max_storage_mb: int | None = None


UNLIMITED = Quota()
