"""What a report is made of. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass

from api.exports.findings import Line
from dynamics.models.scene import Scene
from dynamics.results import Cell
from workers.tables.charts import Chart

_LONGEST_CELL = 600


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Words:
    text: str
    is_quiet: bool = False


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Drawing:
    scene: Scene
    metres: float  # in the unit of length
    unit: str


Block = Heading | Words | Points | Grid | Charts | Drawing | Line


def figure(value: Cell, digits: int = 4) -> str:
    if not isinstance(value, float):
        text = "" if value is None else str(value)
        return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]} …"
    if value > 1 and float(f"{value:.{digits}g}") == 1:  # a utilisation that fails must not read as 1
        return figure(value, digits + 1)
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 or abs(value) >= 1000 else f"{value:.{digits}g}"
