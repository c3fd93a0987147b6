"""The table `models` on the terminal, before a job is run."""

from collections.abc import Mapping, Sequence
from typing import Any

from shakeq.terminal import note, print_table

_MOST_ROWS = 12
_HEADINGS = {
    **{"height_m": "Height, m", "weight_kN": "Weight, kN", "mass_t": "Mass, t"},
    **{"period_1_s": "T1, s", "period_2_s": "T2, s", "period_3_s": "T3, s"},
}


def _figure(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:#.3g}".rstrip(".")


def print_models(models: Sequence[Mapping[str, Any]], *, as_remark: bool = False) -> None:
    filled = [name for name in _HEADINGS if any(row[name] is not None for row in models)]
    rows = [[row["model"], *(_figure(row[name]) for name in filled)] for row in models[:_MOST_ROWS]]
    if rows:
        print_table(["On a fixed base", *map(_HEADINGS.__getitem__, filled)], rows, as_remark=as_remark)
    if len(models) > _MOST_ROWS:
        (note if as_remark else print)(f"{len(models) - _MOST_ROWS:,} more are in the table models.")
