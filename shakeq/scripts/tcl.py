"""Running Tcl, in the interpreter that comes with Python."""

import re
import tempfile
from collections.abc import Callable, Iterator
from importlib.resources import files
from itertools import takewhile
from pathlib import Path
from typing import Any

from dynamics.interchange.from_opensees.command import word_of
from shakeq.scripts.files import Files, decoded
from shakeq.scripts.host import FailedError, Host, Word

RANDOM = "the script draws random numbers, and the job holds one draw of them"
_BEFORE_A_FILE = ("-filePath", "-fileTime", "-file", "-xml")
_IN_A_FILE = re.compile(r'\(file "(.*)" line (\d+)\)')


class Tcl:
    def __init__(self, host: Host, own: Files, on_exit: Callable[[], None]) -> None:
        try:
            import tkinter

            self._tcl, self._error = tkinter.Tcl().tk, tkinter.TclError
        except Exception as error:
            raise FailedError(f"Tcl needs Python's tkinter ({error}); on Debian, install python3-tk") from None
        self._host, self._files, self._names = host, own, dict[str, str]()
        self._converted, self._failed = Path(tempfile.mkdtemp(dir=".")).resolve(), ("", "")
        self._requests: dict[str, Callable[..., Any]] = {
            "command": self._command,
            "source": self._as_unicode,
            "read": lambda name: str(own.to_read(name)),
            "find": lambda name: str(own.find(name, looks_further=False)),
            "write": lambda name: str(own.to_write(name)),
            "enter": lambda name: str(own.to_enter(name)),
            "draws": lambda: None if host.has_begun else host.caveat(RANDOM, self._place()),
            "exit": on_exit,
        }
        self._tcl.eval("namespace eval ::shakeq {}; set argc 0; set argv {}")
        self._tcl.createcommand("::shakeq::python", self._serve)
        self._tcl.eval(files(__package__).joinpath("prelude.tcl").read_text(encoding="utf-8"))
        for name in set(host.names) - {"load", "pattern", "section"}:
            self._tcl.call("interp", "alias", "", name, "", "::shakeq::ask", "command", name)

    def _serve(self, request: str, *words: Any) -> tuple[bool, Any]:
        try:
            reply = self._requests[str(request)](*map(str, words))
        except Exception as error:
            self._failed = str(error), self._place()
            return True, str(error)
        return False, "" if reply is None else tuple(reply) if isinstance(reply, list) else reply

    def _name_of(self, path: str) -> str:
        return self._names.get(path) or self._files.name_of(path)

    def _place(self, found: Any = None) -> str:
        path, line = self._tcl.splitlist(found or self._tcl.call("::shakeq::place")) or ("", 0)
        return f"{self._name_of(str(path))}, line {line}" if line else ""

    def _as_unicode(self, name: str) -> str:
        """A file that is not in UTF-8 is read from a copy that is."""
        path = self._files.to_read(name)
        try:
            data = path.read_bytes()
        except OSError as error:
            raise FailedError(f"source cannot read {name} ({error.strerror}); put it in the script's folder") from None
        if (text := decoded(data).encode()) == data:
            return str(path)
        copy = self._converted / f"{len(self._names)}.tcl"
        copy.write_bytes(text)
        self._names[copy.as_posix()] = self._files.name_of(path)
        return str(copy)

    def _flattened(self, texts: tuple[str, ...]) -> Iterator[Word]:
        """A list, such as a series within a pattern, counts as its words."""
        for before, text in zip(("", *texts), texts, strict=False):
            if before in _BEFORE_A_FILE:
                yield text
            elif re.search(r"\s", text):
                yield from self._flattened(tuple(map(str, self._tcl.splitlist(text.replace("\\", "/")))))
            elif text:
                yield word_of(text)

    def _command(self, name: str, *texts: str) -> Any:
        """OpenSees does not read on past what it needs, so a comment without its semicolon does no harm there."""
        words = self._flattened(tuple(takewhile(lambda text: not text.startswith("#"), texts)))
        return self._host.call(name, tuple(words), self._place)

    def run(self, path: Path) -> None:
        """Raises FailedError."""
        try:
            self._tcl.call("set", "argv0", str(path))
            self._tcl.call("source", str(path))
        except self._error as error:
            text, found = str(error), _IN_A_FILE.search(self._tcl.eval("set ::errorInfo"))
            place = f"{self._name_of(found[1])}, line {found[2]}" if found else path.name
            if text.startswith("invalid command name"):
                text, place = (
                    f"{text}: neither Tcl nor the import has it",
                    self._place(self._tcl.eval("set ::shakeq::failed_at")),
                )
            raise FailedError(
                f"{self._failed[1] if self._failed[0] == text and self._failed[1] else place}: {text}"
            ) from None
