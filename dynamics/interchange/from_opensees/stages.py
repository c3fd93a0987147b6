"""The course of a script's analyses: static steps under gravity, and then the first lateral one."""

from dataclasses import replace

import numpy as np

from dynamics.analyses.shared.pushing import Pushing
from dynamics.errors import CaseError
from dynamics.interchange.from_opensees.answers import Answers
from dynamics.interchange.from_opensees.checking import checked
from dynamics.interchange.from_opensees.command import Command, UnsupportedError, numbers_of, tags_of
from dynamics.interchange.from_opensees.domain import Domain, Pattern
from dynamics.interchange.from_opensees.frame import Frame
from dynamics.interchange.from_opensees.lateral import LARGEST_DRIFT, LONGEST_REST, Push, Shaking, excitations_of
from dynamics.interchange.from_opensees.options import Options
from dynamics.interchange.from_opensees.orientation import upright_axis
from dynamics.interchange.from_opensees.report import Report, ReportedError
from dynamics.interchange.from_opensees.series import Series

_LOADING_STEPS = 100  # of a push that stands for a loading by force
_PAST_THE_STRENGTH = 0.05  # the drift of such a push, where the loads find no equilibrium
_WITHOUT_DAMPING = ("CentralDifference", "ExplicitDifference", "NewmarkExplicit")


class FinishedError(Exception):
    """Nothing that the script does from here on can change the job."""


class Stages:
    def __init__(self, domain: Domain, options: Options) -> None:
        self.domain, self.options, self.report = domain, options, domain.report
        self.time, self.is_analysed, self.is_transient = 0.0, False, False
        self.integrator: Command | None = None
        self.handler: Command | None = None  # of constraints
        self.lateral: Shaking | Push | None = None
        self.standing: dict[int, float] = {}  # once that has begun
        self.by_force: Command | None = None  # the step that loaded it sideways without control of a displacement
        self.unanswered = Report()  # why a question got no true answer
        self._frame: Frame | None = None
        self._answers: list[Answers | None] = []

    def changed(self, *, is_the_model: bool = True) -> None:
        self._frame, self._answers = None if is_the_model else self._frame, []

    @property
    def frame(self) -> Frame:
        """For questions, whose answers do not depend on which way is up."""
        if not self.domain.nodes:
            raise UnsupportedError("comes before there is any model")
        if self._frame is None:
            up = self.options.up or upright_axis(self.domain) or "Z"
            self._frame = Frame(
                self.domain, replace(self.options, floors=()), up if self.domain.dimensions == 3 else "Y"
            )
        return self._frame

    def plain_patterns(self) -> dict[int, Pattern]:
        return {tag: each for tag, each in self.domain.patterns.items() if each.command.kind == "Plain" and each.loads}

    def applied(self) -> dict[int, float]:
        return {tag: each.applied for tag, each in self.plain_patterns().items() if each.applied}

    def _series(self, pattern: Pattern) -> Series:
        with self.report.needing(pattern.command):
            return self.domain.series(pattern.command.arguments().numbers(1)[0], self.report)

    def _series_kind(self, pattern: Pattern) -> str:
        """A path that has levelled off for a time history counts as constant."""
        series = self._series(pattern)
        is_level = self.is_transient and series.times.size and series.is_level(self.time, self.time + LONGEST_REST)
        return "Constant" if is_level else series.command.kind

    def factor(self, pattern: Pattern, time: float) -> float:
        with self.report.needing(pattern.command):
            given = pattern.command.arguments()
            given.allow("-fact", "-factor")
            series = self.domain.series(given.numbers(1)[0], self.report)
            return float(series.at(np.array([time]))[0]) * given.number("-fact", given.number("-factor", 1.0))

    def is_sideways(self, factors: dict[int, float]) -> bool:
        """Whether these patterns together push harder than they weigh."""
        frame = self.frame
        loads, forces = frame.loads(factors), list[np.ndarray]()
        for name, load in loads.on_members.items():
            first, second = frame.members[int(name)].entry["nodes"]
            forces.append(load * np.linalg.norm(frame.places[second] - frame.places[first]))
        total = np.array([np.zeros(3), *forces, *(six[:3] for six in loads.on_nodes.values())])
        return bool(np.hypot(*total[:, :2].sum(axis=0)) > max(np.abs(total[:, 2]).sum(), 1e-9 * np.abs(total).sum()))

    def pushing_factors(self, frame: Frame) -> dict[int, float]:
        """Those of the push, in the sense that moves the control node forwards along our axis."""
        if not isinstance(push := self.lateral, Push):
            return {}
        axis, loads = frame.conversion.motion(push.freedom)[0], frame.loads(push.patterns)
        base = min(place[2] for place in frame.places.values())
        forwards = sum(six[axis] * (frame.places[node][2] - base) for node, six in loads.on_nodes.items()) >= 0
        return {tag: factor if forwards else -factor for tag, factor in push.patterns.items()}

    def answers(self) -> Answers | None:
        """None if the model is faulty, which `unanswered` then tells."""
        if not self._answers:
            frame, standing = self.frame, self.standing if self.lateral else self.applied()
            entry = frame.model(standing, self.pushing_factors(frame), for_answers=True)
            model = None if frame.report.faults() else checked(entry, self.domain, frame.report)
            self._answers = [Answers(model, frame.conversion) if model else None]
            if not model:
                self.unanswered.add(frame.report)
        return self._answers[0]

    def caught_up(self) -> Answers | None:
        """Raises CaseError."""
        if (answers := self.answers()) and isinstance(self.lateral, Push):
            answers.catch_up(Pushing.model_validate(self.lateral.settings(self.frame.conversion)))
        return answers

    def hold_the_loads(self) -> None:
        for pattern in self.domain.patterns.values():
            pattern.is_held = True

    def analyze(self, command: Command) -> None:
        """Raises FinishedError."""
        count, *rest = numbers_of(command.words) or [1.0]
        kind = self.integrator.kind if self.integrator else "LoadControl"
        try:
            if self.is_transient:
                self._shake(command, int(count), next(iter(rest), 0.0))
            elif isinstance(self.lateral, Shaking):
                raise FinishedError
            elif kind == "DisplacementControl" and self.integrator:
                self._push(command, int(count), self.integrator)
            elif self.lateral:
                raise FinishedError
            elif kind == "LoadControl":
                self._load(
                    command, int(count) * numbers_of(self.integrator.words[1:2] if self.integrator else [1.0])[0]
                )
            elif self.integrator:
                self.report.fault(f"integrator {kind} is not supported in a static analysis", self.integrator.place)
                raise FinishedError
        except UnsupportedError as error:
            self.report.fault(f"{command.title} {error}", command.place)
            raise FinishedError from None
        except ReportedError:
            raise FinishedError from None

    def _load(self, command: Command, increment: float) -> None:
        growing = {tag: each for tag, each in self.plain_patterns().items() if not each.is_held}
        for pattern in growing.values():
            if self.time and pattern.applied is None and self._series_kind(pattern) == "Linear":
                text = (
                    f"starts at the time {self.time:g} that an earlier analysis left, so, as in OpenSees, "
                    "it gets that much more of its loads; check gravity"
                )
                self.report.stand_in(pattern.command, text)
        self.time, self.is_analysed = round(self.time + increment, 12), True
        factors = {tag: self.factor(pattern, self.time) for tag, pattern in growing.items()}
        if self.by_force and any(abs(factor) < abs(growing[tag].applied or 0) for tag, factor in factors.items()):
            raise FinishedError
        fresh = {tag: factor for tag, factor in factors.items() if factor and not growing[tag].applied}
        for tag, factor in factors.items():
            growing[tag].applied = factor
        if not self.by_force and fresh and self.is_sideways(fresh):
            self.by_force = command
        self.changed(is_the_model=False)

    def _settle_the_standing_loads(self, pushing: dict[int, float]) -> None:
        for tag, pattern in self.plain_patterns().items():
            kind = "Constant" if pattern.is_held else self._series_kind(pattern)
            if tag in pushing or (pattern.is_held and not pattern.applied):
                continue
            if kind not in ("Linear", "Constant") or (kind == "Linear" and not pattern.applied):
                with self.report.needing(pattern.command):
                    raise UnsupportedError("changes during the lateral analysis, which is not supported")
            if kind == "Linear":
                self.report.stand_in(
                    pattern.command, "lacks loadConst, so in OpenSees it goes on changing; here it is held"
                )
            elif pattern.applied is None:
                self.report.stand_in(
                    pattern.command, "is not analysed before the lateral analysis; here it stands first"
                )
            self.standing[tag] = pattern.applied or self.factor(pattern, self.time)
        self.changed(is_the_model=False)

    def _shake(self, command: Command, count: int, step: float) -> None:
        if self.by_force or isinstance(self.lateral, Push):
            raise FinishedError
        if step <= 0:
            raise UnsupportedError("needs a time step over zero")
        if not self.lateral:
            if not (excitations := excitations_of(self.domain, self.report)):
                if self.report.faults():
                    raise FinishedError
                raise UnsupportedError("is a time history without a UniformExcitation, which is not supported")
            self._settle_the_standing_loads({})
            self.lateral = Shaking(command, excitations, self.time, self.time)
            self._note_the_integrator()
        self.lateral.step(count, step)
        self.time = self.lateral.end
        if self.time > self.lateral.records_end + LONGEST_REST:
            raise FinishedError

    def _note_the_integrator(self) -> None:
        own = self.integrator
        if (
            own
            and own.kind not in ("LoadControl", "DisplacementControl", *_WITHOUT_DAMPING)
            and own.words[:2] != ("Newmark", 0.5)
        ):
            self.report.stand_in(own, "may damp high modes numerically; the job's average acceleration method does not")

    def _begin_a_push(self, command: Command, node: int, freedom: int) -> Push:
        if freedom > 2 or self.frame.conversion.motion(freedom)[0] == 2:
            raise UnsupportedError("is steered by a vertical motion or a rotation; only a push sideways is supported")
        free = {
            tag: each
            for tag, each in self.plain_patterns().items()
            if not each.is_held and (each.applied or self._series_kind(each) == "Linear")
        }
        patterns = {
            tag: self.factor(each, 1.0 if self._series_kind(each) == "Linear" else self.time)
            for tag, each in free.items()
            if not each.applied or self.is_sideways({tag: 1.0})
        }
        if not patterns:
            raise UnsupportedError("has no pattern with a Linear series to push with")
        if self.frame.loads(patterns).on_members:
            raise UnsupportedError("pushes with loads on members, which is not supported; put them on nodes")
        self._settle_the_standing_loads(patterns)
        return Push(command, node, freedom, patterns)

    def _push(self, command: Command, count: int, integrator: Command) -> None:
        if len(integrator.words) < 4:
            raise UnsupportedError("needs an integrator with a node, a freedom and an increment")
        (node, number), (increment,) = tags_of(integrator.words[1:3]), numbers_of(integrator.words[3:4])
        if number not in range(1, len(freedoms := self.domain.node(node).freedoms) + 1):
            raise UnsupportedError(f"is steered by the freedom {number}, which its node lacks")
        if not self.lateral:
            if self.by_force and all(each.is_held for each in self.plain_patterns().values() if each.applied):
                raise FinishedError
            self.push_as_far_as_loaded(command, node, freedoms[number - 1])
        push = self.lateral
        assert isinstance(push, Push)
        if (node, freedoms[number - 1]) != (push.node, push.freedom):
            raise FinishedError
        self._add_leg(push, count, increment)

    def _add_leg(self, push: Push, count: int, increment: float) -> None:
        push.step(count, increment)
        conversion, heights = (
            self.frame.conversion,
            [place[2] for place in self.frame.places.values()] if push.legs else [0.0],
        )
        position = push.position * conversion.motion(push.freedom)[1] * conversion.units.length
        if increment and count and (answers := self.answers()):
            answers.add_leg(position, count)
        if abs(position) > LARGEST_DRIFT * (max(heights) - min(heights)):
            raise FinishedError

    def _reached_by_force(self, node: int, freedom: int) -> float | None:
        """None if the loads are more than the model carries."""
        try:
            return float(loaded.displacement(node)[freedom]) if (loaded := self.answers()) else 0.0
        except CaseError:
            return None

    def push_as_far_as_loaded(self, command: Command, node: int, freedom: int) -> None:
        """Begin a push. It first goes as far as any loads that were applied by force have moved the node."""
        if not self.by_force:
            self.lateral = self._begin_a_push(command, node, freedom)
            return
        reached, frame = self._reached_by_force(node, freedom), self.frame
        sideways = {tag: factor for tag, factor in self.applied().items() if self.is_sideways({tag: 1.0})}
        for tag in sideways:
            self.domain.patterns[tag].is_held = False
        self.lateral, self.by_force = (push := self._begin_a_push(command, node, freedom)), None
        if reached is None:
            axis, sign = frame.conversion.motion(freedom)
            sign *= np.sign(sum(six[axis] for six in frame.loads(sideways).on_nodes.values()))
            height = frame.places[str(node)][2] - min(place[2] for place in frame.places.values())
            distance = sign * _PAST_THE_STRENGTH * height / frame.conversion.units.length
            self.report.stand_in(
                command, f"loads the model past its strength, so the job pushes to a drift of {_PAST_THE_STRENGTH:g}"
            )
        else:
            try:
                distance = reached - (standing.displacement(node)[freedom] if (standing := self.answers()) else 0.0)
            except CaseError as error:
                raise UnsupportedError(f"loads the model sideways by force, and {error}") from None
        self._add_leg(push, _LOADING_STEPS, distance / _LOADING_STEPS)
