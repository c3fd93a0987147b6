"""The questions that a script may ask."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.interchange.from_opensees.command import Command, UnsupportedError, tags_of
from dynamics.interchange.from_opensees.lateral import Push
from dynamics.interchange.from_opensees.stages import FinishedError, Stages

_SAME_PERIOD = 0.005
Reply = float | str | Sequence[float] | None
# What has the same answer in every script: one process, and a solver that always converges.
CONSTANTS: dict[str, Reply] = {"getNP": 1, "getPID": 0, "version": "3.7.1", "testIter": 1, "numIter": 1, "numFact": 1}
CONSTANTS |= dict.fromkeys(("testNorm", "testNorms"), (0.0,))


def _tags(command: Command, least: int) -> list[int]:
    if len(tags := tags_of([word for word in command.words if not isinstance(word, str)])) < least:
        raise UnsupportedError("has too few values")
    return tags


def _one_or_all(values: Floats, numbers: list[int]) -> Reply:
    if not numbers or numbers[0] < 1:
        return [float(each) for each in values]
    if numbers[0] > values.size:
        raise UnsupportedError(f"asks for the freedom {numbers[0]} of {values.size}")
    return float(values[numbers[0] - 1])


class Queries:
    """Where the model is faulty, an answer only lets the script go on, so that all its faults can be listed."""

    def __init__(self, stages: Stages) -> None:
        self._stages, self._domain = stages, stages.domain
        self.mode_count, self._values, self._shapes = 0, list[float](), dict[str, Floats]()
        self._has_told = False
        self.commands: dict[str, Callable[[Command], Reply]] = {
            "eigen": self._eigen,
            "nodeEigenvector": self._eigenvector,
            "nodeCoord": self._coordinates,
            "nodeMass": lambda command: self._of_a_node(command, lambda tag: self._domain.node(tag).masses),
            "nodeDisp": self._displacement,
            "nodeReaction": self._reaction,
            **dict.fromkeys(
                ("nodeVel", "nodeAccel", "nodeUnbalance"),
                lambda command: self._of_a_node(command, lambda _: np.zeros(6)),
            ),
            **dict.fromkeys(("eleForce", "eleResponse", "basicForce"), self._element_force),
            "eleNodes": lambda command: self._domain.ends(self._element(command)),
            "eleType": lambda command: self._element(command).kind,
            "getNodeTags": lambda _: sorted(self._domain.nodes),
            "getEleTags": lambda _: sorted(self._domain.elements),
            "getFixedNodes": lambda _: sorted(tag for tag, node in self._domain.nodes.items() if node.fixed),
            "getNDM": lambda _: [self._domain.dimensions],
            "getNDF": lambda _: [max((len(node.freedoms) for node in self._domain.nodes.values()), default=0)],
            "nodeBounds": self._bounds,
            "getTime": self._time,
            "getLoadFactor": self._load_factor,
        }

    def reply(self, command: Command) -> Reply:
        try:
            return self.commands[command.name](command)
        except CaseError as error:
            if self._stages.by_force:  # OpenSees would have failed that step, and ended the loading
                raise FinishedError from None
            raise UnsupportedError(f"has no answer: {error}") from None

    def _eigen(self, command: Command) -> Reply:
        if "-standard" in command.words or "standard" in command.words or "-findLargest" in command.words:
            raise UnsupportedError("is supported only for the longest periods")
        if not 0 < (count := _tags(command, 1)[-1]) <= 1000:
            raise UnsupportedError("needs from 1 to 1,000 modes")
        if self._stages.lateral and self.mode_count >= count:
            return self._values[:count]
        self.mode_count, self._values, self._shapes = (
            count,
            [(2 * math.pi * mode) ** 2 for mode in range(1, count + 1)],
            {},
        )
        if answers := self._stages.answers():
            self._values, self._shapes = answers.modes(count, is_analysed=self._stages.is_analysed)
            period, at_rest = 2 * math.pi / math.sqrt(self._values[0]), answers.period_at_rest()
            if abs(period / at_rest - 1) > _SAME_PERIOD and not self._stages.lateral and not self._has_told:
                self._has_told = True
                self._stages.report.caveat(
                    f"eigen gave the script a first period of {period:.4g} s, on the tangent under its loads; the "
                    f"job's periods, and its measures of intensity, are those of the unloaded model: {at_rest:.4g} s"
                )
        return self._values

    def _of_a_node(self, command: Command, six: Callable[[int], Floats], skipped: int = 0) -> Reply:
        tag, *numbers = _tags(command, 1 + skipped)
        return _one_or_all(six(tag)[list(self._domain.node(tag).freedoms)], numbers[skipped:])

    def _eigenvector(self, command: Command) -> Reply:
        if not 0 < (mode := _tags(command, 2)[1]) <= self.mode_count:
            raise UnsupportedError(f"asks for the mode {mode}, which eigen has not found")

        def shape(tag: int) -> Floats:
            own = self._shapes.get(str(tag))
            return (
                np.full(6, float(not self._shapes))
                if own is None
                else self._stages.frame.conversion.their_motions(own[mode - 1])
            )

        return self._of_a_node(command, shape, skipped=1)

    def _coordinates(self, command: Command) -> Reply:
        tag, *numbers = _tags(command, 1)
        numbers += (
            "xyz".index(word.lower()) + 1
            for word in command.words
            if isinstance(word, str) and word.lower() in ("x", "y", "z")
        )
        return _one_or_all(self._domain.node(tag).place[: self._domain.dimensions], numbers)

    def _bounds(self, _: Command) -> Reply:
        places = np.array([node.place for node in self._domain.nodes.values()] or [np.zeros(3)])
        return [*places.min(axis=0).tolist(), *places.max(axis=0).tolist()]

    def _displacement(self, command: Command) -> Reply:
        (tag, *numbers), push = _tags(command, 1), self._stages.lateral
        if isinstance(push, Push) and tag == push.node and numbers[:1] == [push.freedom + 1]:
            standing = self._stages.answers() if self._stages.standing else None
            return push.position + (
                float(standing.displacement(tag, is_standing=True)[push.freedom]) if standing else 0.0
            )
        answers = self._stages.caught_up() if self._stages.is_analysed or isinstance(push, Push) else None
        return self._of_a_node(command, answers.displacement if answers else lambda _: np.zeros(6))

    def _reaction(self, command: Command) -> Reply:
        answers = self._stages.caught_up()
        return self._of_a_node(command, answers.reaction if answers else lambda _: np.zeros(6))

    def _element(self, command: Command) -> Command:
        if (tag := _tags(command, 1)[0]) not in self._domain.elements:
            raise UnsupportedError(f"names the element {tag}, which is not defined")
        return self._domain.elements[tag]

    def _element_force(self, command: Command) -> Reply:
        element, frame = self._element(command), self._stages.frame
        kind = {"eleForce": "force", "basicForce": "basicForce"}.get(command.name) or str(
            command.words[-1]
        ).removesuffix("s")
        answers, nodes = self._stages.caught_up(), [self._domain.node(tag) for tag in self._domain.ends(element)]
        ends = [answers.end_force(element.tag, side) if answers else np.zeros(6) for side in (0, 1)]
        placed = frame.members.get(element.tag) or frame.links.get(element.tag)
        if kind not in ("force", "globalForce") and placed:
            ends = [(six.reshape(2, 3) @ (placed.axes @ frame.conversion.turn).T).ravel() for six in ends]
        if kind in ("force", "globalForce") or (kind == "localForce" and element.tag in frame.members):
            forces = np.concatenate([six[list(node.freedoms)] for six, node in zip(ends, nodes, strict=True)])
            return _one_or_all(forces, _tags(command, 1)[1:])
        if kind in ("axialForce", "basicForce") and "Truss" in element.kind:
            return [float(ends[1][0])]
        if not self._stages.lateral:
            raise UnsupportedError(
                f"asks for {kind}; only forces in global axes, a member's local ones "
                "and a truss's axial one are supported"
            )
        return [0.0] * 12  # it cannot change the job any more

    def _time(self, _: Command) -> Reply:
        stages = self._stages
        if not (isinstance(push := stages.lateral, Push) and (answers := stages.caught_up())):
            return stages.time
        tag = next(iter(push.patterns))
        return answers.load_factor * stages.pushing_factors(stages.frame)[tag] / push.patterns[tag]

    def _load_factor(self, command: Command) -> Reply:
        tag, push = _tags(command, 1)[0], self._stages.lateral
        if isinstance(push, Push) and tag in push.patterns and isinstance(time := self._time(command), float):
            return time * push.patterns[tag]
        return (pattern.applied or 0.0) if (pattern := self._domain.patterns.get(tag)) else 0.0
