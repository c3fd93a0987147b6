"""A job's pictures as series of numbers, gathered from its tables as they stream by."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from dynamics.analyses.shared.pictures import Layer, Picture
from dynamics.results import Cell
from workers.tables.table import Row, Table

_MOST_ROWS = 400_000  # kept for one layer; past that its picture is left out
_MOST_POINTS, _MOST_SERIES, _MOST_OF_A_KIND = 3000, 24, 6
_MOST_DOTS = 3000  # of a layer; past that the medians stand alone
_CHOSEN = ("model", "scale")
Point = tuple[Any, Any]


@dataclass
class Series:
    name: str
    x: list[Any]
    y: list[float]
    faint: bool = False
    markers: bool = False


@dataclass
class Chart:
    title: str
    x_label: str
    y_label: str
    bars: bool = False
    log_x: bool = False
    series: list[Series] = field(default_factory=list)
    limit: float | None = None
    dots: list[Series] = field(default_factory=list)  # each record's own points, by the series that they lie beside


def thinned(values: Sequence[float]) -> list[int]:
    """The places to draw of a long line: the least and the greatest of each stretch, so that no peak is lost."""
    step = math.ceil(2 * len(values) / _MOST_POINTS)
    if step <= 2:
        return list(range(len(values)))
    stretches = (range(first, min(first + step, len(values))) for first in range(0, len(values), step))
    return sorted({pick(stretch, key=values.__getitem__) for stretch in stretches for pick in (min, max)})


def _series(name: str, layer: Layer, points: list[Point]) -> Series:
    if layer.merge:
        by_y: dict[float, list[float]] = defaultdict(list)
        for x, y in points:
            by_y[y].append(x)
        points = [(layer.merge(own), y) for y, own in by_y.items()]
    kept = [points[place] for place in thinned([point[1] for point in points])]
    return Series(name, [point[0] for point in kept], [point[1] for point in kept], layer.faint, layer.markers)


class ChartMaker:
    """For one model and one scale; by default the first that it meets."""

    def __init__(self, pictures: Iterable[Picture], model: str | None = None, scale: float | None = None) -> None:
        self._pictures = list(pictures)
        self.chosen: dict[str, Cell] = {"model": model, "scale": scale}
        self.leaves_out_collapses = False  # whether the statistics that are drawn do
        # By picture, the value that splits it, layer, and series.
        self._points: dict[tuple[int, Cell, int, str], list[Point]] = defaultdict(list)
        self._counts: dict[tuple[int, int], int] = defaultdict(int)

    def tables_needed(self) -> set[str]:
        return {layer.table for picture in self._pictures for layer in picture.layers}

    def _unchosen(self, cells: dict[str, Cell]) -> set[str]:
        """The keys by which the row is not the chosen one."""
        for key in _CHOSEN:
            self.chosen[key] = cells.get(key) if self.chosen[key] is None else self.chosen[key]
        return {key for key in _CHOSEN if cells.get(key) not in (None, self.chosen[key])}

    def _take(self, index: int, place: int, cells: dict[str, Cell]) -> None:
        picture = self._pictures[index]
        layer = picture.layers[place]
        x, y = cells.get(layer.x), cells.get(layer.y)
        if (
            x is None
            or y is None
            or (picture.log_x and not x)
            or any(cells[key] != value for key, value in layer.where.items())
        ):
            return
        self._counts[index, place] += 1
        if self._counts[index, place] <= (_MOST_DOTS if layer.dots else _MOST_ROWS):
            parts = [f"mode {cells[key]}" if key == "mode" else str(cells[key]) for key in layer.by]
            name = ", ".join([*parts, *[layer.name] * bool(layer.name)])
            self._points[index, cells.get(picture.one_for_each or ""), place, name].append((x, y))

    def _watch(self, table: Table) -> Iterator[Sequence[Row]]:
        layers = [
            (index, place)
            for index, picture in enumerate(self._pictures)
            for place, layer in enumerate(picture.layers)
            if layer.table == table.name
        ]
        for rows in table.pages:
            for cells in (dict(zip(table.columns, row, strict=True)) for row in rows) if layers else ():
                unchosen = self._unchosen(cells)
                if not unchosen and cells.get("collapsed"):
                    self.leaves_out_collapses = True
                for index, place in layers:
                    if not unchosen or (unchosen == {"model"} and self._pictures[index].every_model):
                        self._take(index, place, cells)
            yield rows

    def watching(self, table: Table) -> Table:
        """The same table; what is read from it goes into the charts."""
        return Table(table.name, table.columns, self._watch(table))

    def charts(self) -> list[Chart]:
        too_long = {
            index
            for (index, place), count in self._counts.items()
            if count > _MOST_ROWS and not self._pictures[index].layers[place].dots
        }
        found: dict[int, dict[Cell, Chart]] = defaultdict(dict)
        for (index, part, place, name), points in sorted(self._points.items(), key=lambda item: item[0][::2]):
            picture = self._pictures[index]
            if picture.layers[place].dots:
                is_drawn = found[index] and self._counts[index, place] <= _MOST_DOTS
                for chart in found[index].values() if is_drawn else ():
                    chart.dots.append(Series(name, [x for x, _ in points], [y for _, y in points]))
                continue
            title = picture.title if part is None else f"{picture.title}: {part}"
            if part is not None or not found[index]:
                found[index].setdefault(
                    part,
                    Chart(title, picture.x_label, picture.y_label, picture.bars, picture.log_x, limit=picture.limit),
                )
            # A layer from a table that does not split, such as a target, goes into each of the charts.
            for chart in found[index].values() if part is None else [found[index][part]]:
                chart.series.append(_series(name, picture.layers[place], points))
        charts = [
            chart
            for index, own in found.items()
            if index not in too_long
            for chart in list(own.values())[:_MOST_OF_A_KIND]
            if not self._pictures[index].needs_models or len({x for series in chart.series for x in series.x}) > 1
        ]
        for chart in charts:
            if sum(len(each.x) for each in chart.dots) <= sum(len(each.x) for each in chart.series):
                chart.dots.clear()  # one record is its own median
            if len(chart.series) > _MOST_SERIES:
                chart.title += f" (the first {_MOST_SERIES} of {len(chart.series)} lines)"
                del chart.series[_MOST_SERIES:]
        return charts
