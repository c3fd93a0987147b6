"""What a clause says of a demand."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.schema import NUMERIC, Stress, quantity

Values = Any  # a number, or an array with an axis for states and perhaps one for places along a member
MPA = 1000.0
Coefficient = Annotated[float, Field(ge=0.01, le=10), NUMERIC]
PartialFactor = Annotated[float, Field(ge=1, le=5), NUMERIC]
Share = Annotated[float, Field(ge=0.05, le=1), NUMERIC]
# The lower bounds catch a figure that was meant in MPa.
Strength = Annotated[Stress, Field(ge=100, le=3e6)]
SteelStrength = Annotated[Stress, Field(ge=1e5, le=3e6)]
Thickness = Annotated[float, Field(ge=1e-3, le=3), quantity("m")]


@dataclass(frozen=True)
class Finding:
    code: str
    clause: str
    check: str
    demand: Values
    capacity: Values = 1.0
    unit: str = ""
    note: str = ""
    outside: Values = False  # where the clause does not apply
    reason: str = ""  # why it does not
    is_lower_bound: bool = False  # outside, the truth can only be worse, so a figure over 1 still fails
    is_brittle: bool = False  # it fails without warning
    is_verdict: bool = True  # or only for information

    @property
    def utilisation(self) -> Floats:
        return np.asarray(self.demand / np.maximum(self.capacity, 1e-12), dtype=float)


def unchecked(code: str, clause: str, reason: str) -> Finding:
    return Finding(code, clause, "all", 0.0, outside=True, reason=reason)


def least(*values: ArrayLike) -> Floats:
    return np.asarray(np.min(np.broadcast_arrays(*values), axis=0))


def greatest(*values: ArrayLike) -> Floats:
    return np.asarray(np.max(np.broadcast_arrays(*values), axis=0))
