"""What this job's results rest on: its defaults, the coefficients that no source confirmed, and its limits."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from api.exports.report.blocks import Block, Heading, Points
from api.exports.report.inputs import in_a_line
from api.exports.report.source import Source
from dynamics.analyses.shared.concrete_warnings import has_tested_concrete
from dynamics.models.frame.model import Framed
from workers.jobs.schema import Job

_MOST_LIMITS, _MOST_CHECKS = 30, 12
_NUMBERS = re.compile(r"[\d.]+")  # warnings that differ only in these make one finding
# Each names the manual's page that marks them.
_UNCONFIRMED = {
    "checks": "The codes' texts were not at hand; validation.md says what each check was set against.",
    "steel": "Steel (checks.md): the strength of plates over 80 mm.",
    "timber": "Timber (checks.md): the seismic and short-term factors, and most resistances of grades 2 and 3.",
    "dowels": "Dowels (checks.md): thinner_bearing and nail_bending.",
    "punching": "Punching (punching.md): the rules for openings, ACI's limit on √f′c, and SNiP beyond the links.",
    "damage": "Damage (assessment.md): the safety factors, the limits of walls and of ATC-40, laps, and joints.",
    "tested concrete": "Tested concrete (concrete.md): slip, the loss of strength in cycles, walls and laps.",
    "infills": "Infills (infills.md): Huang's coefficients, and EN 1998-1 5.9(4).",
    "flat slab": "Flat slabs (frames.md): the strips' width at an edge, and their share for cracking.",
    "softening soil": "Soil (foundations.md): the modulus under the strongest shaking.",
    "settling bed": "The settling bed (foundations.md): its two plastic coefficients.",
    "radiation in torsion": "Radiation damping (theory.md): that of torsion.",
    "linear isolators": "Isolators (isolation.md): the limits of the equivalent linear method.",
    "asce7 suite": "ASCE 7 (spectra.md): the rules of chapter 16.",
    "envelope": "Wind on a shed (actions.md): the suction past a roof's first slope.",
    "tower": "Towers (wind.md): the rules of strength that are marked there.",
}
_SHAKES = ("time_history", "ida")


def _defaults(spec: BaseModel) -> str:
    """The plain values that the job left out."""
    fields = {name: getattr(spec, name) for name in type(spec).model_fields if name not in spec.model_fields_set}
    plain = {name: value for name, value in fields.items() if isinstance(value, float | int | str) and name != "type"}
    return ", ".join(f"{name} = {in_a_line(value)}" for name, value in plain.items())


def _taken(source: Source, job: Job) -> Iterator[str]:
    parts: dict[str, Any] = {
        "The analysis": job.analysis,
        "Its damage": getattr(job.analysis, "damage", None),
        "Its scaling": getattr(job.analysis, "scaling", None),
    }
    if model := source.model:
        parts[f"The model {model.name}"] = model
        parts["Its damping"] = model.damping if source.job.analysis in _SHAKES else None
    parts |= {f"checks[{at}], {check.type}": check for at, check in enumerate(job.checks[:_MOST_CHECKS])}
    parts |= {f"The foundation {each.name}": each for each in job.foundations[:4] if each.type != "fixed"}
    alike = defaultdict(list)
    for name, spec in parts.items():
        if spec and (values := _defaults(spec)):
            alike[values].append(name)
    yield from (f"{'; '.join(names)}: {values}." for values, names in alike.items())


def _uses(source: Source, job: Job) -> set[str]:
    frames = [model.frame for model in job.models if isinstance(model, Framed)]
    kind, soils = source.job.analysis, [each.soil for each in job.foundations if each.soil]
    is_isolated = any(each.type == "isolators" for each in job.foundations)
    uses = {
        "checks": job.checks,
        "damage": "damage" in source.names,
        "tested concrete": has_tested_concrete(job.models),
        "infills": any(frame.infills for frame in frames),
        "flat slab": any(getattr(model, "slab", None) for model in job.models),
        "softening soil": any(soil.modulus_reduction for soil in soils),
        "settling bed": '"settling"' in source.document,
        "radiation in torsion": kind in _SHAKES and soils and any(not frame.plane for frame in frames),
        "linear isolators": kind == "response_spectrum" and is_isolated,
        "asce7 suite": getattr(getattr(job.analysis, "scaling", None), "rules", None) == "asce7",
        "envelope": any(getattr(model, "envelope", None) for model in job.models),
        "tower": kind == "vortex_shedding",
    }
    return {name for name, is_used in uses.items() if is_used} | {check.type for check in job.checks}


def assumptions(source: Source) -> Iterator[Block]:
    job = source.plan.job if source.plan else None
    limits = [
        f"{row['message']}" + f" ({row['where']})" * bool(row["where"])
        for row in source.rows("findings")
        if row["kind"] in ("not checked", "doubt")
    ]
    for warning in json.loads(source.job.warnings):
        if not any(_NUMBERS.sub("", warning) in _NUMBERS.sub("", limit) for limit in limits):
            limits.append(warning)
    limits[_MOST_LIMITS:] = [f"{len(limits) - _MOST_LIMITS} more are in the table findings."] * (
        len(limits) > _MOST_LIMITS
    )
    yield Heading("Assumptions and limits")
    uses = _uses(source, job) if job else set()
    unconfirmed = [words for name, words in _UNCONFIRMED.items() if name in uses]
    parts = {
        "Defaults that the job took": list(_taken(source, job)) if job else [],
        "Coefficients that no source confirmed; check them against your copy": unconfirmed,
        "Limits that this job meets": limits,
    }
    for title, items in parts.items():
        yield from (Heading(title, 3), Points(items or ["None."]))
