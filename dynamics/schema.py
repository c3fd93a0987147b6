"""What every part of a job's description is made of."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from dynamics import names
from dynamics.quantities import in_base_units

Path = tuple[str | int, ...]


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Fault:
    """Something wrong with a job, and where."""

    path: Path
    message: str

    def under(self, *parents: str | int) -> "Fault":
        return Fault((*parents, *self.path), self.message)

    @property
    def place(self) -> str:
        """As a user would write it: models[0].storeys[2].mass."""
        return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in self.path).removeprefix(".")

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.path else self.message


def unknown(path: Path, kind: str, name: str, known: Iterable[str]) -> Fault:
    choices = list(known)
    if nearest := names.nearest(name, choices):
        remedy = f"the nearest is {nearest!r}"
    else:
        remedy = f"choose from {names.listed(choices)}" if choices else "define it first"
    return Fault(path, f"there is no {kind} {name!r}; {remedy}")


class FaultError(Exception):
    """A fault that shows only once work on the job has begun."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(str(fault))
        self.fault = fault


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    return value


def _printable(text: str) -> str:
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise ValueError("must not hold line breaks or other control characters")
    return unicodedata.normalize("NFC", text)


def _not_zero(value: float) -> float:
    if abs(value) < 1e-12:
        raise ValueError("must not be zero")
    return value


def quantity(unit: str) -> BeforeValidator:
    """Lets a field in this unit also take text with any unit of the same dimension."""

    def convert(value: Any) -> Any:
        return in_base_units(value, unit) if isinstance(value, str) else _not_boolean(value)

    return BeforeValidator(convert, json_schema_input_type=float | str)


NUMERIC = BeforeValidator(_not_boolean)
# The outer bounds are far past any structure, and keep products of inputs inside floating point.
Positive = Annotated[float, Field(ge=1e-9, le=1e15), NUMERIC]
Length = Annotated[float, Field(ge=1e-3, le=500), quantity("m")]
Size = Annotated[float, Field(ge=1e-4, le=50), quantity("m")]  # within a section
Coordinate = Annotated[float, Field(ge=-1e5, le=1e5), quantity("m")]
Area = Annotated[float, Field(ge=1e-10, le=1e9), quantity("m2")]
Inertia = Annotated[float, Field(ge=1e-18, le=1e9), quantity("m4")]
Mass = Annotated[float, Field(ge=1e-9, le=1e15), quantity("t")]
MassOrNothing = Annotated[float, Field(ge=0, le=1e15), quantity("t")]
Force = Annotated[float, Field(ge=1e-9, le=1e15), quantity("kN")]
Moment = Annotated[float, Field(ge=1e-9, le=1e15), quantity("kN·m")]
Stiffness = Annotated[float, Field(ge=1e-9, le=1e15), quantity("kN/m")]
Stress = Annotated[float, Field(ge=1e-9, le=1e15), quantity("kPa")]
Density = Annotated[float, Field(ge=1e-9, le=25), quantity("t/m3")]
Duration = Annotated[float, Field(ge=1e-9, le=1e15), quantity("s")]
Factor = Annotated[float, Field(ge=-1e6, le=1e6), NUMERIC, AfterValidator(_not_zero)]
Caveats = Annotated[
    list[Annotated[str, StringConstraints(min_length=1, max_length=1000), AfterValidator(_printable)]],
    Field(max_length=100, description="What its author wants every job to warn of"),
]
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200), AfterValidator(_printable)
]
