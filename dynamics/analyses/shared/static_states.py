"""A frame under any combination of its load cases: to first or second order, elastic or not."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from dynamics.analyses.shared import readout, states
from dynamics.arrays import Floats
from dynamics.elements.signal import Readings, grouped, places_of
from dynamics.errors import UnstableError
from dynamics.foundations.schema import Foundation
from dynamics.models.frame.model import Framed
from dynamics.models.frame.stability import Bracings, BucklingModes, Stability, axial_forces, bowing, translations_of
from dynamics.models.idealisation import LINEAR, Idealisation, Treatment
from dynamics.solver.buckling import signal_matrices
from dynamics.solver.linear import LinearStructure

Factors = Mapping[str, float]
_ITERATIONS, _SETTLED, _BISECTIONS = 30, 1e-10, 12


def _gauges(frame: Idealisation, *, bows: bool) -> readout.Gauges:
    return states.gauges(frame) | (readout.member_gauges(frame, ["quarter_forces"]) if bows else {})


def _superposed(factors: Factors, alone: Callable[[str | None], Readings]) -> Readings:
    """`alone(None)` has only the footings' own weight, which every case holds and which must count once."""
    bare = alone(None)
    return {
        group: values + sum(factor * (alone(case)[group] - values) for case, factor in factors.items())
        for group, values in bare.items()
    }


class StaticStates:
    def __init__(self, model: Framed, foundation: Foundation, checkpoint: Callable[[], None]) -> None:
        self._model, self._foundation, self._checkpoint = model, model.founded(foundation), checkpoint
        self.frame = model.idealise(self._foundation, LINEAR)
        self.bracings: Bracings = {}  # to be set before anything of second order is asked for
        self.has_large_displacements = model.frame.large_displacements
        self.failed: set[str] = set()  # the elements in which a law has broken, in any state that was stepped to
        self._first: dict[str | None, Readings] = {}
        self._bowed: dict[str | None, Readings] = {}

    @cached_property
    def stability(self) -> Stability:
        return Stability(self._model, self._foundation, self.bracings)

    def modes_under(self, axial: Floats, count: int = 1) -> BucklingModes:
        self._checkpoint()
        return self.stability.modes(axial, count)

    def _alone(self, case: str | None) -> Readings:
        if case not in self._first:
            self._checkpoint()
            loaded = self._model.idealise(self._foundation, Treatment(True, False, {case: 1.0} if case else {}))
            self._first[case] = LinearStructure(loaded.assembly, states.gauges(loaded)).under_gravity()
        return self._first[case]

    def first_order(self, factors: Factors) -> Readings:
        return _superposed(factors, self._alone)

    @cached_property
    def _linear(self) -> tuple[LinearStructure, sparse.csr_array]:
        return LinearStructure(self.frame.assembly, states.gauges(self.frame)), translations_of(self.frame)

    def under_node_loads(self, loads: Floats) -> Readings:
        """To first order, and without any other load."""
        structure, translations = self._linear
        return structure.displaced(structure.displacements(translations.T @ loads.ravel()))

    def _matrices(
        self, frame: Idealisation
    ) -> tuple[dict[str, slice], tuple[sparse.csr_array, sparse.csr_array, Floats]]:
        groups = _gauges(frame, bows=True)
        return places_of(groups), signal_matrices(
            frame.assembly, [each for own in groups.values() for each in own.signals]
        )

    @cached_property
    def _bowed_gauges(self) -> tuple[dict[str, slice], tuple[sparse.csr_array, sparse.csr_array, Floats]]:
        return self._matrices(self.stability.frame)

    def _bowed_alone(self, case: str | None) -> Readings:
        """The loads on the freedoms, and what the gauges read of the members' own loads."""
        if case not in self._bowed:
            self._checkpoint()
            loaded = self._model.idealise(self._foundation, bowing({case: 1.0})) if case else self.stability.frame
            self._bowed[case] = {"loads": np.array(loaded.assembly.gravity), "direct": self._matrices(loaded)[1][2]}
        return self._bowed[case]

    def _read(self, displacements: Floats, leanings: Floats, direct: Floats) -> Readings:
        places, (from_displacements, from_sways, _) = self._bowed_gauges
        sway_forces = leanings * (self.stability.structure.offsets @ displacements)
        return grouped(places, from_displacements @ displacements + from_sways @ sway_forces + direct)

    def amplified(self, factors: Factors, axial: Floats, node_loads: Sequence[Floats]) -> Iterator[Readings]:
        """With every member's P-Δ under these axial forces, and each set of loads on the nodes in turn."""
        stability, standing = self.stability, _superposed(factors, self._bowed_alone)
        leanings = stability.leanings(axial)
        solver = stability.structure.solver_under(leanings)
        for loads in node_loads:
            displacements = solver.solve(standing["loads"] + stability.translations.T @ loads.ravel())
            yield self._read(displacements, leanings, standing["direct"])

    def buckled(self, axial: Floats, count: int) -> Iterator[tuple[float, Readings]]:
        """Each factor on these axial forces at which it buckles, with the shape and its moments."""
        self._checkpoint()
        leanings = self.stability.leanings(axial)
        factors, shapes = self.stability.structure.modes(leanings, count)
        for factor, shape in zip(factors.tolist(), shapes.T, strict=True):
            yield factor, self._read(shape, factor * leanings, np.zeros(1))

    def _settled(self, loads: Floats, direct: Floats) -> Readings | None:
        """By Newton's method, as the axial forces follow the sway. None if it has no stable equilibrium."""
        stability, (places, (from_displacements, _, _)) = self.stability, self._bowed_gauges
        ends = np.arange(places["forces"].start, places["forces"].stop).reshape(-1, 3, 6)[:, ::2, 0].ravel()
        leaning_of = stability.leaning_matrix * stability.chosen[:, np.newaxis]
        from_motion, from_loads = leaning_of @ from_displacements[ends], leaning_of @ direct[ends]
        structure, offsets = stability.structure, stability.structure.offsets
        displacements = structure.solver.solve(loads)
        for iteration in range(_ITERATIONS):
            self._checkpoint()
            leanings = from_motion @ displacements + from_loads
            secant = structure.stiffness + structure.geometric(leanings)
            # The first round keeps the axial forces, since the sway that would change them is not yet near.
            coupling = offsets.T @ (from_motion * (offsets @ displacements)[:, np.newaxis]) if iteration else 0 * secant
            try:
                change = linalg.splu(sparse.csc_array(secant + coupling)).solve(loads - secant @ displacements)
            except RuntimeError:
                return None
            displacements = displacements + change
            if change @ (structure.stiffness @ change) <= _SETTLED**2 * (
                displacements @ (structure.stiffness @ displacements)
            ):
                state = self._read(displacements, from_motion @ displacements + from_loads, direct)
                return state if stability.modes(axial_forces(state), only_chosen=True).critical > 1 else None
        return None

    def second_order(self, factors: Factors) -> Readings:
        """Elastic, with the P-Δ and the bow of the members that have p_delta. Raises UnstableError."""
        if (critical := self.stability.modes(axial_forces(self.first_order(factors)), only_chosen=True).critical) <= 1:
            raise UnstableError(critical)
        standing = _superposed(factors, self._bowed_alone)
        if state := self._settled(standing["loads"], standing["direct"]):
            return state
        stands, falls = 0.0, 1.0
        for _ in range(_BISECTIONS):
            share = (stands + falls) / 2
            stood = self._settled(share * standing["loads"], share * standing["direct"])
            stands, falls = (share, falls) if stood else (stands, share)
        raise UnstableError(stands)

    def stepped(
        self, factors: Factors, *, second_order: bool, elastic: bool = False, node_loads: Floats | None = None
    ) -> tuple[Idealisation, Readings]:
        """With the loads put on by steps. Raises UnstableError."""
        from dynamics.solver.structure import Structure  # reading a job, as the API does, needs no compiler

        treatment = Treatment(elastic, second_order, factors, second_order, plain_concrete=True)
        frame = self._model.idealise(self._foundation, treatment)
        if node_loads is not None:
            frame.assembly.gravity = (frame.assembly.gravity + translations_of(frame).T @ node_loads.ravel()).tolist()
        structure = Structure(frame.assembly, _gauges(frame, bows=second_order), self._checkpoint)
        self.failed.update(structure.failed())
        return frame, structure.readings()
