"""The files inside zips, within limits, and never on disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator

from records.errors import RecordError, TooLargeError
from records.limits import MAX_EXPANDED_BYTES, MAX_FILE_BYTES, MAX_ZIP_MEMBERS
from records.source import Source

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, NotImplementedError, ValueError)


def is_zip(source: Source) -> bool:
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def has_member(source: Source, name: str) -> bool:
    if name.encode() not in source.data or _has_too_many_entries(source):
        return False
    try:
        return name in zipfile.ZipFile(io.BytesIO(source.data)).namelist()
    except _DAMAGE:
        return False


def _has_too_many_entries(source: Source) -> bool:
    """Listing a zip costs time and memory for each entry, so their marks are counted first."""
    return source.data.count(b"PK\x01\x02") > 2 * MAX_ZIP_MEMBERS


def _is_clutter(member: zipfile.ZipInfo) -> bool:
    parts = member.filename.split("/")
    return member.is_dir() or "__MACOSX" in parts or parts[-1].startswith(".")


class Unzipper:
    """Counts what it has expanded, so that the limits hold for an upload as a whole."""

    def __init__(self) -> None:
        self._members = self._bytes = 0

    def members(self, source: Source, *, contents: bool = True) -> Iterator[Source]:
        """A file past the limit for one is not expanded, and its reader refuses it."""
        if _has_too_many_entries(source):
            raise TooLargeError(f"holds more than {MAX_ZIP_MEMBERS:,} files; upload them in parts")
        try:
            with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
                members = [member for member in archive.infolist() if not _is_clutter(member)]
                oversized = [member for member in members if member.file_size > MAX_FILE_BYTES]
                if oversized and not contents:
                    raise TooLargeError(
                        f"{oversized[0].filename!r} expands to more than {MAX_FILE_BYTES >> 20} MiB; trim it"
                    )
                self._admit([member for member in members if member.file_size <= MAX_FILE_BYTES], len(members))
                for member in members if contents else []:
                    name = f"{source.name}/{member.filename}"
                    if member.file_size > MAX_FILE_BYTES:
                        yield Source(name, b"", is_oversized=True)
                        continue
                    with archive.open(member) as file:
                        data = file.read(member.file_size + 1)
                    yield Source(name, data)
        except RecordError:
            raise
        except _DAMAGE as error:
            raise RecordError(f"is a damaged zip ({error}); download or pack it again") from None

    def _admit(self, members: list[zipfile.ZipInfo], count: int) -> None:
        """A zip that is refused takes nothing from the allowance of those after it."""
        count, size = self._members + count, self._bytes + sum(member.file_size for member in members)
        if count > MAX_ZIP_MEMBERS:
            raise TooLargeError(f"holds more than {MAX_ZIP_MEMBERS:,} files; upload them in parts")
        if size > MAX_EXPANDED_BYTES:
            raise TooLargeError(f"expands to more than {MAX_EXPANDED_BYTES >> 20} MiB; upload it in parts")
        self._members, self._bytes = count, size
        for member in members:
            if member.flag_bits & 1:
                raise RecordError("is protected by a password; pack it again without one")
            # Other methods expand without regard to the size that the zip declares.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise RecordError("is packed by an unusual method; pack it again as an ordinary (deflate) zip")


def check_expansion(source: Source) -> None:
    """For a zip that a library will open."""
    list(Unzipper().members(source, contents=False))
