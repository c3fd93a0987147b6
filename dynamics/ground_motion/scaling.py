"""Scaling a time history's records. A factor belongs to a model and a record, so foundations can still be paired."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from dynamics.arrays import Floats
from dynamics.errors import CaseError
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion import asce7_suites, selection
from dynamics.ground_motion import suite_conditions as conditions
from dynamics.ground_motion.isolation_design import isolation_design
from dynamics.ground_motion.suite import PlanTable, SuitePlan, SuiteRecord
from dynamics.ground_motion.suite_spectra import Spectra
from dynamics.ground_motion.targets import InG, Period, Target
from dynamics.models import Model
from dynamics.models.idealisation import Treatment
from dynamics.results import KEYS, Cell
from dynamics.schema import NUMERIC, Fault, FaultError, Spec
from dynamics.solver.modes import find_modes

_MOST_STRUCTURES = 10_000
_LARGE_FACTOR = 4.0
_PERIODS_PER_DECADE = 200
_MOST_LIFTS = 60
_UNCHECKED_RULES = {
    "asce7": "the rules of ASCE 7 for a suite are not checked; it is held to those of EN 1998-1, "
    "unless it has rules: asce7",
    "eak2000": "the rules of EAK 2000 for a suite are not checked; it is held to those of EN 1998-1",
}
Range = tuple[float, float]

FACTORS = {
    "model": KEYS["model"],
    "record": KEYS["record"],
    "factor": "On the record as processed; each entry of scales comes on top",
    "period_s": "The fixed-base first period, or the one given",
    "pga_g": "Once scaled",
    "sa_t1_g": "5 % pseudo-acceleration at that period, once scaled",
}
SPECTRA = {
    "model": KEYS["model"],
    "period_s": "0 is the ground's acceleration",
    "target_g": "The target at 5 % damping",
    "mean_g": "Mean pseudo-acceleration of the scaled records, before scales",
    "lowest_g": "Of any record",
    "highest_g": "Of any record",
}


def first_period(model: Model, foundation: Foundation | None = None) -> float:
    unloaded = model.idealise(foundation, Treatment(loads={}))  # with loads, infills would have the bare frame solved
    return float(find_modes(unloaded.assembly, 1).periods[0])


def _rounded_up(factor: float) -> float:
    """Six digits, so that a job gives the same factors on any processor, and a condition met stays met."""
    unit = 10.0 ** (math.floor(math.log10(factor)) - 5)
    return float(f"{math.ceil(factor / unit - 1e-7) * unit:.6g}")


class _Scaling(Spec):
    period: Period | None = Field(None, description="T1 in s; by default the model's")

    def _fixed_base(self, models: Sequence[Model]) -> list[float]:
        try:
            return [self.period or first_period(model) for model in models]
        except CaseError as error:
            raise FaultError(Fault(("period",), f"is needed, since a model's cannot be found: {error}")) from None

    @staticmethod
    def _keep_only_signs(records: Sequence[SuiteRecord]) -> None:
        for record in records:
            if abs(record.scale) != 1:
                raise FaultError(Fault((), f"would undo the scale of {record.name}; leave that out, or use scales"))

    @staticmethod
    def _plan(
        models: Sequence[Model],
        records: Sequence[SuiteRecord],
        spectra: Spectra,
        periods: Sequence[float],
        sizes: Sequence[Sequence[float]],
        tables: Mapping[str, PlanTable] | None = None,
        warnings: Sequence[str] = (),
    ) -> SuitePlan:
        factors = [
            [math.copysign(size, record.scale) for size, record in zip(row, records, strict=True)] for row in sizes
        ]
        rows: list[list[Cell]] = [
            [model.name, record.name, factor, period, *(abs(factor) * levels).tolist()]
            for model, period, row in zip(models, periods, factors, strict=True)
            for record, factor, levels in zip(records, row, spectra.at([0.0, period]), strict=True)
        ]
        largest = max(map(max, sizes))
        if largest > _LARGE_FACTOR:
            warnings = [
                *warnings,
                f"scaling multiplies a record by {largest:.3g}; see the table scaling, and consider stronger records",
            ]
        return SuitePlan(factors, {"scaling": PlanTable(FACTORS, rows), **(tables or {})}, warnings)

    def _to_level(
        self, models: Sequence[Model], records: Sequence[SuiteRecord], level: float, *, at_t1: bool
    ) -> SuitePlan:
        self._keep_only_signs(records)
        periods = self._fixed_base(models)
        spectra = Spectra(records, periods)
        sizes = [[float(f"{size:.8g}") for size in level / spectra.at([period * at_t1])[:, 0]] for period in periods]
        return self._plan(models, records, spectra, periods, sizes)


class ToPga(_Scaling):
    type: Literal["pga"]
    pga_g: InG

    def plan(
        self, models: Sequence[Model], _: Sequence[Foundation], records: Sequence[SuiteRecord], __: Sequence[float]
    ) -> SuitePlan:
        return self._to_level(models, records, self.pga_g, at_t1=False)


class ToSaT1(_Scaling):
    type: Literal["sa_t1"]
    sa_g: InG = Field(description="5 % pseudo-acceleration at the fixed-base first period")

    def plan(
        self, models: Sequence[Model], _: Sequence[Foundation], records: Sequence[SuiteRecord], __: Sequence[float]
    ) -> SuitePlan:
        return self._to_level(models, records, self.sa_g, at_t1=True)


def _grid(shortest: float, longest: float) -> Floats:
    """The same periods whatever else is in the job."""
    steps = np.arange(math.ceil(_PERIODS_PER_DECADE * math.log10(shortest)), _PERIODS_PER_DECADE * math.log10(longest))
    return np.array([10 ** (step / _PERIODS_PER_DECADE) for step in steps.tolist()])


def _within(periods: Floats, own: Range) -> NDArray[np.bool_]:
    return (periods >= own[0]) & (periods <= own[1])


class ToSpectrum(_Scaling):
    type: Literal["spectrum"]
    target: Target
    method: Literal["each", "together", "check"] = Field(
        "each", description="Fit each record and then lift the suite; only lift it; or only report the conditions"
    )
    least_ratio: Annotated[float, Field(ge=0.5, le=2), NUMERIC] = Field(
        conditions.LEAST_RATIO, description="Of the mean spectrum to the target, that the suite is lifted to"
    )
    rules: Literal["en1998", "asce7"] = Field("en1998", description="For the suite: 3.2.3.1.2, or chapter 16")
    select: selection.Selection | None = Field(None, description="Takes the records as a library, and chooses from it")

    @model_validator(mode="after")
    def _can_select(self) -> Self:
        if self.select and self.method != "each":
            raise ValueError("selects its records, which needs method: each")
        return self

    def suite_size(self, listed: int) -> int:
        if not self.select:
            return listed
        return self.select.count or (asce7_suites.FEWEST_RECORDS if self._by_asce else conditions.RECORDS_FOR_A_MEAN)

    @property
    def _by_asce(self) -> bool:
        return self.rules == "asce7"

    def _target_g(self, periods: Floats) -> Floats:
        is_of_design = self._by_asce and self.target.type == "asce7"
        return self.target.sa_g(periods) * (asce7_suites.MCE_OVER_DESIGN if is_of_design else 1.0)

    def _range(self, model: Model, foundation: Foundation) -> Range:
        isolated = isolation_design(model, foundation, self.target)
        if self._by_asce and not (self.period or isolated):
            unloaded = model.idealise(foundation, Treatment(loads={}))
            return asce7_suites.period_range(unloaded.assembly, unloaded.axes)
        return conditions.period_range(
            self.period or (isolated.period if isolated else first_period(model, foundation))
        )

    def _ranges(self, model: Model, foundations: Sequence[Foundation]) -> dict[str, Range]:
        found = {}
        for foundation in foundations:
            with suppress(CaseError):  # its cases will say why
                found[foundation.name] = self._range(model, foundation)
        return found

    def _checked_periods(self, ranges: Iterable[Range]) -> Floats:
        """Over all of them, so that one factor serves every foundation."""
        ends = [end for own in ranges for end in own]
        first, last = self.target.span()
        if min(ends) < first or max(ends) > last:
            needed = f"{min(ends):.3g} to {max(ends):.3g} s"
            raise FaultError(
                Fault(("target", "points"), f"cover {first:g} to {last:g} s, but {needed} is needed; add points")
            )
        return np.unique([*ends, *_grid(min(ends), max(ends))])

    def _periods(
        self, models: Sequence[Model], foundations: Sequence[Foundation]
    ) -> tuple[list[float], list[dict[str, Range]], list[Floats]]:
        """By model: its first period, its range on each foundation, and the periods over all of those."""
        fixed_base, ranges = self._fixed_base(models), [self._ranges(model, foundations) for model in models]
        checked = [
            self._checked_periods(own.values() or [conditions.period_range(period)])
            for own, period in zip(ranges, fixed_base, strict=True)
        ]
        return fixed_base, ranges, checked

    def chosen(
        self, models: Sequence[Model], foundations: Sequence[Foundation], library: Sequence[SuiteRecord]
    ) -> selection.Chosen:
        """One suite for every model, so that they can be compared. Raises FaultError."""
        assert self.select
        self._keep_only_signs(library)
        periods = np.concatenate(self._periods(models, foundations)[2])
        grid = _grid(periods.min(), periods.max())
        spectra, names = (
            Spectra(library, grid.tolist(), maximum_direction=self._by_asce),
            [each.name for each in library],
        )
        return selection.choose(names, spectra.at(grid), self._target_g(grid), self.suite_size(0), self.select)

    def _shortfall(self, sizes: Floats, spectra: Spectra, periods: Floats, ranges: Iterable[Range]) -> float:
        """The least factor on these sizes that meets the conditions."""
        if not self._by_asce:
            periods = np.concatenate([[0.0], periods])
        short = self._target_g(periods) / (sizes @ spectra.at(periods) / sizes.size)
        least = np.nanmax(short * np.where(periods > 0, self.least_ratio, 1.0))
        on_average = [np.exp(np.log(short[_within(periods, own)]).mean()) for own in ranges if self._by_asce]
        return float(max([least, *on_average]))

    def _sizes(
        self, records: Sequence[SuiteRecord], spectra: Spectra, periods: Floats, ranges: Collection[Range]
    ) -> list[float]:
        sizes = np.abs([record.scale for record in records])
        if self.method == "check":
            return list(sizes.tolist())
        if self.method == "each":  # by least squares in logarithms
            grid = _grid(periods[0], periods[-1])
            sizes = np.exp(np.log(self._target_g(grid) / spectra.at(grid)).mean(axis=1))
        limits = (self.select.least_scale, self.select.greatest_scale) if self.select else (0.0, np.inf)
        lift = self._shortfall(sizes, spectra, periods, ranges)
        for _ in range(_MOST_LIFTS if self.select else 0):  # the others make up for those that a limit holds
            lift *= self._shortfall((sizes * lift).clip(*limits), spectra, periods, ranges)
        return [min(_rounded_up(size), limits[1]) for size in (sizes * lift).clip(*limits)]

    def _verdicts(
        self, records: Sequence[SuiteRecord], spectra: Spectra, periods: Floats, sizes: Floats, own: Range
    ) -> Iterator[list[Cell]]:
        periods = periods[_within(periods, own)] if self._by_asce else np.concatenate([[0.0], periods])
        mean, target = sizes @ spectra.at(periods) / sizes.size, self._target_g(periods)
        if not self._by_asce:
            return conditions.verdicts(len(records), own[1] / 2, periods, mean, target)
        counts = len(records), sum(each.two_directions and not each.rotated for each in records)
        return asce7_suites.verdicts(counts, periods, mean, target, sizes @ spectra.along_x_and_y(periods))

    def _warnings(self, verdicts: list[list[Cell]], longest: float, foundations: Sequence[Foundation]) -> Iterator[str]:
        for clause in sorted({str(verdict[3]) for verdict in verdicts if verdict[-1] == "no"}):
            code = "ASCE 7" if self._by_asce else "EN 1998-1"
            yield f"the suite does not meet {code} {clause}; see the table scaling_checks"
        if not self._by_asce and self.target.type in _UNCHECKED_RULES:
            yield _UNCHECKED_RULES[self.target.type]
        if self._by_asce:
            taken = (
                "1.5 times the target, which is"
                if self.target.type == "asce7"
                else "the target as it is, which must be"
            )
            yield (
                f"by chapter 16 of ASCE 7-16, written from memory, the suite is set against {taken} the MCE_R "
                "spectrum; that chapter's limits on drift and on members are not checked"
            )
        if self._by_asce and any(each.type == "isolators" or each.dampers for each in foundations):
            yield "isolators and dampers have their own rules for suites, in chapters 17 and 18, which are not checked"
        if self.target.type == "en1998" and longest > 4:
            yield "EN 1998-1 gives its spectrum up to 4 s; past that its last branch was continued"

    def plan(
        self,
        models: Sequence[Model],
        foundations: Sequence[Foundation],
        records: Sequence[SuiteRecord],
        scales: Sequence[float],
    ) -> SuitePlan:
        if len(models) * len(foundations) * len(scales) > _MOST_STRUCTURES:
            raise FaultError(Fault((), f"can check {_MOST_STRUCTURES:,} models × foundations × scales; split the job"))
        if self.method == "each":
            self._keep_only_signs(records)
        fixed_base, ranges, checked = self._periods(models, foundations)
        spectra = Spectra(records, [*fixed_base, *np.concatenate(checked)], maximum_direction=self._by_asce)
        sizes = [self._sizes(records, spectra, own, each.values()) for own, each in zip(checked, ranges, strict=True)]
        curves: list[list[Cell]] = []
        verdicts: list[list[Cell]] = []
        for model, by_foundation, periods, row in zip(models, ranges, checked, sizes, strict=True):
            shown = np.concatenate([[0.0], periods])
            scaled = np.array(row)[:, np.newaxis] * spectra.at(shown)
            columns = shown, self._target_g(shown), scaled.mean(axis=0), scaled.min(axis=0), scaled.max(axis=0)
            curves += ([model.name, *cells] for cells in np.transpose(columns).tolist())
            verdicts += (
                [model.name, foundation, scale, *verdict]
                for foundation, own in by_foundation.items()
                for scale in scales
                for verdict in self._verdicts(records, spectra, periods, abs(scale) * np.array(row), own)
            )
        tables = {
            "scaling_checks": PlanTable(conditions.COLUMNS, verdicts),
            "scaling_spectra": PlanTable(SPECTRA, curves),
        }
        warnings = list(self._warnings(verdicts, max(periods[-1] for periods in checked), foundations))
        return self._plan(models, records, spectra, fixed_base, sizes, tables, warnings)


Scaling = Annotated[ToPga | ToSaT1 | ToSpectrum, Field(discriminator="type")]
