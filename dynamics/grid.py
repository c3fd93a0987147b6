"""How a rule says which storeys and bays it is for."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from dynamics.schema import NUMERIC, Name, Spec

StoreyNumber = Annotated[int, Field(ge=1, le=500), NUMERIC]


def _as_range(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _as_grid_names(value: Any) -> Any:
    """One or several, in capitals. A numbered line is read as a number."""
    names = value if isinstance(value, list | tuple) else [value]
    return [str(name).upper() if isinstance(name, str | int) else name for name in names]


_Range = Annotated[
    tuple[StoreyNumber, StoreyNumber], BeforeValidator(_as_range, json_schema_input_type=int | tuple[int, int])
]
GridNames = Annotated[list[Name], BeforeValidator(_as_grid_names, json_schema_input_type=list[str | int] | str | int)]


class ByStorey(Spec):
    storeys: _Range | None = Field(None, description="One storey, or the first and the last; by default all")

    def covers(self, storey: int) -> bool:
        return self.storeys is None or self.storeys[0] <= storey <= self.storeys[1]


class ByBay(ByStorey):
    """It is for the bays that meet all its conditions, and replaces what an earlier rule put there."""

    position: Literal["interior", "perimeter"] | None = None
    along: Literal["x", "y"] | None = None
    lines: GridNames = Field([], max_length=52, description="Grid lines, as in [A, 3]")
    bays: GridNames = Field([], max_length=2000, description="Each by its two grid points, as in A1-B1")

    def names_bays(self) -> bool:
        return bool(self.position or self.along or self.lines or self.bays)
