"""Which of a job's charts say something that a line of a table would not."""

from collections.abc import Iterable
from dataclasses import replace

from workers.tables.charts import Chart, Series

_NOTHING = 1e-9
_MOST_BARS = 60


def _values(chart: Chart, series: Series) -> list[float]:
    """Those that are drawn against a height lie along x."""
    return series.x if chart.y_label.startswith("Height") else series.y


def _tells(chart: Chart) -> bool:
    points = sum(len(series.x) for series in chart.series)
    is_flat = all(abs(value) < _NOTHING for series in (*chart.series, *chart.dots) for value in _values(chart, series))
    has_scatter = any(len(series.x) > 1 for series in chart.dots)
    return not is_flat and (points > 1 or has_scatter) and not (chart.bars and points > _MOST_BARS * len(chart.series))


def telling(charts: Iterable[Chart]) -> list[Chart]:
    """Without a lone bar or point, a chart of zeros, one that repeats an earlier one, or too many bars to read."""
    kept: list[Chart] = []
    for chart in filter(_tells, charts):
        moving = [
            each for each in chart.series if chart.bars or any(abs(value) >= _NOTHING for value in _values(chart, each))
        ]
        shown = replace(chart, series=moving or chart.series)
        if not any((shown.series, shown.dots) == (each.series, each.dots) for each in kept):
            kept.append(shown)
    return kept
