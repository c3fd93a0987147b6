"""From files to records: recognise, read, fill in what the file does not state, and check."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from records.archives import Unzipper, is_zip
from records.errors import NotARecordError, RecordError, TooLargeError, UnstatedError
from records.formats import FORMATS, spreadsheet
from records.formats.seismological import COUNTS, is_station_xml
from records.limits import LONGEST_DT, MAX_CHANNELS, MAX_FILE_BYTES, MAX_UPLOAD_SAMPLES, SHORTEST_DT
from records.record import Channel, Record, is_vertical
from records.source import Source, printable
from records.text.numbers import check_count
from records.units import IN_M_S2, UNIT_NAMES, G, parse_units

# The strongest shaking ever recorded is about 4 g.
_PLAUSIBLE_PEAKS = (0.001 * G, 4.5 * G)
_IMPOSSIBLE_PEAK = 1e9
_COARSE_DT = 0.05
_OFFSET = 0.02  # of the peak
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


def checked_units(units: str) -> str:
    canonical = parse_units(units[:100])
    if canonical is None:
        raise RecordError(f"{units[:40]!r} is not a unit of acceleration; use {UNIT_NAMES}")
    return canonical


def checked_dt(dt: float) -> float:
    if not SHORTEST_DT <= dt <= LONGEST_DT:
        raise RecordError(
            f"a step of {dt:g} s is not that of an accelerogram; dt is in seconds, from {SHORTEST_DT:g} to "
            f"{LONGEST_DT:g}, and a column of milliseconds must be headed 'time (ms)'"
        )
    return dt


def checked_sensitivity(counts_per_m_s2: float) -> float:
    if not 1e-9 <= counts_per_m_s2 <= 1e15:
        raise RecordError(f"counts_per_m_s2 must be positive and finite, not {counts_per_m_s2:g}")
    return counts_per_m_s2


def _doubts(channel: Channel, name: str, peak: float, dt: float, units: str) -> Iterator[str]:
    if peak == 0:
        yield "every sample is zero"
    elif not _PLAUSIBLE_PEAKS[0] <= peak <= _PLAUSIBLE_PEAKS[1]:
        yield f"a peak of {peak / G:.3g} g is implausible for strong motion; is the file really in {units}?"
    if channel.values.size > 100 and abs(channel.values.mean()) > _OFFSET * np.abs(channel.values).max():
        yield "the samples do not average zero; an offset is a steady push, so ask for a baseline correction"
    if dt > _COARSE_DT:
        yield f"a step of {dt:g} s is very long for an accelerogram; is it right?"
    if is_vertical(channel.component, name):
        yield "this is a vertical component, and a job would shake the structure sideways with it"


def _is_oversized(source: Source) -> bool:
    return source.is_oversized or len(source.data) > MAX_FILE_BYTES


class _Reader:
    def __init__(self, dt: float | None, units: str | None, counts_per_m_s2: float | None) -> None:
        self.dt = None if dt is None else checked_dt(dt)
        self.units = None if units is None else checked_units(units)
        self.counts_per_m_s2 = None if counts_per_m_s2 is None else checked_sensitivity(counts_per_m_s2)
        self.samples = 0
        self.needed: set[str] = set()
        self.contradicted: dict[str, list[Refusal]] = {"dt": [], "units": []}

    def read(self, source: Source) -> list[Record]:
        if _is_oversized(source):
            raise TooLargeError(_OVERSIZED)
        if self.samples > MAX_UPLOAD_SAMPLES:
            raise TooLargeError(f"comes after files with {MAX_UPLOAD_SAMPLES:,} samples in all; upload it separately")
        if not source.data.strip():
            raise RecordError("is empty; copy it again")
        reader = next((candidate for candidate in FORMATS if candidate.recognises(source)), None)
        if reader is None:
            raise NotARecordError("is in no format that shakeq reads; export it as text, CSV or xlsx")
        with np.errstate(all="ignore"):  # absurd values are refused once they are read
            channels = reader.read(source)
        if len(channels) > MAX_CHANNELS:
            raise TooLargeError(f"has {len(channels)} channels and the limit is {MAX_CHANNELS}; split it")
        return [self._complete(source, reader.NAME, *numbered) for numbered in enumerate(channels)]

    def _from_counts(self, channel: Channel) -> Channel:
        if self.counts_per_m_s2 is None:
            raise RecordError("holds counts; send its StationXML with it, or give counts_per_m_s2")
        return replace(channel, values=(channel.values - channel.values.mean()) / self.counts_per_m_s2, units="m/s2")

    def _complete(self, source: Source, format_name: str, index: int, channel: Channel) -> Record:
        if channel.units == COUNTS or (channel.units is None and self.counts_per_m_s2 and not self.units):
            channel = self._from_counts(channel)
        dt, units = self.dt if channel.dt is None else checked_dt(channel.dt), channel.units or self.units
        self.needed |= {name for name, stated in (("dt", channel.dt), ("units", channel.units)) if stated is None}
        if dt is None or units is None:
            lacks = ["its time step: give dt in seconds"] * (dt is None)
            lacks += [f"its units: give units as {UNIT_NAMES}"] * (units is None)
            needs = ["dt"] * (dt is None) + ["units"] * (units is None)
            raise UnstatedError("does not state " + "; nor ".join(lacks), needs)
        check_count(channel.values.size)
        self.samples += channel.values.size
        if self.samples > MAX_UPLOAD_SAMPLES:
            raise TooLargeError(f"takes the files past {MAX_UPLOAD_SAMPLES:,} samples in all; upload them in parts")
        if channel.values.size < 2:
            raise RecordError("has fewer than two samples; it may be cut off")
        peak = float(np.abs(channel.values).max()) * IN_M_S2[units]
        if not peak < _IMPOSSIBLE_PEAK:
            raise RecordError(
                f"has a peak of {peak:.3g} m/s², which is no acceleration; remove any missing-value marks"
            )
        file = printable(source.name)[-500:]
        warnings = [*channel.warnings, *_doubts(channel, source.stem, peak, dt, units)]
        for option, agrees, stated, given in (
            ("dt", self.dt is None or math.isclose(dt, self.dt, rel_tol=1e-3), dt, self.dt),
            ("units", self.units in (None, units), units, self.units),
        ):
            if not agrees:
                clash = f"states {option} = {stated} but {given} was given"
                warnings.append(f"the file {clash}; the file's is used")
                self.contradicted[option].append(
                    Refusal(file, RecordError(f"{clash}; leave {option} out, or correct the file"))
                )
        component = printable(channel.component)[:100] if channel.component else None
        samples = channel.values * IN_M_S2[units]
        return Record(source.stem, samples, dt, units, file, format_name, index, component, tuple(warnings))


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
    skip_others: bool = False,
    past_limits: bool = False,
) -> Reading:
    """Read every channel of every file, and of the files in zips. Each file is expanded only while it is read.

    The options fill in what a file lacks. One that contradicts a file is refused, unless another file needed it.
    What is not acceleration is skipped inside a zip or with `skip_others`, and refused otherwise.
    A file past a limit ends the reading, with no records; with `past_limits` it is refused like any other.
    """
    reader, unzipper, reading = _Reader(dt, units, counts_per_m_s2), Unzipper(), Reading()
    sources = list(sources) if isinstance(sources, Iterator) else sources  # they are gone through twice

    def attempt(source: Source, action: Callable[[Source], None], among_others: bool) -> None:
        try:
            action(source)
        except RecordError as error:
            # Its traceback would keep the whole text of the file.
            error.__context__ = None
            refusal = Refusal(printable(source.name), error.with_traceback(None))
            if isinstance(error, TooLargeError) and not past_limits:
                raise _PastLimit(refusal) from None
            (reading.skipped if among_others and isinstance(error, NotARecordError) else reading.refused).append(
                refusal
            )

    def read(source: Source) -> None:
        # A copy, so that the decoded text of one file is freed before the next is read.
        reading.records += reader.read(replace(source, companions=stations))

    def unpack(source: Source) -> None:
        first, first_skipped = len(reading.records), len(reading.skipped)
        before, member = first + len(reading.refused), None
        for member in _unpacked(source, unzipper, 0):
            among_others = skip_others or member is not source or (is_station_xml(member) and count > len(stations))
            attempt(member, read, among_others)
        if member is not source and not skip_others and len(reading.records) + len(reading.refused) == before:
            raise NotARecordError("holds no acceleration record")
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
    clashes = {
        clash.file: clash for name, found in reader.contradicted.items() if name not in reader.needed for clash in found
    }
    reading.refused += clashes.values()
    reading.records = [record for record in reading.records if record.file not in clashes]
    return reading
