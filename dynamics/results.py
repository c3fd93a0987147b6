"""What results are made of."""

from collections.abc import Iterable, Mapping

Cell = str | int | float | None
Columns = Mapping[str, str]  # name → meaning, in order
ANIMATION = "animation"  # stored beside a case's tables, for the viewer

KEYS = {
    "model": "The model's name",
    "foundation": "The foundation case's name",
    "record": "The record's name",
    "scale": "The entry of scales; the record's own factor comes on top",
}
CLIMATE_KEYS = {
    **{key: KEYS[key] for key in ("model", "foundation")},
    "climate": "The climate's name",
    "scale": "Empty: wind is not scaled",
}


def rounded(value: Cell) -> Cell:
    """Eight digits: beyond them, results differ from one processor to the next."""
    return float(f"{value:.8g}") if isinstance(value, float) else value


def by_column(rows: Iterable[Mapping[str, Cell]]) -> dict[str, list[Cell]]:
    listed = list(rows)
    return {name: [row.get(name) for row in listed] for name in dict.fromkeys(name for row in listed for name in row)}
