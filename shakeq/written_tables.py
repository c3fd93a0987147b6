"""Reading back the tables that a command wrote, for printing."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

Row = dict[str, str]
MOST_GROUPS = 4  # models, or pairs of model and scale, that are printed


def rows_of(out: Path, table: str) -> Iterator[Row]:
    with (out / f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
        yield from csv.DictReader(file)


def figure(text: str) -> str:
    if not text:
        return "-"
    if text.isdecimal() or not float(text):
        return text.removesuffix(".0")
    if 1 < float(text) <= 1.005:  # a utilisation that fails must not read as 1.00
        return text
    return f"{float(text):,.0f}" if abs(float(text)) >= 1000 else f"{float(text):#.3g}".rstrip(".")


def findings_in(out: Path) -> list[Row]:
    """None from a service of release 0.1.0."""
    return list(rows_of(out, "findings")) if (out / "findings.csv").exists() else []


def gravest_first(out: Path, groups: Iterable[tuple[str, ...]], *keys: str) -> list[tuple[str, ...]]:
    """Where there is no room for all the groups, those that the findings name come first."""
    listed = list(dict.fromkeys(groups))
    named = list(dict.fromkeys(tuple(row[key] for key in keys) for row in findings_in(out)))
    if len(listed) > MOST_GROUPS:
        listed.sort(key=lambda group: named.index(group) if group in named else len(named))
    return listed
