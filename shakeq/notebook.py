"""Records, spectra and single cases in this process, with no service."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dynamics.analyses.shared.definition import Outcome
from dynamics.analyses.spectra.analysis import Spectra
from dynamics.errors import CaseError
from dynamics.results import Cell
from dynamics.solver.motion import Motion
from records.errors import RecordError
from records.layout import Layout
from records.reading import read_files
from records.record import Record
from shakeq.climate_entries import source_at
from shakeq.documents import AnyPath
from shakeq.errors import InvalidInputError
from shakeq.job_file import JobFile, choose_case, scaled_motion
from shakeq.terminal import note
from workers.findings import of_cases, of_jobs, ranking
from workers.jobs.grid import Grid
from workers.jobs.plan import Draft
from workers.jobs.validation import InvalidJobError, parse


@dataclass(frozen=True)
class CaseResult:
    status: str
    message: str | None
    values: dict[str, Cell]  # its row of the table `cases`
    tables: dict[str, pd.DataFrame]
    findings: pd.DataFrame = field(default_factory=pd.DataFrame)  # of this case and of the job, the gravest first
    warnings: list[str] = field(default_factory=list)  # the job's


def read_record(
    path: AnyPath,
    dt: float | None = None,
    units: str | None = None,
    channel: int | str | None = None,
    counts_per_m_s2: float | None = None,
    *,
    layout: Mapping[str, Any] | None = None,
) -> Record:
    """Its `samples` are in m/s², `dt` apart. `channel` is a number from 0 or a component, for a file with several."""
    try:
        reading = read_files([source_at(Path(path))], dt, units, counts_per_m_s2, layout=Layout.of(layout))
    except RecordError as error:
        raise InvalidInputError(422, [(str(path), str(error))]) from None
    if faults := [(each.file, str(each.error)) for each in reading.refused]:
        raise InvalidInputError(422, faults)
    names = [(record, str(record.channel), str(record.component).lower()) for record in reading.records]
    found = [
        record for record, *own in names if channel is None or str(channel).lower() == own[isinstance(channel, str)]
    ]
    if len(found) != 1:
        listed = ", ".join(f"{record.channel} ({record.component or record.name})" for record in reading.records)
        raise InvalidInputError(422, [(str(path), f"has the channels {listed}; choose one with channel")])
    return found[0]


def _spectra(record: Record, **fields: Any) -> Outcome:
    try:
        analysis = parse(Spectra, {"type": "spectra", **fields})
        if faults := list(analysis.faults([], [])):
            raise InvalidJobError(faults)
    except InvalidJobError as error:
        raise InvalidInputError(422, [(fault.place, fault.message) for fault in error.faults]) from None
    return analysis.solve(Motion(record.samples, record.dt))


def spectrum(record: Record, periods: ArrayLike | None = None, damping: float | Sequence[float] = 0.05) -> pd.DataFrame:
    """`damping`, `period_s`, `psa_g`, `psv_m_s` and `sd_m`."""
    chosen = {} if periods is None else {"periods": np.ravel(periods).tolist()}
    table = _spectra(record, damping=np.ravel(damping).tolist(), **chosen).details["spectra"]
    return pd.DataFrame({name: table[name] for name in Spectra.tables["spectra"] if name in table})


def measures(record: Record) -> dict[str, Cell]:
    """Its intensity measures, named as the columns of a `spectra` job."""
    return dict(_spectra(record, periods=[0]).row)


def rainflow(history: ArrayLike) -> pd.DataFrame:
    """The `range`, `mean` and `count` of each cycle, by ASTM E1049."""
    from dynamics.fatigue.rainflow import count_cycles

    return pd.DataFrame(dict(zip(("range", "mean", "count"), count_cycles(history), strict=True)))


def _findings(draft: Draft, keys: Mapping[str, Cell], outcome: Outcome) -> pd.DataFrame:
    cells = {**outcome.row, of_cases.STORED: of_cases.encoded(outcome.concerns)}
    own = ranking.Ranking(Grid({key: [label] for key, label in keys.items()}))
    own.add(0, of_cases.concerns_of(outcome.status, outcome.message, cells))
    found = [*own.findings(), *of_jobs.of_the_plan(draft.warnings, draft.tables, draft.plan.grid)]
    job = draft.plan.job
    rows = ranking.rows(found, [*job.table_names(), *draft.tables])
    return pd.DataFrame(rows, columns=list(ranking.columns(job.analysis.key_columns())))


def solve(
    job: Mapping[str, Any] | AnyPath,
    *,
    model: str | None = None,
    foundation: str | None = None,
    record: str | None = None,
    scale: float | None = None,
    climate: str | None = None,
    histories: bool = False,
) -> CaseResult:
    """One case of a job or a job file: the first, unless it is named. One that cannot be solved is an `error`."""
    draft, local = JobFile.of(job, check_all=True).drafted(note)
    plan = draft.plan
    case, keys = choose_case(
        plan, {"model": model, "foundation": foundation, "record": record or climate, "scale": scale}, note
    )
    try:
        solver = plan.solver_of(case)
        motion = scaled_motion(draft, local, case) or Motion(np.zeros(2), 1.0)
        outcome = solver.solve(motion, lambda: None, histories or case.detailed)
    except CaseError as error:
        outcome = Outcome.of_error(error)
    tables = {name: pd.DataFrame(dict(table)) for name, table in outcome.details.items()}
    return CaseResult(
        outcome.status, outcome.message, dict(outcome.row), tables, _findings(draft, keys, outcome), draft.warnings
    )
