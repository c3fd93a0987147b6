"""EN 1993-1-8 6.2.7: a bolted end plate, against another plate or a column's flange."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.codes.finding import Finding, Share, Values, unchecked
from dynamics.codes.steel.fasteners import CODE, bolt_bearing, bolt_pull_through, bolt_shear, t_stub
from dynamics.codes.steel.plates import SIDEWAYS, Plate, Profile, WeldedPlate, row_lengths
from dynamics.schema import Coordinate, quantity

_MODULUS = 210e6
_STEPS_OF_BETA = 100  # it is rounded up, so that the states of a time history share their resistances


class EndPlate(Plate):
    rows: list[Coordinate] = Field(min_length=1, max_length=20, description="Along local z, from the member's axis")
    stiffened: bool = Field(False, description="The column's web has stiffeners in line with the flanges")
    web_stress_factor: Share = Field(0.7, description="kwc; 1 if the column's web is stressed under 0.7·fy")
    column_overhang: Annotated[float, Field(ge=0, le=5), quantity("m")] = Field(
        0.0, description="How far a column that ends at the joint goes past the plate"
    )


class Panel(NamedTuple):
    """What loads a column's web between two beams, in each state."""

    unbalanced: Values  # this beam's moment less the other's
    column_shear: Values = 0.0  # the mean of above and below, positive where it relieves a positive moment


@dataclass(frozen=True)
class EndPlateJoint:
    plate: EndPlate
    member: Profile
    column: Profile | None = None
    column_end: int = 0  # the side of the member, along local z, on which the column stops: −1, 1, or 0 for neither
    beta: float = 1.0  # of 5.3(9): 1 for a beam on one side, 0 for balanced moments, 2 for opposite ones
    _resistances: dict[tuple[int, float], float] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def _welded(self) -> WeldedPlate:
        return WeldedPlate(self.plate, self.member)

    @property
    def _centre(self) -> float:
        """Of a flange, from the member's axis."""
        return (self.member.depth - self.member.flange) / 2

    def _to_end(self, place: float) -> float:
        """From a place along local z to where the column stops."""
        reach = self.plate.length / 2 + self.plate.column_overhang
        return reach - self.column_end * place if self.column_end else math.inf

    def _column_web(self, column: Profile, width: float) -> float:
        """(6.9) and (6.15), with ω of Table 6.3."""
        share = (width * column.web / column.shear_area) ** 2
        omega = np.interp(self.beta, [0.5, 1, 2], [1, (1 + 1.3 * share) ** -0.5, (1 + 5.2 * share) ** -0.5])
        return float(omega * width * column.web * column.strength)

    @staticmethod
    def _panel(column: Profile) -> float:
        """Vwp,Rd of (6.7)."""
        return 0.9 * column.shear_area * column.strength / math.sqrt(3)

    def _flange_arms(self, column: Profile) -> tuple[float, float]:
        return (self.plate.gauge - column.web) / 2 - 0.8 * column.radius, (column.width - self.plate.gauge) / 2

    def _group(self, rows: Sequence[float]) -> float:
        """6.2.6.3 to 6.2.6.5 and 6.2.6.8. A flange parts the plate's yield lines, but not the column's."""
        welded, plate, column = self._welded, self.plate, self.column
        inside = [row for row in rows if abs(row) < self.member.depth / 2]
        parts = [*([row] for row in rows if row not in inside), *([inside] if inside else [])]
        resistance = sum(map(welded.in_tension, parts))
        if column is None:
            return resistance
        m, edge = self._flange_arms(column)
        through = 2 * bolt_pull_through(plate.bolt, column.flange, plate.ultimate_strength, plate.gamma_m2)
        lengths = row_lengths(rows, m, edge, min(map(self._to_end, rows)))
        bolts = len(rows) * min(welded.row_of_bolts, through)
        flange = t_stub(*lengths, column.flange, column.strength, m, min(edge, welded.edge), bolts)
        return min(resistance, *flange, math.inf if plate.stiffened else self._column_web(column, min(lengths)))

    def _compression(self, side: int) -> float:
        """6.2.6.7 and 6.2.6.2, at the flange on that side."""
        column, resistance = self.column, self._welded.flange_in_compression()
        if column is None or self.plate.stiffened:
            return resistance
        root = column.flange + column.radius
        width = self.member.flange + 2 * math.sqrt(2) * self.plate.flange_weld + 5 * root + self.plate.thickness
        width = width / 2 + min(width / 2, self._to_end(side * self._centre))
        slender = 0.932 * math.sqrt(width * (column.depth - 2 * root) * column.section.strength / _MODULUS) / column.web
        buckling = 1 if slender <= 0.72 else (slender - 0.2) / slender**2
        return min(resistance, self.plate.web_stress_factor * buckling * self._column_web(column, width))

    def _in_turn(self, rows: list[float], total: float, arms: Sequence[float] = ()) -> list[float]:
        """6.2.7.2(6) to (9): each row takes what its groups and the rows before it leave."""
        forces: list[float] = []
        for last in range(len(rows)):
            limits = [self._group(rows[first : last + 1]) - sum(forces[first:]) for first in range(last + 1)]
            brittle = [at for at in range(last) if arms and forces[at] > 0.95 * self._welded.row_of_bolts]
            limits += [forces[at] * arms[last] / arms[at] for at in brittle[:1]]
            forces.append(max(min(*limits, total - sum(forces)), 0.0))
        return forces

    def _farthest_first(self, sense: int, beyond: float) -> tuple[list[float], list[float]]:
        """The rows past that place towards the stretched side, and their arms from the other flange."""
        rows = sorted((row for row in self.plate.rows if sense * row >= beyond), key=lambda row: -sense * row)
        return rows, [sense * row + self._centre for row in rows]

    def row_forces(self, sense: int) -> dict[float, float]:
        """By lever arm, under a moment that stretches the side at +z (1) or at −z (−1)."""
        rows, arms = self._farthest_first(sense, 0)
        panel = self._panel(self.column) / self.beta if self.column and self.beta else math.inf
        return dict(zip(arms, self._in_turn(rows, min(self._compression(-sense), panel), arms), strict=True))

    def moment_resistance(self, sense: int) -> float:
        """(6.25), kN·m."""
        return sum(arm * force for arm, force in self.row_forces(sense).items())

    def _moment_resistances(self, sense: int, betas: Floats) -> Floats:
        distinct, places = np.unique(betas, return_inverse=True)
        for beta in distinct.tolist():
            if (sense, beta) not in self._resistances:
                self._resistances[sense, beta] = replace(self, beta=beta).moment_resistance(sense)
        return np.array([self._resistances[sense, beta] for beta in distinct.tolist()])[places]

    def _pull_about_a_flange(self, sense: int) -> float:
        """The most that the rows both carry and balance about the flange away from that side."""
        rows, arms = self._farthest_first(sense, -math.inf)
        carried = balanced = 0.0
        for force, arm in zip(self._in_turn(rows, math.inf), arms, strict=True):
            leverage = arm / self._centre
            # A row beyond that flange turns the joint the wrong way, so it helps only while balance is to spare.
            taken = force if leverage >= 0 else min(force, max(balanced - carried, 0) / (1 - leverage))
            carried, balanced = carried + taken, balanced + leverage * taken
        return min(carried, balanced)

    @cached_property
    def tension_resistance(self) -> float:
        """Of a pull along the member's axis."""
        return min(self._pull_about_a_flange(1), self._pull_about_a_flange(-1))

    def _lever_arm(self, sense: int) -> float:
        """z of Figure 6.15: to the farthest row, or midway between the two farthest."""
        return float(np.mean(self._farthest_first(sense, 0)[1][:2] or [2 * self._centre]))

    def panel_shear(self, moment: Values, panel: Panel) -> Values:
        """Vwp,Ed of (5.3)."""
        own, other = (
            each / np.where(each >= 0, self._lever_arm(1), self._lever_arm(-1))
            for each in (moment, moment - panel.unbalanced)
        )
        return np.abs(own - other - panel.column_shear)

    def shear_resistance(self, sense: int, *, all_pulled: bool = False) -> float:
        """A bolt that may be fully in tension keeps 0.4/1.4 of its shear resistance (Table 3.4)."""
        plate, column, rows = self.plate, self.column, np.sort(self.plate.rows)
        end, pitch = plate.length / 2 - np.abs(rows).max(), np.diff(rows).min(initial=math.inf)
        parts = [
            (plate.thickness, self._welded.edge),
            *([(column.flange, self._flange_arms(column)[1])] if column else []),
        ]
        bearing = min(
            bolt_bearing(plate.bolt, thickness, plate.ultimate_strength, end, edge, pitch, plate.gauge, plate.gamma_m2)
            for thickness, edge in parts
        )
        shares = np.where((sense * rows >= 0) | all_pulled, 0.4 / 1.4, 1)
        return float(2 * np.minimum(shares * bolt_shear(plate.bolt, plate.gamma_m2), bearing).sum())

    def _misfit(self) -> str | None:
        if (column := self.column) and np.less(
            self._flange_arms(column), np.multiply([0.5, 1.2], self.plate.bolt.hole)
        ).any():
            return "the bolts do not fit the column's flange"
        if column and (column.depth - 2 * (column.flange + column.radius)) / column.web > 69 * column.section.epsilon:
            return "the column's web is more slender than 6.2.6.1 allows"
        return self._welded.misfit(self.plate.rows)

    def check(self, forces: Floats, panel: Panel | None = None) -> Iterator[Finding]:
        """`forces` are states × N, Vy, Vz, T, My, Mz. Without a `panel`, the column has a beam on this side only."""
        if reason := self._misfit():
            yield unchecked(CODE, "6.2.7", reason)
            return
        welded, member, axial, moment = self._welded, self.member, forces[..., 0], forces[..., 4]
        finding = partial(
            Finding, CODE, outside=welded.is_loaded_sideways(forces), reason=SIDEWAYS, is_lower_bound=True
        )
        betas = np.ones(moment.shape)
        if panel:
            betas = np.minimum(np.abs(panel.unbalanced) / np.maximum(np.abs(moment), 1e-9), 2)
            betas = np.ceil(_STEPS_OF_BETA * betas - 1e-6) / _STEPS_OF_BETA
        resistance = np.where(moment >= 0, self._moment_resistances(1, betas), self._moment_resistances(-1, betas))
        pushed = 2 * min(self._compression(1), self._compression(-1))
        by_axial = np.minimum(np.abs(axial) / np.where(axial > 0, max(self.tension_resistance, 1e-9), pushed), 1e3)
        counts = (axial > 0) | (-axial > 0.05 * member.area * member.strength)
        bending = np.minimum(np.abs(moment) / np.maximum(resistance, 1e-9), 1e3)
        yield finding(
            "6.2.7.2", "end plate in bending", np.abs(moment), np.maximum(resistance, np.abs(moment) / 1e3), "kN·m"
        )
        yield finding("6.2.7.1", "end plate with axial force (6.24)", bending + np.where(counts, by_axial, 0))
        if panel and self.column:
            sheared = self.panel_shear(moment, panel)
            yield finding("6.2.6.1", "column's web panel in shear", sheared, self._panel(self.column), "kN")
        hogging, sagging = self.shear_resistance(1), self.shear_resistance(-1)
        shear = np.select(
            [axial > 0, moment > 0, moment < 0],
            [self.shear_resistance(1, all_pulled=True), hogging, sagging],
            min(hogging, sagging),
        )
        yield finding("3.6.1", "bolts in shear and bearing", np.abs(forces[..., 2]), shear, "kN")
        in_flange = np.maximum(np.abs(moment) / (member.depth - member.flange) + axial / 2, 0)
        yield finding("4.5.3.3", "flange welds", in_flange, welded.flange_welds(), "kN")
        yield finding("4.5.3.3", "web welds in shear", np.abs(forces[..., 2]), welded.web_welds(), "kN")
