"""`shakeq inspect`."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from records.errors import RecordError
from records.layout import Layout
from records.limits import MAX_EXPANDED_BYTES
from records.reading import Reading, Refusal, read_files
from records.source import Source
from records.units import G
from shakeq.errors import ShakeqError
from shakeq.terminal import note, print_table


def read_paths(
    paths: Iterable[Path],
    dt: float | None,
    units: str | None,
    counts_per_m_s2: float | None = None,
    *,
    layout: Mapping[str, Any] | None = None,
    skip_others: bool = False,
) -> Reading:
    unreadable = []

    def sources() -> Iterator[Source]:
        for path in paths:
            try:
                with path.open("rb") as file:
                    data = file.read(min(path.stat().st_size or MAX_EXPANDED_BYTES, MAX_EXPANDED_BYTES))
                yield Source(path.name, data)
            except OSError as error:
                unreadable.append(Refusal(str(path), RecordError(f"cannot be read ({error.strerror})")))

    try:
        reading = read_files(sources(), dt, units, counts_per_m_s2, layout=Layout.of(layout), skip_others=skip_others)
    except RecordError as error:
        raise ShakeqError(str(error)) from None
    reading.refused += unreadable
    for skipped in reading.skipped:
        note(f"skipped {skipped}")
    return reading


def inspect_files(
    files: list[Path],
    dt: float | None,
    units: str | None,
    counts_per_m_s2: float | None,
    layout: Mapping[str, Any],
    as_json: bool,
) -> None:
    reading = read_paths(files, dt, units, counts_per_m_s2, layout=layout)
    if as_json:
        print(json.dumps([record.description() for record in reading.records], indent=2))
    elif reading.records:
        rows = [
            [
                record.name,
                f"{record.channel} ({record.component})" if record.component else str(record.channel),
                record.units,
                str(record.samples.size),
                f"{record.dt:g}",
                f"{(record.samples.size - 1) * record.dt:.2f}",
                f"{record.pga:.4g}",
                f"{record.pga / G:.4g}",
            ]
            for record in reading.records
        ]
        print_table(["Record", "Channel", "Read as", "Samples", "dt, s", "Length, s", "PGA, m/s²", "PGA, g"], rows, 3)
        counts = Counter(record.file for record in reading.records)
        for record in reading.records:
            channel = f", channel {record.channel}" if counts[record.file] > 1 else ""
            for warning in record.warnings:
                note(f"warning: {record.name}{channel}: {warning}")
    if reading.refused:
        raise ShakeqError(*map(str, reading.refused))
