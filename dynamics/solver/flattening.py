"""From an assembly to the flat arrays of a system."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from compiling.sparse import TERM, terms_of
from compiling.vectors import aligned
from dynamics.arrays import Floats, Structs
from dynamics.elements import fibre_layout
from dynamics.elements.beds import BED, Beds
from dynamics.elements.fibre_layout import BASICS, LANES, ROWS, FibreKind
from dynamics.elements.fibre_members import FibreMembers
from dynamics.elements.fibre_sections import FibreSections
from dynamics.elements.frame_parts import FrameParts
from dynamics.elements.p_delta import PDeltas
from dynamics.elements.peak_oriented_springs import MEMORY, PEAK_ORIENTED, PeakOrientedSprings
from dynamics.elements.springs import Springs
from dynamics.elements.state import FrameState, Layout
from dynamics.solver import skyline
from dynamics.solver.assembly import Assembly, Weights, dense
from dynamics.solver.signal import Signal
from dynamics.solver.system import COUPLING, FREEDOM, Matrices, System

# On energies, in a time step and in a static one. Laws of straight lines converge exactly, at no extra cost.
_EXACT, _CURVED = (1e-22, 1e-20), (1e-11, 1e-15)


def _fibre_blocks(assembly: Assembly) -> tuple[FibreSections, Structs, int]:
    """The sections in blocks, every member's points, and the size of the fibres' state."""
    by_kind: dict[FibreKind, list[int]] = {}
    points = np.zeros(sum(member.xi.size for member in assembly.members), fibre_layout.POINT)
    first = 0
    for member in assembly.members:
        stop = first + member.xi.size
        points["xi"][first:stop], points["weight"][first:stop] = member.xi, member.weights
        by_kind.setdefault(member.kind, []).extend(range(first, stop))
        first = stop
    blocks: list[tuple[int, int, Floats]] = []
    row = state = 0
    for kind, places in by_kind.items():
        block, lane = np.divmod(np.arange(len(places)) + LANES * len(blocks), LANES)
        points["lane"][places], points["deformation"][places] = ROWS * LANES * block + lane, 3 * LANES * block + lane
        count = int(block[-1]) + 1 - len(blocks)
        blocks += [(row, row + kind.fibres.size, kind.stiffness[np.triu_indices(3)])] * count
        row, state = (
            row + kind.fibres.size,
            state + count * LANES * int(fibre_layout.STATE_SIZES[kind.fibres["kind"]].sum()),
        )
    fibres = np.concatenate([np.zeros(0, fibre_layout.FIBRE), *(kind.fibres for kind in by_kind)])
    sections = FibreSections(
        np.array(blocks, fibre_layout.BLOCK), fibres, aligned(ROWS * LANES * len(blocks)), aligned(12 * LANES)
    )
    return sections, points, state


class Flattening:
    """Numbers an assembly's freedoms for a narrow skyline, and puts everything in that order."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, size = assembly, assembly.size
        self._linear, self._damping = assembly.linear.sparse(size), assembly.damping()
        # Whole blocks, since an entry that is zero at first need not stay so.
        touched = [
            freedoms
            for matrix in (assembly.initial, assembly.linear, assembly.dashpots)
            for freedoms, _ in matrix.blocks
        ]
        touched += [np.array(list(sway.offset)) for sway in assembly.p_deltas]
        links = np.concatenate(
            [np.transpose([np.repeat(each, each.size), np.tile(each, each.size)]) for each in touched]
        )
        self.equation = skyline.narrow_numbering(size, links, [freedom.elevation for freedom in assembly.freedoms])
        self._start = skyline.row_starts(size, self.equation[links])
        self._sections, self._points, fibre_state = _fibre_blocks(assembly)
        counts = {
            **{"ground": 2, "load": 2, "work": 1, "spring": len(assembly.springs), "sway": len(assembly.p_deltas)},
            **{"oriented": len(assembly.peak_oriented), "oriented_memory": MEMORY * len(assembly.peak_oriented)},
            **{"strip": sum(bed.x.size for bed in assembly.beds), "member": BASICS * len(assembly.members)},
            **{"section": 3 * LANES * self._sections.blocks.size, "fibre": fibre_state},
        }
        self._layout = Layout(size, counts)
        self.places = self._layout.slices

    def system(self) -> System:
        assembly, size = self._assembly, self._assembly.size
        matrices = Matrices(
            start=self._start,
            mass=self._skyline(sparse.diags_array(assembly.masses())),
            damping=self._skyline(self._damping),
            linear=self._skyline(self._linear),
            factors=np.zeros(self._start[-1]),
            factored_rate=np.full(1, np.nan),
            in_step=np.zeros(1, bool),
        )
        (committed, frame_committed), (trial, frame_trial) = self._layout.new_state(), self._layout.new_state()
        curved = bool(assembly.members or assembly.p_deltas)
        frame = self._frame(frame_committed, frame_trial) if curved or assembly.peak_oriented else None
        parts = self._freedoms(), self._couplings(), matrices, self._springs(), self._beds(), frame
        return System(
            *parts, committed, trial, np.zeros(size), np.zeros(size), np.zeros(size), *(_CURVED if curved else _EXACT)
        )

    def terms(self, signals: Sequence[Signal]) -> Structs:
        """The matrix that gives these signals from a flat state."""
        return terms_of({self._place(*key): weight for key, weight in signal.weights.items()} for signal in signals)

    def in_order(self, by_freedom: Floats) -> Floats:
        return by_freedom[np.argsort(self.equation)]

    def _place(self, variable: str, index: int) -> int:
        by_freedom = variable in ("displacement", "velocity", "acceleration")
        return int(self._layout.slices[variable].start + (self.equation[index] if by_freedom else index))

    def _positions(self, rows: NDArray[np.int64], columns: NDArray[np.int64]) -> NDArray[np.int64]:
        return skyline.positions(self._start, self.equation[rows], self.equation[columns])

    def _skyline(self, matrix: sparse.sparray) -> Floats:
        values, lower = np.zeros(self._start[-1]), sparse.tril(matrix, format="coo")
        values[self._positions(lower.row, lower.col)] = lower.data
        return values

    def _freedoms(self) -> Structs:
        assembly = self._assembly
        scale = assembly.initial.sparse(assembly.size).diagonal()
        columns = {
            **{"mass": assembly.masses(), "mass_x": assembly.masses("x"), "mass_y": assembly.masses("y")},
            **{"gravity": assembly.gravity, "stiffness": self._linear.diagonal(), "damping": self._damping.diagonal()},
            **{"scale": scale, "inverse_scale": 1 / scale},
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

    def _connect(self, elements: Sequence[Sequence[Weights]]) -> tuple[Structs, Structs]:
        """For elements with equally many deformations: those from displacements, and the skyline from tangents."""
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
            terms["row"] = self._positions(freedoms[i[entry]], freedoms[j[entry]])
            terms["column"], terms["value"] = (index * len(element) + a) * len(element) + b, shares[a, b, entry]
            scatter.append(terms)
        return terms_of(rows), np.concatenate(scatter)

    def _springs(self) -> Springs:
        laws = [spring.law for spring in self._assembly.springs]
        stiffness = np.array([law.stiffness for law in laws], dtype=float)
        pull, push = (np.array([law.strength[side] for law in laws], dtype=float) / stiffness for side in (0, 1))
        connection = self._connect([[spring.deformation] for spring in self._assembly.springs])
        return Springs(
            *connection, stiffness, np.array([law.hardening for law in laws], dtype=float), pull, push, stiffness.copy()
        )

    def _beds(self) -> Beds:
        beds, rows, first = self._assembly.beds, [], 0
        for bed in beds:
            freedoms = np.array(bed.freedoms)
            entries = self._positions(*(freedoms[side] for side in np.triu_indices(3)))
            rows.append(
                (
                    first,
                    first + bed.x.size,
                    self.equation[freedoms],
                    entries,
                    bed.stiffness,
                    bed.strength / bed.stiffness,
                )
            )
            first += bed.x.size
        x, y = (np.concatenate([np.zeros(0), *(getattr(bed, axis) for bed in beds)]) for axis in "xy")
        return Beds(np.array(rows, dtype=BED), x, y, np.zeros(first))

    def _frame(self, committed: FrameState, trial: FrameState) -> FrameParts:
        assembly = self._assembly
        stops = np.cumsum([member.xi.size for member in assembly.members])
        rows = [
            (stop - member.xi.size, stop, member.active, member.load, 1 / np.diag(member.kind.stiffness))
            for member, stop in zip(assembly.members, stops, strict=True)
        ]
        members = FibreMembers(
            *self._connect([member.kinematics for member in assembly.members]),
            np.array(rows, dtype=fibre_layout.MEMBER),
            self._points,
            self._sections,
            np.zeros(BASICS**2 * len(rows)),
            np.zeros(BASICS * len(rows)),
        )
        laws = [
            (
                law.stiffness,
                law.hardening,
                law.softening,
                law.strength,
                law.cap,
                np.multiply(law.strength, law.residual),
            )
            for law in (spring.law for spring in assembly.peak_oriented)
        ]
        connection = self._connect([[spring.deformation] for spring in assembly.peak_oriented])
        peak_oriented = PeakOrientedSprings(*connection, np.array(laws, dtype=PEAK_ORIENTED), np.zeros(len(laws)))
        connection, count = self._connect([[sway.offset] for sway in assembly.p_deltas]), len(assembly.p_deltas)
        p_deltas = PDeltas(
            *connection, self.terms([sway.leaning for sway in assembly.p_deltas]), np.zeros(count), np.zeros(count)
        )
        return FrameParts(members, peak_oriented, p_deltas, committed, trial)
