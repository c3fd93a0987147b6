"""From files to records: recognise, read, fill in what the file does not state, and check."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from records.archives import Unzipper, is_zip
from records.completing import Completer
from records.errors import NotARecordError, RecordError, TooLargeError, UnstatedError
from records.formats import FORMATS, matlab, spreadsheet, stated
from records.formats.seismological import is_station_xml
from records.layout import Layout
from records.limits import MAX_CHANNELS, MAX_FILE_BYTES, MAX_UPLOAD_SAMPLES
from records.record import Record
from records.source import Source, printable
from records.workbooks import is_old_workbook

_PACKED = (".gz", ".tgz", ".bz2", ".xz", ".7z", ".rar", ".tar")
_OVERSIZED = f"is larger than {MAX_FILE_BYTES >> 20} MiB; trim or decimate it"


@dataclass(frozen=True)
class Refusal:
    file: str
    error: RecordError

    def __str__(self) -> str:
        return f"{self.file}: {self.error}"


@dataclass
class Reading:
    records: list[Record] = field(default_factory=list)
    skipped: list[Refusal] = field(default_factory=list)  # what lay among the records and is not one
    refused: list[Refusal] = field(default_factory=list)


class _PastLimit(Exception):
    """Ends the whole reading, from however deep in a zip."""


def _is_oversized(source: Source) -> bool:
    return source.is_oversized or len(source.data) > MAX_FILE_BYTES


def _records(source: Source, layout: Layout, completer: Completer) -> list[Record]:
    if _is_oversized(source):
        raise TooLargeError(_OVERSIZED)
    if completer.samples > MAX_UPLOAD_SAMPLES:
        raise TooLargeError(f"comes after files with {MAX_UPLOAD_SAMPLES:,} samples in all; upload it separately")
    if not source.data or source.data.isspace():
        raise RecordError("is empty; copy it again")
    with np.errstate(all="ignore"):  # absurd values are refused once they are read
        if layout.places_samples:
            name, channels = stated.NAME, stated.read(source, layout)
        elif reader := next((candidate for candidate in FORMATS if candidate.recognises(source)), None):
            name, channels = reader.NAME, reader.read(source)
        else:
            raise NotARecordError("is in no format that shakeq reads; export it as text, CSV or xlsx")
        if len(channels) > MAX_CHANNELS:
            raise TooLargeError(f"has {len(channels)} channels and the limit is {MAX_CHANNELS}; split it")
        return [completer.record(source, name, *numbered) for numbered in enumerate(channels)]


def _may_be_other_work(source: Source) -> bool:
    """Such files often lie beside records and hold results."""
    return matlab.recognises(source) or is_old_workbook(source)


def _unpacked(source: Source, unzipper: Unzipper, depth: int) -> Iterator[Source]:
    """The file itself, or those in it if it is a zip."""
    if not is_zip(source) or spreadsheet.recognises(source):
        yield source
    elif depth > 1:
        raise RecordError("holds a zip inside a zip inside a zip; unpack it first")
    else:
        for member in unzipper.members(source):
            yield from _unpacked(member, unzipper, depth + 1)


def _look_over(sources: Iterable[Source], *, past_limits: bool) -> tuple[tuple[Source, ...], int]:
    """The StationXML files, wherever they lie, and how many files were given. Sizes are refused before any is read."""
    unzipper, stations, count = Unzipper(), list[Source](), 0
    for source in sources:
        count += 1
        try:
            for member in _unpacked(source, unzipper, 0):
                if not past_limits and _is_oversized(member):
                    raise _PastLimit(Refusal(printable(member.name), TooLargeError(_OVERSIZED)))
                if is_station_xml(member):
                    stations.append(member)
        except TooLargeError as error:
            if not past_limits:
                raise _PastLimit(Refusal(printable(source.name), error)) from None
        except RecordError:
            continue  # it is refused when its turn comes
    return tuple(stations), count


def read_files(
    sources: Iterable[Source],
    dt: float | None = None,
    units: str | None = None,
    counts_per_m_s2: float | None = None,
    *,
    layout: Layout | None = None,
    skip_others: bool = False,
    past_limits: bool = False,
) -> Reading:
    """Read every channel of every file, and of the files in zips. Each file is expanded only while it is read.

    The options fill in what a file lacks. One that contradicts a file is refused, unless another file needed it.
    What is not acceleration is skipped inside a zip or with `skip_others`, and refused otherwise.
    A file past a limit ends the reading, with no records; with `past_limits` it is refused like any other.
    """
    own_layout = layout or Layout()
    completer, unzipper, reading = Completer(dt, units, counts_per_m_s2, own_layout.factor), Unzipper(), Reading()
    sources = list(sources) if isinstance(sources, Iterator) else sources  # they are gone through twice

    def attempt(source: Source, action: Callable[[Source], None], among_others: bool) -> None:
        try:
            action(source)
        except RecordError as error:
            # Its traceback would keep the whole text of the file.
            error.__context__ = None
            refusal = Refusal(printable(source.name), error.with_traceback(None))
            if among_others and (isinstance(error, NotARecordError) or _may_be_other_work(source)):
                reading.skipped.append(refusal)
            elif isinstance(error, TooLargeError) and not past_limits:
                raise _PastLimit(refusal) from None
            else:
                reading.refused.append(refusal)

    def read(source: Source) -> None:
        # A copy, so that the decoded text of one file is freed before the next is read.
        reading.records += _records(replace(source, companions=stations), own_layout, completer)

    def unpack(source: Source) -> None:
        first, first_skipped = len(reading.records), len(reading.skipped)
        before, member = first + len(reading.refused), None
        for member in _unpacked(source, unzipper, 0):
            among_others = skip_others or member is not source or (is_station_xml(member) and count > len(stations))
            attempt(member, read, among_others)
        if member is not source and not skip_others and len(reading.records) + len(reading.refused) == before:
            lacking = (each.error for each in reading.skipped[first_skipped:] if isinstance(each.error, UnstatedError))
            raise next(lacking, NotARecordError("holds no acceleration record"))
        if packed := [each.file for each in reading.skipped[first_skipped:] if each.file.lower().endswith(_PACKED)]:
            doubt = f"its zip also holds {packed[0]}, which was not read; if that has records, unpack it"
            reading.records[first:] = [
                replace(each, warnings=(*each.warnings, doubt)) for each in reading.records[first:]
            ]

    try:
        stations, count = _look_over(sources, past_limits=past_limits)
        for source in sources:
            attempt(source, unpack, False)
    except _PastLimit as stop:
        return Reading(refused=[*reading.refused, *stop.args])
    clashes = completer.contradictions()
    reading.refused += (Refusal(file, error) for file, error in clashes.items())
    reading.records = [record for record in reading.records if record.file not in clashes]
    return reading
