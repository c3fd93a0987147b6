"""From an assembly to the flat arrays of a system."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from compiling.sparse import TERM, terms_of
from dynamics.arrays import Floats, Structs
from dynamics.elements import (
    concrete_limits,
    corotational,
    fibre_members,
    law_springs,
    lost_damping,
    modal_damping,
    p_delta,
    settling_beds,
    slip_planes,
    tangent_damping,
)
from dynamics.elements.beds import beds_of
from dynamics.elements.descriptions import BASICS, Weights, dense, has_failed
from dynamics.elements.family import Families, Shared, Variables
from dynamics.elements.lost_damping import Loss
from dynamics.elements.signal import Signal
from dynamics.elements.springs import springs_of
from dynamics.elements.state import Layout, State
from dynamics.elements.tangent_damping import Follower
from dynamics.solver import skyline
from dynamics.solver.assembly import Assembly
from dynamics.solver.softness import softness
from dynamics.solver.system import COUPLING, FREEDOM, Control, Matrices, System

# On energies, in a time step and in a static one. Laws of straight lines converge exactly, at no extra cost.
_EXACT, _CURVED = (1e-22, 1e-20), (1e-11, 1e-15)


def _followers(assembly: Assembly) -> list[Follower]:
    elements = {
        "spring": [([each.deformation], each.damped) for each in assembly.springs],
        "law": [([each.deformation], each.damped) for each in assembly.law_springs],
        "member": [(each.kinematics, each.damped) for each in assembly.members],
    }
    return [
        Follower(family, index, kinematics, assembly.rayleigh[1] * damped.factor, damped.stiffness == "current")
        for family, own in elements.items()
        for index, (kinematics, damped) in enumerate(own)
        if damped.follows and assembly.rayleigh[1]
    ]


def _losses(assembly: Assembly) -> list[Loss]:
    found = []
    for index, whole in enumerate(assembly.concrete_members):
        failed = has_failed(index, "shear") + has_failed(index, "axial")
        for piece in whole.pieces:
            member = assembly.members[piece.member]
            if (factor := assembly.rayleigh[1] * member.damped.factor) and not member.damped.follows:
                found.append(Loss(member.kinematics, factor * member.stiffness, failed))
        if whole.dashpot and (factor := assembly.rayleigh[1]):
            found.append(Loss(whole.dashpot.kinematics, factor * whole.dashpot.stiffness, failed))
    return found


def _families(assembly: Assembly) -> list[tuple[Any, Sequence[Any]]]:
    """Each module with its elements. One may read the forces and the tangents of those before it."""
    on_stiffness = assembly.rayleigh[1]
    listed: list[tuple[Any, Sequence[Any]]] = [
        (fibre_members, assembly.members),
        (concrete_limits, assembly.concrete_members),
        (law_springs, assembly.law_springs),
        (settling_beds, assembly.settling_beds),
        (slip_planes, assembly.slip_planes),
        (tangent_damping, _followers(assembly)),
        (lost_damping, _losses(assembly)),
        (corotational, [replace(each, damping=on_stiffness * each.damping) for each in assembly.chords]),
        (p_delta, assembly.p_deltas),
        (modal_damping, assembly.damped_modes),
    ]
    return [(family, elements) for family, elements in listed if elements]


class Flattening:
    """Numbers an assembly's freedoms for a narrow skyline, and puts everything in that order.

    The families read their arrays by address, so it must outlive any use of its `system`.
    """

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, size = assembly, assembly.size
        self._linear, self._damping = assembly.linear.sparse(size), assembly.damping()
        self._number_freedoms()
        families = _families(assembly)
        sizes = {"ground": 3, "load": 2, "strip_settlement": sum(bed.x.size for bed in assembly.beds)}
        sizes["bed_force"] = 3 * len(assembly.beds)
        sizes |= {name: len(assembly.springs) for name in State._fields if name.startswith("spring")}
        for family, elements in families:
            sizes |= family.sizes(elements)
        layout = Layout(size, sizes)
        self.places, self._states = layout.slices, (layout.new_state(), layout.new_state())
        self._make_scratch()
        matrices = Matrices(
            start=self._start,
            mass=self._skyline(sparse.diags_array(assembly.masses())),
            damping=self._skyline(self._damping),
            linear=self._skyline(self._linear),
            factors=np.zeros(self._start[-1]),
            factored_rate=np.full(1, np.nan),
            in_step=np.zeros(1, bool),
        )
        self.shared = Shared(self._states[1], np.zeros(size), matrices.factors, matrices.factored_rate)
        self._wired = [family.wired(elements, self) for family, elements in families]
        elements = springs_of(assembly.springs, self), beds_of(assembly.beds, self), Families.of(self._wired)
        self.system = System(
            *(self._freedoms(), self._couplings(), matrices),
            *elements,
            *self._states,
            *(np.zeros(size), np.zeros(size), self.shared.direction),
            Control(np.zeros(size), np.zeros(size), np.zeros(1), np.zeros(size), np.zeros(size)),
            *(_CURVED if families else _EXACT),
        )

    def _number_freedoms(self) -> None:
        assembly, size = self._assembly, self._assembly.size
        # Whole blocks, since an entry that is zero at first need not stay so.
        matrices = assembly.initial, assembly.linear, assembly.dashpots, assembly.damped_steadily, assembly.riding
        touched = [freedoms for matrix in matrices for freedoms, _ in matrix.blocks]
        touched += [np.array(list(sway.offset)) for sway in assembly.p_deltas]
        touched += [dense([*chord.motions, *chord.strained])[0] for chord in assembly.chords]
        links = np.concatenate(
            [np.transpose([np.repeat(each, each.size), np.tile(each, each.size)]) for each in touched]
        )
        self.equation = skyline.narrow_numbering(size, links, [freedom.elevation for freedom in assembly.freedoms])
        self._start = skyline.row_starts(size, self.equation[links])

    def _make_scratch(self) -> None:
        assembly = self._assembly
        springs, laws, basics = len(assembly.springs), len(assembly.law_springs), BASICS * len(assembly.members)
        self._tangent_starts = {"spring": (0, 1), "law": (springs, 1), "member": (springs + laws, BASICS**2)}
        tangents = np.zeros(springs + laws + BASICS * basics)
        self._scratch = {
            "tangents": tangents,
            "spring_tangents": tangents[:springs],
            "law_tangents": tangents[springs : springs + laws],
            "member_tangents": tangents[springs + laws :],
            "dashpots": np.zeros(tangents.size),
            "member_excess": np.zeros(basics),
            "member_aimed": np.zeros(basics),
        }

    def scratch(self, name: str) -> Floats:
        return self._scratch[name]

    def tangent_place(self, family: str, index: int) -> int:
        start, size = self._tangent_starts[family]
        return start + size * index

    def states(self, variables: type[Variables]) -> tuple[Variables, Variables]:
        kind: Any = variables
        committed, trial = (kind(*(each.flat[self.places[name]] for name in kind._fields)) for each in self._states)
        return committed, trial

    def failed(self) -> list[str]:
        """The labels of the elements in which a law has failed, in the committed state."""
        assembly, flat, labels = self._assembly, self._states[0].flat, list[str]()
        if assembly.law_springs:
            labels += law_springs.failed(assembly.law_springs, flat[self.places["law_history"]])
        if assembly.members:
            labels += fibre_members.failed(assembly.members, flat[self.places["fibre"]])
        return list(dict.fromkeys(labels))

    def lone_bed(self) -> list[int]:
        """The equations of its rise and tilt, if the only family is one settling bed in a plane."""
        beds = self._assembly.settling_beds
        if len(self._wired) != 1 or len(beds) != 1 or beds[0].freedoms[1] != beds[0].freedoms[2]:
            return []
        return [int(self.equation[freedom]) for freedom in beds[0].freedoms[:2]]

    def terms(self, signals: Sequence[Signal]) -> Structs:
        """The matrix that gives these signals from a flat state."""
        return terms_of({self._place(*key): weight for key, weight in signal.weights.items()} for signal in signals)

    def in_order(self, by_freedom: Floats) -> Floats:
        return by_freedom[np.argsort(self.equation)]

    def _place(self, variable: str, index: int) -> int:
        by_freedom = variable in ("displacement", "velocity", "acceleration")
        return int(self.places[variable].start + (self.equation[index] if by_freedom else index))

    def positions(self, rows: NDArray[np.int64], columns: NDArray[np.int64]) -> NDArray[np.int64]:
        return skyline.positions(self._start, self.equation[rows], self.equation[columns])

    def _skyline(self, matrix: sparse.sparray) -> Floats:
        values, lower = np.zeros(self._start[-1]), sparse.tril(matrix, format="coo")
        values[self.positions(lower.row, lower.col)] = lower.data
        return values

    def _freedoms(self) -> Structs:
        assembly = self._assembly
        scale = (initial := assembly.initial.sparse(assembly.size)).diagonal()
        weights = softness(initial) if self._wired else 1 / scale  # straight laws are solved to rounding in any case
        columns = {
            **{"mass": assembly.masses(), "mass_x": assembly.masses("x"), "mass_y": assembly.masses("y")},
            "mass_z": assembly.masses("z"),
            **{"gravity": assembly.gravity, "stiffness": self._linear.diagonal(), "damping": self._damping.diagonal()},
            **{"scale": scale**2 * weights, "inverse_scale": weights},
        }
        freedoms = np.zeros(assembly.size, FREEDOM)
        for name, values in columns.items():
            freedoms[name][self.equation] = values
        return freedoms

    def _couplings(self) -> Structs:
        both = sparse.tril(self._linear + 1j * self._damping, -1, format="coo")
        # By diagonals, so that neighbours in the list do not wait for each other's sums.
        order = np.argsort(both.row - both.col, kind="stable")
        couplings = np.zeros(both.nnz, COUPLING)
        couplings["row"], couplings["column"] = self.equation[both.row[order]], self.equation[both.col[order]]
        couplings["stiffness"], couplings["damping"] = both.data.real[order], both.data.imag[order]
        return couplings

    def connect(self, elements: Sequence[Sequence[Weights]], starts: Sequence[int] = ()) -> tuple[Structs, Structs]:
        starts = starts or list(accumulate((len(element) ** 2 for element in elements), initial=0))
        rows = ({int(self.equation[i]): weight for i, weight in row.items()} for element in elements for row in element)
        scatter = [np.zeros(0, TERM)]
        for index, element in enumerate(elements):
            freedoms, matrix = dense(element)
            i, j = np.tril_indices(freedoms.size)
            shares = matrix[:, np.newaxis, i] * matrix[np.newaxis, :, j]
            # The tangent is symmetric, so only its upper triangle is read.
            shares = np.triu(np.ones((len(element),) * 2))[..., np.newaxis] * (shares + shares.transpose(1, 0, 2))
            shares[np.diag_indices(len(element))] /= 2
            a, b, entry = np.nonzero(shares)
            terms = np.zeros(entry.size, TERM)
            terms["row"] = self.positions(freedoms[i[entry]], freedoms[j[entry]])
            terms["column"], terms["value"] = starts[index] + a * len(element) + b, shares[a, b, entry]
            scatter.append(terms)
        return terms_of(rows), np.concatenate(scatter)
