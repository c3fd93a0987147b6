"""A file's layout as its user states it, for a file that is not read by itself."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from records.errors import RecordError
from records.limits import MAX_CHANNELS, MAX_SAMPLES

Column = Annotated[int, Field(ge=1, le=10_000)]


class Layout(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    skip_lines: int | None = Field(None, ge=0, le=MAX_SAMPLES, description="How many lines stand above the samples")
    last_line: int | None = Field(None, ge=1, le=MAX_SAMPLES, description="Of the samples, if more follows them")
    columns: list[Column] | None = Field(
        None, min_length=1, max_length=MAX_CHANNELS, description="Of acceleration, counted from 1, such as 2,3"
    )
    time_column: Column | None = Field(None, description="Of times in seconds, counted from 1")
    across: bool = Field(False, description="The values of each line are successive samples of one series")
    field_width: int | None = Field(None, ge=1, le=100, description="Characters for each value, where they touch")
    factor: float | None = Field(None, ge=1e-12, le=1e12, description="The numbers times this are in the units")

    @field_validator("columns", mode="before")
    @classmethod
    def _as_list(cls, given: Any) -> Any:
        if isinstance(given, str):
            return re.findall(r"[^\s,;\[\]]+", given)
        return [given] if isinstance(given, int) else given

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        columns = [*(self.columns or ()), *filter(None, [self.time_column])]
        if len(set(columns)) < len(columns):
            raise ValueError("names a column twice among columns and time_column")
        if self.last_line and self.last_line <= (self.skip_lines or 0):
            raise ValueError("has a last_line among the skipped ones; it is counted from the top of the file")
        return self

    @classmethod
    def of(cls, given: "Layout | Mapping[str, Any] | None") -> "Layout":
        """Raises RecordError."""
        try:
            return cls.model_validate(given or {})
        except ValidationError as error:
            fault = error.errors()[0]
            known = f"is not one of {', '.join(Layout.model_fields)}"
            reason = known if fault["type"] == "extra_forbidden" else fault["msg"].removeprefix("Value error, ")
            raise RecordError(f"layout{''.join(f'.{name}' for name in fault['loc'][:1])}: {reason}") from None

    @property
    def names_columns(self) -> bool:
        return bool(self.columns or self.time_column or self.across or self.field_width)

    @property
    def places_samples(self) -> bool:
        return self.names_columns or self.skip_lines is not None or self.last_line is not None

    def form_fields(self) -> dict[str, str]:
        return {name: str(value) for name, value in self.model_dump(exclude_defaults=True).items()}
