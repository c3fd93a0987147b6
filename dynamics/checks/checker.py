"""Running a model's checks over the states of one case, and keeping the worst of each clause."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from dynamics.arrays import Floats
from dynamics.checks import tables
from dynamics.checks.definition import Check, Setting, Situation, Subject
from dynamics.checks.tables import FAILS, FOR_INFORMATION, NOT_CHECKED, PASSES, Row
from dynamics.codes.finding import Finding
from dynamics.concerns import Concern
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.idealisation import Idealisation
from dynamics.results import Cell
from dynamics.solver.assembly import Axis
from dynamics.solver.signal import Readings

_VALUES_AT_A_TIME, _STATES_AT_A_TIME = 4_000_000, 2000
_NOISE_DIGITS = 9
_AT_THE_LIMIT = 1 + 1e-9  # a demand that equals its capacity but for rounding passes
# From the modes' values of a quantity, a row each, to its peak.
Combine = Callable[[Floats], Floats]


def row_of(finding: Finding, states: Sequence[Row] = ({},), places: Floats | None = None) -> Row:
    """At its worst. One state outside the clause's scope leaves it unchecked, unless another fails."""
    given = (finding.utilisation, finding.demand, finding.capacity, finding.outside)
    ratios, demands, capacities, outside = np.broadcast_arrays(*map(np.atleast_1d, given))
    outside = outside & ~(finding.is_lower_bound & (ratios > 1)) | ~np.isfinite(ratios)
    at = np.unravel_index(np.where(outside, -1, ratios).argmax(), ratios.shape)
    row: Row = {"code": finding.code, "clause": finding.clause, "check": finding.check}
    if outside.any() and (outside[at] or ratios[at] <= 1):
        at = np.unravel_index(outside.argmax(), ratios.shape)
        row |= {"verdict": NOT_CHECKED, "note": finding.reason or "the clause gives no number for it"}
    else:
        row |= {"demand": float(demands[at]), "capacity": float(capacities[at]), "unit": finding.unit or None}
        verdict = FOR_INFORMATION if not finding.is_verdict else FAILS if ratios[at] > _AT_THE_LIMIT else PASSES
        row |= {"utilisation": float(ratios[at]), "verdict": verdict, "note": finding.note or None}
    row |= {tables.BRITTLE: 1} if finding.is_brittle else {}
    if places is not None and ratios.shape[1:] == places.shape:
        row["distance_m"] = float(places[at[1]])
    return row | (states[int(at[0])] if np.ndim(finding.demand) or np.ndim(finding.outside) else {})


def _stacked(states: Iterable[Readings]) -> Readings:
    listed = list(states)
    return {group: np.array([state[group] for state in listed]) for group in listed[0]}


class Checker:
    """Made once for a structure. `begin` starts a case."""

    def __init__(self, checks: Sequence[Check], model: Model, idealised: Idealisation, *, earthquake: bool) -> None:
        setting, subjects = Setting(model, idealised), dict[object, tuple[Check, Subject]]()
        for index, check in enumerate(checks):
            for subject in (
                check.subjects(setting) if (check.in_earthquakes if earthquake else check.in_combinations) else ()
            ):
                subjects[type(check) if check.overrides else index, subject.name] = check, subject
        self._subjects, self._mass = (
            list(subjects.values()),
            model.structure_mass() if isinstance(model, Framed) else None,
        )
        self.begin(lambda: None)

    def begin(self, checkpoint: Callable[[], None]) -> None:
        self._checkpoint, self._standing = checkpoint, Readings()
        self._worst: list[dict[tuple[str, ...], Row]] = [{} for _ in self._subjects]
        self._waiting: list[tuple[Row, Readings]] = []
        self._withheld: str | None = None

    def withhold(self, reason: str) -> None:
        """The states shown fall short of the demand, so what has not failed in this case is not checked."""
        self._withheld = reason

    def _judge(self, index: int, values: Floats, states: Sequence[Row], situation: Situation) -> None:
        self._checkpoint()
        subject, worst = self._subjects[index][1], self._worst[index]
        for finding in subject.judge(values.round(_NOISE_DIGITS), situation):
            key, row = (finding.code, finding.clause, finding.check), row_of(finding, states, subject.places)
            worst[key] = max(worst.get(key, row), row, key=tables.severity)

    def under_combinations(
        self, combinations: Mapping[str, Mapping[str, float]], solved: Mapping[str, Readings]
    ) -> None:
        readings, names = _stacked(solved.values()), list(solved)
        chosen = {
            id(check): dict.fromkeys(check.chosen(names))
            for check in {id(each): each for each, _ in self._subjects}.values()
        }
        for index, (check, subject) in enumerate(self._subjects):
            own = chosen[id(check)]
            values, states = (
                subject.read(readings)[[name in own for name in names]],
                list[Row]({"combination": name} for name in own),
            )
            self._judge(index, values, states, Situation({name: combinations[name] for name in own}))

    def show(self, state: Row, readings: Readings) -> None:
        """One instant of an earthquake, beginning with that under gravity. `state` names it."""
        self._standing = self._standing or _stacked([readings])
        self._waiting.append((state, readings))
        size = sum(values.size for values in readings.values())
        if len(self._waiting) >= min(_STATES_AT_A_TIME, _VALUES_AT_A_TIME // size):
            self._catch_up()

    def _catch_up(self) -> None:
        waiting, self._waiting = self._waiting, []
        if waiting:
            states, readings = [state for state, _ in waiting], _stacked(each for _, each in waiting)
            for index, (_, subject) in enumerate(self._subjects):
                self._judge(index, subject.read(readings), states, Situation(standing=self._standing))

    def under_a_spectrum(self, gravity: Readings, responses: Mapping[Axis, Readings], combine: Combine | None) -> None:
        """A response has a column for each mode; without `combine`, it is one state with its signs."""
        standing = _stacked([gravity])
        by_axis = {
            axis: {group: np.atleast_2d(each.T) for group, each in own.items()} for axis, own in responses.items()
        }
        for (index, (_, subject)), leading in product(enumerate(self._subjects), responses):
            shares = {
                axis: 1.0 if axis == leading else 0.3 for axis in sorted(responses, key=lambda each: each != leading)
            }
            parts = [share * subject.read(by_axis[axis]) for axis, share in shares.items()]
            if combine:
                # The peaks have no sign, so each quantity is taken both ways (EN 1998-1 4.3.3.5.1).
                peak = sum(combine(part.reshape(len(part), -1).T).reshape(part.shape[1:]) for part in parts)
                swings = np.array([np.multiply(signs, peak) for signs in product((1, -1), repeat=parts[0].shape[-1])])
            else:
                swings = np.array([np.tensordot(signs, parts, 1)[0] for signs in product((1, -1), repeat=len(parts))])
            name = "gravity" + "".join(f" ± {'0.3 ' * (share < 1)}{axis}" for axis, share in shares.items())
            values, situation = (
                subject.with_gravity * subject.read(standing) + swings,
                Situation({}, standing, leading, not combine),
            )
            self._judge(index, values, [{"combination": name}] * len(values), situation)

    def add_results(self, cells: Row, details: dict[str, dict[str, list[Cell]]]) -> list[Concern]:
        """To the case's row and tables. A clause with nothing to resist is left out."""
        self._catch_up()
        rows = [
            {"member": subject.name, **row}
            for (_, subject), worst in zip(self._subjects, self._worst, strict=True)
            for row in [each for each in worst.values() if each.get("utilisation") != 0] or list(worst.values())[:1]
        ]
        if self._withheld:
            rows = [tables.withheld(row, self._withheld) if row["verdict"] == PASSES else row for row in rows]
        own_cells, own_tables = tables.of_a_case(rows, self._mass)
        cells |= own_cells
        details |= own_tables
        return tables.concerns(rows)
