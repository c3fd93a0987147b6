"""What a script talks to in place of OpenSees."""

from collections.abc import Callable

from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError, Word, numbers_of
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.job import Imported, ModalDamping, written_job
from dynamics.interchange.from_opensees.lateral import Shaking
from dynamics.interchange.from_opensees.old_forms import OldForms
from dynamics.interchange.from_opensees.options import Options
from dynamics.interchange.from_opensees.queries import CONSTANTS, Queries, Reply
from dynamics.interchange.from_opensees.series import ReadText
from dynamics.interchange.from_opensees.stages import FinishedError, Stages

_SOLVER_CHOICES = (
    "constraints",
    "numberer",
    "system",
    "test",
    "algorithm",
    "setNumThreads",
    "initialize",
    "domainChange",
)
_OUTPUT = (
    "recorder",
    "record",
    "print",
    "printModel",
    "printA",
    "printB",
    "logFile",
    "setPrecision",
    "reactions",
    "modalProperties",
    "start",
    "stop",
    "barrier",
    "defaultUnits",
    "database",
    "save",
    "stripXML",
)
_DISPLAY = ("display", "vup", "vpn", "vrp", "prp", "viewWindow", "plane", "port", "projection", "fill", "playback")
PASSED_OVER = (*_SOLVER_CHOICES, *_OUTPUT, *_DISPLAY)
# OpenSees has these, so a script that uses one can go on and show its other faults.
_UNSUPPORTED = (
    "sp",
    "groundMotion",
    "imposedMotion",
    "imposedSupportMotion",
    "block2D",
    "block3D",
    "mesh",
    "parameter",
    "addToParameter",
    "updateParameter",
    "setParameter",
    "updateMaterialStage",
    "setNodeDisp",
    "setNodeVel",
    "setNodeAccel",
    "setNodeCoord",
    "equalDOF_Mixed",
    "limitCurve",
    "damping",
    "restore",
    "sectionForce",
    "sectionDeformation",
    "basicDeformation",
    "responseSpectrumAnalysis",
    "testUniaxialMaterial",
)
_OF_ANALYSES = (
    "wipe",
    "wipeAnalysis",
    "analysis",
    "integrator",
    "analyze",
    "loadConst",
    "setTime",
    "reset",
    "modalDamping",
    "modalDampingQ",
)
_OF_THE_STRUCTURE = ("element", "fix", "fixX", "fixY", "fixZ", "equalDOF", "rigidDiaphragm", "rigidLink")


class ScriptError(Exception):
    """A question has no answer, so the script cannot go on."""


class Session:
    def __init__(self, options: Options, read: ReadText) -> None:
        self._options, self._read, self._forms = options, read, OldForms()
        self.passed_over: dict[str, int] = {}
        self._last: tuple[Stages, ModalDamping | None] | None = None  # the model before the last wipe
        self._begin()
        self.names = {*self._stages.domain.commands, *self._queries.commands, *CONSTANTS, *PASSED_OVER}
        self.names |= {*_UNSUPPORTED, *_OF_ANALYSES}

    def _begin(self) -> None:
        self._stages = Stages(Domain(self._read), self._options)
        self._queries, self._modal = Queries(self._stages), list[ModalDamping]()

    @property
    def has_begun(self) -> bool:
        """Whether the lateral analysis has, so that the model is settled."""
        return bool(self._stages.lateral or self._stages.by_force)

    def pass_over(self, name: str) -> None:
        self.passed_over[name] = self.passed_over.get(name, 0) + 1

    def fault(self, text: str, place: str) -> None:
        self._stages.report.fault(text, place)

    def caveat(self, text: str, place: str) -> None:
        self._stages.report.caveat(text, place)

    def call(self, name: str, words: tuple[Word, ...], place: Callable[[], str]) -> Reply:
        """Raises FinishedError and ScriptError."""
        if name in CONSTANTS:
            return CONSTANTS[name]
        if name in PASSED_OVER or (name == "remove" and words[:1] in (("recorders",), ("recorder",))):
            self.pass_over(name)
            if name == "constraints" and not self.has_begun:
                self._stages.handler = Command(name, words, place())
            return 0 if name == "recorder" else None
        if name in self._queries.commands:
            try:
                return self._queries.reply(Command(name, words, ""))
            except UnsupportedError as error:
                raise ScriptError(f"{name} {error}") from None
        is_stepping = self._stages.lateral and name in ("analyze", "integrator", "analysis")
        command = Command(name, words, "" if is_stepping else place())
        if name in _OF_ANALYSES:
            with self._stages.report.trying(command):
                self._steer(command)
            return 0 if name == "analyze" else None
        if self.has_begun:
            self._change_after_the_start(command)
        else:
            self._build(command)
        return None

    def _build(self, command: Command) -> None:
        stages = self._stages
        with stages.report.trying(command):
            if command.name not in stages.domain.commands:
                raise UnsupportedError("is not supported")
            for name, words in self._forms.modern(command.name, command.words):
                stages.domain.commands[name](Command(name, words, command.place))
        is_removal = command.name == "remove" and command.kind in ("ele", "element", "sp")
        if stages.applied() and (command.name in _OF_THE_STRUCTURE or is_removal):
            stages.report.caveat(
                "the structure changes after it has been loaded; here the loads go onto it as it ends up", command.place
            )
        stages.changed()

    def _change_after_the_start(self, command: Command) -> None:
        """Only taking a record away belongs to the same analysis."""
        shaking = self._stages.lateral
        if isinstance(shaking, Shaking) and command.name == "remove" and command.kind in ("loadPattern", "pattern"):
            ended = [each for each in shaking.excitations if each.command.words[1:2] == command.words[1:2]]
            for each in ended:
                each.removed_at = min(each.removed_at, shaking.end)
            if ended:
                return
        raise FinishedError

    def _steer(self, command: Command) -> None:
        stages, name = self._stages, command.name
        if name == "analyze":
            stages.analyze(command)
        elif name == "integrator":
            stages.integrator = command
        elif name == "analysis":
            stages.is_transient = "Transient" in command.kind
        elif name == "wipeAnalysis":
            stages.integrator = None
        elif self.has_begun:
            raise FinishedError
        elif name == "wipe":
            self._last = (stages, next(iter(self._modal), None)) if stages.domain.elements else self._last
            self._begin()
        elif name.startswith("modalDamping"):
            self._modal[:] = [ModalDamping(command, numbers_of(command.words), self._queries.mode_count)]
        else:
            self._set_the_time(command)

    def _set_the_time(self, command: Command) -> None:
        stages, given = self._stages, Arguments(command.words)
        if command.name == "loadConst":
            stages.hold_the_loads()
            stages.time = given.number("-time", stages.time)
        elif command.name == "setTime":
            (stages.time,) = given.numbers(1)
        else:
            stages.time = 0.0
            for pattern in (each for each in stages.domain.patterns.values() if not each.is_held):
                pattern.applied = None
            stages.changed(is_the_model=False)

    def finish(self, failure: str | None = None) -> Imported:
        """`failure` is what stopped the script, with its place."""
        stages, modal = self._stages, next(iter(self._modal), None)
        if self._last and not stages.domain.elements:
            self._last[0].report.add(stages.report)
            stages, modal = self._last
        return written_job(stages, modal, failure)
