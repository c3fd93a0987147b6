"""The process in which a script runs: `python -m shakeq.scripts.child REQUEST`. It writes its outcome beside that."""

import json
import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NoReturn

from dynamics.interchange.from_opensees.options import Options, Units
from dynamics.interchange.from_opensees.session import ScriptError, Session
from dynamics.interchange.from_opensees.stages import FinishedError
from shakeq.scripts.files import Files
from shakeq.scripts.host import Word
from shakeq.scripts.running import run_scripts
from shakeq.scripts.scratch import OUTCOME


class _Importing(Session):
    def __init__(self, request: Path) -> None:
        given, self._outcome = json.loads(request.read_text(encoding="utf-8")), request.with_name(OUTCOME)
        self._scripts, self._copy = [Path(each) for each in given["scripts"]], Path(given["copy"])
        self._files, self._of_files = Files(self._scripts[0].parent, self._copy, self._note_a_file), list[str]()
        self._is_over = False
        options: dict[str, Any] = {
            name: tuple(value) if isinstance(value, list) else value for name, value in given["options"].items()
        }
        options["units"] = Units(**given["options"]["units"])
        super().__init__(Options(**options), self._files.text)

    def _note_a_file(self, text: str) -> None:
        if not self.has_begun:
            self._of_files.append(text)

    def call(self, name: str, words: tuple[Word, ...], place: Callable[[], str]) -> Any:
        if name == "recorder" and "-file" in words[:-1]:
            self._files.note_a_recorder(str(words[words.index("-file") + 1]))
        if self._is_over and name in ("model", "analyze"):
            self._end_before(place())
        try:
            return super().call(name, words, place)
        except FinishedError:
            if not self.has_begun or name in ("model", "analyze") or name in self._queries.commands:
                self._end_before(place())
            self._is_over = True  # it may only be tidying up
            return None
        except ScriptError:
            raise
        except Exception:  # no script may catch a fault of ours and go on
            traceback.print_exc()
            self._write(
                {"faults": [f"{place()}: the import failed on {name}, by a fault of its own; --echo shows more"]}
            )

    def _write(self, outcome: dict[str, Any]) -> NoReturn:
        """It leaves at once, so that no handler of the script's can go on."""
        self._outcome.write_text(json.dumps(outcome, default=lambda each: each.tolist()), encoding="utf-8")
        for stream in (sys.__stdout__, sys.__stderr__):
            if stream and not stream.closed:
                stream.flush()
        os._exit(0)

    def _end_before(self, place: str) -> NoReturn:
        self.caveat("the job has only the script's first lateral analysis, and the rest was not run", place)
        self.end()

    def end(self, failure: str | None = None) -> NoReturn:
        for text in self._of_files:
            self.caveat(text, "")
        self._write(asdict(self.finish(failure)) | {"passed_over": self.passed_over})

    def run(self) -> NoReturn:
        failure = run_scripts(self, self._files, self._scripts, self._copy, self.end)
        if failure and self._is_over:
            self._end_before(failure.partition(": ")[0])
        self.end(failure and failure + self._files.hint())


if __name__ == "__main__":
    _Importing(Path(sys.argv[1])).run()
