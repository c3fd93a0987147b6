"""The `climates` of a job on disk that name a weather archive, which is read here and sent as its durations."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from dynamics.schema import Fault, Name
from dynamics.wind.climate import Site
from records.errors import RecordError
from records.limits import MAX_FILE_BYTES
from records.source import Source
from records.wind.archive import read_archive
from shakeq.record_entries import matching_files
from workers.jobs.validation import InvalidJobError, parse

_FOR_READING = ("file", "units", "column", "date_order", "station", "height")
Cell = Annotated[Name, BeforeValidator(lambda given: str(given) if type(given) in (int, float) else given)]


class ArchiveEntry(Site):
    file: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")]
    units: Name | None = None
    column: Cell | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    station: Cell | None = None
    height: Cell | None = None


def source_at(path: Path) -> Source:
    """Raises RecordError."""
    try:
        with path.open("rb") as file:
            return Source(path.name, file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise RecordError(f"cannot be read ({error.strerror})") from None


def _read(given: dict[str, Any], folder: Path) -> dict[str, Any]:
    entry = parse(ArchiveEntry, given)
    if len(paths := matching_files(entry.file, folder)) != 1:
        reason = f"{len(paths)} files match {entry.file!r}, and one must; paths start from {folder.absolute()}"
        raise InvalidJobError([Fault(("file",), reason)])
    try:
        archive = read_archive(
            source_at(paths[0]), entry.units, entry.column, entry.date_order, entry.station, entry.height
        )
    except RecordError as error:
        raise InvalidJobError([Fault(("file",), f"{paths[0].name}: {error}")]) from None
    kept = {key: value for key, value in given.items() if key not in _FOR_READING}
    return kept | {"durations": [list(each) for each in archive.durations], "archive": archive.facts}


def with_archives_read(document: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Raises InvalidJobError."""
    if not isinstance(listed := document.get("climates"), list):
        return document
    climates, faults = [], list[Fault]()
    for index, entry in enumerate(listed):
        try:
            climates.append(_read(entry, folder) if isinstance(entry, dict) and "file" in entry else entry)
        except InvalidJobError as error:
            faults += (fault.under("climates", index) for fault in error.faults)
    if faults:
        raise InvalidJobError(faults)
    return document | {"climates": climates}
