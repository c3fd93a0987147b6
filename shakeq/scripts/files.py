"""A script's files as its author's system found them: Windows paths, any letter case, and legacy encodings."""

import os
import re
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from records.source import marked_encoding

_DRIVE = re.compile(r"[A-Za-z]:/|//")
# A second byte of these may be a backslash or a brace, so they cannot be read as if each byte were a letter.
_OF_TWO_BYTES = ("gb18030", "cp932", "cp950", "cp949")


def decoded(data: bytes) -> str:
    """Text that is not Unicode matters only in comments, messages and the names of files."""
    runs = re.findall(rb"[\x80-\xff]+", data)
    is_eastern = sum(len(run) for run in runs if len(run) > 1) > sum(map(len, runs)) / 2
    for encoding in (marked_encoding(data), *(_OF_TWO_BYTES if is_eastern else ()), "cp1252"):
        try:
            return data.decode(encoding).removeprefix("\ufeff")
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


def _in_any_case(start: Path, parts: list[str]) -> Path:
    for part in parts:
        if not os.path.lexists(start / part) and start.is_dir():
            part = next((each.name for each in sorted(start.iterdir()) if each.name.lower() == part.lower()), part)
        start = start / part
    return Path(os.path.normpath(start))


class Files:
    """The script works in `copy`. What is missing there is read from where it would lie beside `original`."""

    def __init__(self, original: Path, copy: Path, tell: Callable[[str], None]) -> None:
        self._original, self._copy, self._tell = original, copy, tell
        self._recorded, self._missing = set[str](), ""

    def note_a_recorder(self, name: str) -> None:
        self._recorded.add(PureWindowsPath(name).name.lower())

    def _is_recorded(self, name: str) -> bool:
        return PureWindowsPath(name).name.lower() in self._recorded

    def hint(self) -> str:
        """For a script that has failed, of the last file that it did not find."""
        if self._is_recorded(self._missing):
            return (
                f"; {self._missing} is a recorder's, which the import does not write: run the script once in OpenSees"
            )
        return f"; before that, it did not find {self._missing}" if self._missing else ""

    def _at_home(self, path: Path) -> Path:
        return _in_any_case(self._original, list(Path(os.path.relpath(path, self._copy)).parts))

    def _by_its_tail(self, name: str, parts: list[str]) -> Path | None:
        for start in range(len(parts)):
            if (path := _in_any_case(self._copy, parts[start:])).exists():
                self._tell(f"{name} is not there, so {self.name_of(path)} of the script's folder is read in its place")
                return path
        return None

    def to_read(self, name: str) -> Path:
        """As `find`, for a file that the script is about to open."""
        if not (path := self.find(name, looks_further=True)).exists():
            self._missing = name if self._is_recorded(name) or not Path(name).is_absolute() else self._missing
        elif self._is_recorded(name):
            self._tell(
                f"{name} is a recorder's, and is read as an earlier run in OpenSees left it; check that it is current"
            )
        return path

    def find(self, name: str, *, looks_further: bool) -> Path:
        """The path as it is given, if nothing better is found."""
        text = name.replace("\\", "/")
        if os.path.lexists(name):
            return Path(name)
        parts, is_absolute = (
            [part for part in text.split("/") if part],
            text.startswith("/") or bool(_DRIVE.match(text)),
        )
        path = _in_any_case(Path("/") if is_absolute else Path.cwd(), parts)
        if not path.exists() and path.is_relative_to(self._copy.parents[2]):
            path = self._at_home(path)
        if path.exists():
            return path
        return (self._by_its_tail(name, parts) if is_absolute and looks_further else None) or Path(name)

    def to_write(self, name: str) -> Path:
        """A folder that only the author's machine has is made within the copy."""
        text = name.replace("\\", "/")
        if Path(name).is_absolute() and Path(name).parent.is_dir():
            return Path(name)
        is_absolute = text.startswith("/") or bool(_DRIVE.match(text))
        start = (
            self._copy
            if is_absolute and not Path(text).is_relative_to(self._copy)
            else Path("/" if is_absolute else Path.cwd())
        )
        path = _in_any_case(start, [part.replace(":", "") for part in text.split("/") if part])
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def to_enter(self, name: str) -> Path:
        """Never a folder of the user's own, since the script would then write there."""
        found = self.find(name, looks_further=True).absolute()
        if found.is_relative_to(self._copy.parents[2]) and found.is_dir():
            return found
        if not found.is_dir():
            return self._copy if Path(name).is_absolute() or _DRIVE.match(name.replace("\\", "/")) else found
        mirrored = Path(os.path.normpath(self._copy / os.path.relpath(found, self._original)))
        if not mirrored.is_relative_to(self._copy.parents[2]):
            return found
        mirrored.mkdir(parents=True, exist_ok=True)
        return mirrored

    def text(self, name: str) -> str:
        """Raises OSError."""
        return decoded(self.to_read(name).read_bytes())

    def name_of(self, path: Path | str) -> str:
        """As the user knows it."""
        whole = Path(os.path.normpath(Path(path).absolute()))
        return os.path.relpath(whole, self._copy if whole.is_relative_to(self._copy.parents[2]) else self._original)
