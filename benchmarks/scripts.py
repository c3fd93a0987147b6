"""OpenSees scripts, imported and solved here, beside OpenSeesPy running them as they are written."""

import csv
import os
import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.harness import UnavailableError, seconds, verdict
from dynamics.analyses.shared.definition import Outcome
from dynamics.interchange.from_opensees.options import Units
from dynamics.solver.motion import Motion
from shakeq.commands.importing import Request, write_job
from shakeq.errors import ShakeqError
from shakeq.job_file import JobFile
from shakeq.scripts.scratch import run_in_scratch

_PERIOD, _PEAK = 0.005, 0.03
_DIVERGED = 100  # times its first steps
_ROUNDS, _SECONDS = 3, 900.0


@dataclass(frozen=True)
class Compared:
    """Each pair is ours and theirs. A peak is the node's displacement in the script's unit, or a load factor."""

    periods: tuple[float, float] | None
    peaks: tuple[float, float] | None = None
    times: tuple[float, float] | None = None
    remark: str = ""


def _theirs(request: Request, *, only_period: bool, freedom: int = 1) -> dict[str, Any]:
    asked = {"node": request.roof, "freedom": freedom, "only_period": only_period}
    with patch.dict(os.environ, PYTHONPATH=str(Path(__file__).parents[1])):  # for the child alone
        return run_in_scratch("benchmarks.opensees_host", request.scripts, asked, _SECONDS, echo=request.echo)


def _ours(path: Path, rounds: int) -> tuple[Outcome, float]:
    """The least time of these rounds, after one that may compile."""
    plan, motion_of = JobFile.load(path, check_all=True).planned(lambda _: None)
    solver, motion = plan.solver_of(case := plan.case(0)), motion_of(case) or Motion(np.zeros(2), 1.0)
    outcome = solver.solve(motion, lambda: None)
    return outcome, min((seconds(lambda: solver.solve(motion, lambda: None)) for _ in range(rounds)), default=0.0)


def compare(request: Request, *, freedom: int = 1, rounds: int = 0) -> Compared:
    """`freedom` is the script's, for the direction in which it is shaken or pushed. Raises ShakeqError."""
    with tempfile.TemporaryDirectory() as folder:
        write_job(request, path := Path(folder, "job.yaml"))
        outcome, ours = _ours(path, rounds)
    row, curve, unit = outcome.row, outcome.details.get("curve"), Units.of(request.units).length
    period, at_rest = row.get("period_1_s"), _theirs(request, only_period=True)
    if at_rest["failure"] and "period_s" not in at_rest:
        raise ShakeqError(f"in OpenSeesPy, {at_rest['failure']}")
    periods = (float(period), at_rest["period_s"]) if period and "period_s" in at_rest else None
    if request.roof is None or "times" not in (theirs := _theirs(request, only_period=False, freedom=freedom)):
        return Compared(periods)
    ways, remark = np.array(theirs["displacements"]), "" if outcome.status == "ok" else f"ours ends {outcome.status}"
    if not curve:
        peaks = float(row.get("peak_roof_displacement_m") or np.nan) / unit, float(np.abs(ways).max())
    else:
        strides = np.abs(np.diff([ways, theirs["times"]], prepend=0.0))
        sound = np.cumsum((strides > _DIVERGED * strides[:, :10].max(axis=1, keepdims=True)).any(axis=0)) == 0
        ways, theirs["has_failed"] = ways[sound], theirs["has_failed"] or not sound.all()
        factors, reach = np.abs(np.array([curve["load_factor"], curve["roof_displacement_m"]], dtype=float))
        within = reach / unit <= np.abs(ways).max() * (1 + 1e-9)
        shared = np.abs(ways) <= reach.max() / unit * (1 + 1e-9)
        peaks = float(factors[within].max()), float(np.abs(theirs["times"])[sound][shared].max())
    if theirs["has_failed"]:
        return Compared(periods, peaks, None, f"OpenSees fails at {ways[-1]:.4g}, and a push is compared up to there")
    return Compared(periods, peaks, (ours, theirs["seconds"]), remark)


def _error(pair: tuple[float, float] | None) -> float:
    return pair[0] / pair[1] - 1 if pair else 0.0


def _listed() -> list[Request]:
    listing = Path(
        os.environ.get("SHAKEQ_SCRIPTS") or Path(__file__).parents[1] / "tests/importing/scripts", "scripts.csv"
    )
    if not listing.is_file():
        raise UnavailableError(f"it needs {listing}, with the columns folder, scripts, units and node")
    with listing.open(encoding="utf-8-sig", newline="") as file:
        return [
            Request(
                [listing.parent / row["folder"] / name for name in row["scripts"].split(";")],
                row["units"],
                int(row["node"]) if row["node"] else None,
            )
            for row in csv.DictReader(file)
        ]


def run() -> bool:
    ratios, agreed, requests = list[float](), 0, _listed()
    print(
        f"  {'':42} {'period, s':>10} {'error':>8} {'peak':>10} {'error':>8} {'ours, s':>8} {'theirs':>8} {'ratio':>6}"
    )
    for request in requests:
        try:
            found = compare(request, rounds=_ROUNDS)
        except ShakeqError as error:
            print(f"  {request.scripts[-1].name:42} not compared: {error.args[0]}")
            continue
        cells = [f"{pair[0]:10.5g} {_error(pair):8.2%}" if pair else " " * 19 for pair in (found.periods, found.peaks)]
        if found.times:
            ratios.append(found.times[1] / found.times[0])
            cells.append(f"{found.times[0]:8.3g} {found.times[1]:8.3g} {ratios[-1]:6.1f}")
        agreed += (
            bool(found.periods or found.peaks)
            and abs(_error(found.periods)) <= _PERIOD
            and abs(_error(found.peaks)) <= _PEAK
        )
        print(f"  {request.scripts[-1].name:42}", *cells, found.remark, flush=True)
    agree = verdict(f"scripts within {_PERIOD:.1%} in period and {_PEAK:.0%} in peak", agreed, at_least=len(requests))
    return bool(ratios) and verdict("median speed over OpenSeesPy", statistics.median(ratios), at_least=10) and agree
