"""How an analysis says what is worth drawing from its tables. The page, the report and the workbook all draw these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from dynamics.results import Cell

Merge = Callable[[list[float]], float]


@dataclass(frozen=True)
class Layer:
    """A line, or a set of bars, for each value of `by`."""

    table: str
    x: str
    y: str
    by: tuple[str, ...] = ("foundation",)
    where: Mapping[str, Cell] = field(default_factory=dict)
    name: str = ""
    merge: Merge | None = None  # makes one point of the x that share a y
    faint: bool = False
    markers: bool = False
    dots: bool = False  # each record's own point, beside the medians


@dataclass(frozen=True)
class Picture:
    title: str
    x_label: str
    y_label: str
    layers: Sequence[Layer]
    bars: bool = False
    log_x: bool = False
    every_model: bool = False  # and not only the one that is chosen
    needs_models: bool = False  # more than one
    one_for_each: str | None = None  # value of this column
    limit: float | None = None  # on the y axis; past it a check fails


def bars(table: str, y: str, label: str, where: Mapping[str, Cell] | None = None, note: str = "") -> Picture:
    return Picture(label + note, "Foundation", label, [Layer(table, "foundation", y, (), where or {})], bars=True)


def medians(quantity: str, label: str) -> Picture:
    layers = [
        Layer("summary", "foundation", "median", (), {"quantity": quantity}),
        Layer("cases", "foundation", quantity, (), dots=True),
    ]
    return Picture(f"{label}, median", "Foundation", label, layers, bars=True)


def by_model(table: str, y: str, label: str, where: Mapping[str, Cell] | None = None, note: str = "") -> Picture:
    layers = [Layer(table, "model", y, where=where or {})]
    return Picture(f"{label}{note}, by model", "Model", label, layers, bars=True, every_model=True, needs_models=True)


def up_the_height(title: str, column: str, label: str, merge: Merge | None = None, *, dots: bool = False) -> Picture:
    line = Layer("storeys", column, "elevation_m", merge=merge, markers=True)
    return Picture(title, label, "Height, m", [line, *[Layer("storeys", column, "elevation_m", dots=True)] * dots])
