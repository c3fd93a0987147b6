"""A child process that hands a script's commands to OpenSeesPy, and notes what its first lateral analysis gives."""

import json
import math
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
import openseespy.opensees as ops

from dynamics.interchange.from_opensees.old_forms import OldForms
from dynamics.interchange.from_opensees.session import PASSED_OVER
from shakeq.scripts.files import Files
from shakeq.scripts.host import Word
from shakeq.scripts.running import run_scripts
from shakeq.scripts.scratch import OUTCOME

_KEPT = ("constraints", "numberer", "system", "test", "algorithm", "reactions")
_NEW_NAMES: dict[Word, Word] = {"SparseGEN": "SparseGeneral", "generalized": "-genBandArpack"}
_BEFORE_A_FILE = ("-filePath", "-fileTime")


class OpenSees:
    """With `only_period` it stops before the first analysis of a model that has mass."""

    def __init__(self, request: Path) -> None:
        self._request, self._asked = request, json.loads(request.read_text(encoding="utf-8"))
        self._scripts, self._copy = [Path(each) for each in self._asked["scripts"]], Path(self._asked["copy"])
        self._files, self._forms = Files(self._scripts[0].parent, self._copy, print), OldForms()
        self.names = {name for name in dir(ops) if not name.startswith("_")} | set(PASSED_OVER)
        self.has_begun, self._is_lateral, self._is_transient = False, False, False
        self._has_rigid_parts = False
        self._trace, self._found = request.with_name("trace.txt"), dict[str, Any](seconds=0.0)

    def pass_over(self, name: str) -> None:
        print("passed over", name)

    def fault(self, text: str, place: str) -> None:
        print(place, text)

    caveat = fault

    def _has_mass(self) -> bool:
        return any(any(ops.nodeMass(node)) for node in ops.getNodeTags()) or bool(self._found.get("element mass"))

    def _find_the_period(self) -> None:
        if "period_s" not in self._found and ops.getEleTags() and self._has_mass():
            ops.wipeAnalysis()
            ops.constraints("Transformation" if self._has_rigid_parts else "Plain")  # the first spoils chains
            try:
                square = ops.eigen(1)[0]
            except Exception:
                square = 0.0
            if not square > 1e-9:  # ARPACK fails, or gives nonsense, where there are few masses
                square = ops.eigen("-fullGenLapack", 1)[0]
            self._found["period_s"] = 2 * math.pi / math.sqrt(square)
            self.end()

    def _begin(self) -> None:
        self.has_begun, node, freedom = True, self._asked["node"], self._asked["freedom"]
        self._found["start"] = ops.nodeDisp(node, freedom)
        ops.recorder(
            "Node", "-file", str(self._trace), "-precision", 10, "-time", "-node", node, "-dof", freedom, "disp"
        )

    def call(self, name: str, words: tuple[Word, ...], place: Callable[[], str]) -> Any:
        if name in PASSED_OVER and name not in _KEPT:
            return 0
        if self._asked["only_period"] and name in ("analyze", "wipe"):
            self._find_the_period()
        if self.has_begun and name in ("wipe", "pattern", "loadConst", "reset", "node"):
            self.end()
        if name == "integrator":
            self._is_lateral = words[0] == "DisplacementControl"
        elif name == "analysis":
            self._is_transient = "Transient" in str(words[0])
        elif name in ("rigidDiaphragm", "rigidLink"):
            self._has_rigid_parts = True
        elif name == "element" and {"-mass", "-rho"} & set(words):
            self._found["element mass"] = True
        elif name == "analyze" and (self._is_lateral or self._is_transient) and not self.has_begun:
            self._begin()
        if name in ("load", "mass", "fix") and self._scripts[0].suffix == ".tcl":  # Tcl reads no more than it needs
            words = *words[: 1 + len(ops.nodeDisp(words[0]))], *["-const"] * words.count("-const")
        started, reply = time.perf_counter(), None
        for command, own in self._forms.modern(name, words):
            reply = getattr(ops, command)(*self._for_python(own))
        if self.has_begun and name == "analyze":
            self._found["seconds"] += time.perf_counter() - started
            self._found["has_failed"] = bool(reply)
        return reply

    def _for_python(self, words: tuple[Word, ...]) -> list[Word]:
        return [
            str(self._files.to_read(str(word))) if before in _BEFORE_A_FILE else _NEW_NAMES.get(word, word)
            for before, word in zip(("", *words), words, strict=False)
        ]

    def end(self, failure: str | None = None) -> NoReturn:
        if self._asked["only_period"]:
            self._find_the_period()
        ops.wipe()
        if self.has_begun and self._trace.stat().st_size:
            times, ways = np.loadtxt(self._trace, ndmin=2).T
            self._found |= {"times": times.tolist(), "displacements": (ways - self._found["start"]).tolist()}
        self._request.with_name(OUTCOME).write_text(json.dumps(self._found | {"failure": failure}), encoding="utf-8")
        sys.stdout.flush()
        os._exit(0)

    def run(self) -> NoReturn:
        self.end(run_scripts(self, self._files, self._scripts, self._copy, self.end))


if __name__ == "__main__":
    OpenSees(Path(sys.argv[1])).run()
