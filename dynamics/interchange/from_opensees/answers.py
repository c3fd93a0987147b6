"""What a script asks of its model, from our solver, in the script's own axes and units."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dynamics.analyses.shared.pushing import Pushing
from dynamics.arrays import Floats
from dynamics.elements.signal import HELD, GaugeGroup, Readings
from dynamics.interchange.from_opensees.conversion import Conversion
from dynamics.materials.negative import NegativeStiffness
from dynamics.models.frame.model import FrameModel
from dynamics.solver.modes import find_modes

if TYPE_CHECKING:
    from dynamics.solver.structure import Structure

_BEYOND = 1e15  # times the first eigenvalue, for a mode that only rounding has


class Answers:
    """Of one sound model under its standing loads. Each may raise CaseError."""

    def __init__(self, model: FrameModel, conversion: Conversion) -> None:
        self._model, self._conversion, self._frame = model, conversion, model.idealise(None)
        self._nodes = {node: at for at, node in enumerate(self._frame.nodes)}
        self._supports = {node: at for at, node in enumerate(self._frame.reactions)}
        self._elements = {each.name: at for at, each in enumerate(model.members)}
        self._elements |= {each.name: at for at, each in enumerate(model.links, len(model.members))}
        self._legs: deque[tuple[float, int]] = deque()
        self._steps_due, self._factor = 0, 0.0
        self._push: Iterator[tuple[float, Readings]] | None = None
        self._pushed: Readings | None = None

    @cached_property
    def _structure(self) -> "Structure":
        from dynamics.solver.structure import Structure  # a script that asks nothing of it needs no compiler

        frame = self._frame
        groups = {
            "nodes": [motion or HELD for motions in frame.nodes.values() for motion in motions],
            "reactions": [force or HELD for forces in frame.reactions.values() for force in forces],
            "elements": [ends.along(at) for ends in frame.end_forces for at in range(12)],
        }
        return Structure(frame.assembly, {name: GaugeGroup(signals, False) for name, signals in groups.items()})

    @cached_property
    def _standing(self) -> Readings:
        return self._structure.readings()

    def modes(self, count: int, *, is_analysed: bool) -> tuple[list[float], dict[str, Floats]]:
        """The eigenvalues, and each node's six motions in each mode. As in OpenSees, they are those of the tangent."""
        has_p_delta = any(isinstance(law, NegativeStiffness) for law in self._model.laws.values())
        is_strained = bool(self._model.gravity) or (
            is_analysed and any(law.type == "prestrain" for law in self._model.laws.values())
        )
        modes = find_modes(
            self._frame.assembly, count, self._structure.tangent() if is_strained or has_p_delta else None
        )
        values = (2 * np.pi / modes.periods) ** 2
        shapes = np.pad(modes.shapes, ((0, 0), (0, count - values.size))) * np.sqrt(self._conversion.units.moment)
        motions = {
            node: np.array(
                [
                    sum((weight * shapes[at] for at, weight in (each or HELD).freedoms().items()), np.zeros(count))
                    for each in own
                ]
            ).T
            for node, own in self._frame.nodes.items()
        }
        return [*values.tolist(), *[_BEYOND * float(values[0])] * (count - values.size)], motions

    def period_at_rest(self) -> float:
        return float(find_modes(self._frame.assembly, 1).periods[0])

    def add_leg(self, position: float, steps: int) -> None:
        """Of a push. It is solved only if the script asks what it does."""
        self._legs.append((position, steps))
        self._steps_due += steps

    def catch_up(self, settings: Pushing) -> None:
        """Where no equilibrium is found the answers stay as they last were; the job will tell of that itself."""
        if not self._steps_due:
            return
        if self._push is None:
            self._pushed, steered = self._standing, settings.steering(self._model, self._frame)[0]
            legs = iter(self._legs.popleft, None)
            self._push = self._structure.push(settings.loads(self._model, self._frame), steered, legs, lambda: None)
            next(self._push)
        for _ in range(self._steps_due):
            self._factor, self._pushed = next(self._push, (self._factor, self._pushed))
        self._steps_due = 0

    @property
    def load_factor(self) -> float:
        return self._factor

    def _six(self, group: str, at: int | None, *, is_standing: bool = False) -> Floats:
        readings = self._standing if is_standing or self._pushed is None else self._pushed
        return np.zeros(6) if at is None else readings[group][6 * at : 6 * at + 6]

    def displacement(self, node: int, *, is_standing: bool = False) -> Floats:
        return self._conversion.their_motions(self._six("nodes", self._nodes.get(str(node)), is_standing=is_standing))

    def reaction(self, node: int) -> Floats:
        return self._conversion.their_forces(self._six("reactions", self._supports.get(str(node))))

    def end_force(self, element: int, side: int) -> Floats:
        at = self._elements.get(str(element))
        return self._conversion.their_forces(self._six("elements", None if at is None else 2 * at + side))
