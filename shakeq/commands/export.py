"""`shakeq export`."""

import sys
from collections.abc import Mapping
from pathlib import Path

from dynamics.analyses.static.analysis import Static
from dynamics.errors import CaseError
from dynamics.interchange.opensees.case import export_case
from dynamics.models.frame.model import Framed
from dynamics.results import Cell
from shakeq.errors import ShakeqError
from shakeq.job_file import JobFile, choose, choose_case
from shakeq.terminal import note


def export_job_file(path: Path, out: Path | None, choices: Mapping[str, Cell]) -> None:
    """`choices` has each key of a case, and `combination`."""
    job_file = JobFile.load(path, check_all=True)
    plan, motion_of = job_file.planned(note)
    analysis, (case, keys) = plan.job.analysis, choose_case(plan, choices, note)
    model, foundation = plan.models[case.structure[0]], plan.foundations[case.structure[1]]
    if model is None or foundation is None:
        raise ShakeqError(f"{path}: the analysis {analysis.type} has no structure, so there is nothing to export")
    loaded = list(analysis.combinations_of(model)) if isinstance(analysis, Static) and isinstance(model, Framed) else []
    names: list[str | None] = [*loaded] or [None]
    keys["combination"] = combination = names[choose("combination", choices["combination"], names, note)]
    title = f"{plan.job.name}: " + ", ".join(f"{key} {label}" for key, label in keys.items() if label is not None)
    try:
        exported = export_case(title, analysis, model, foundation, motion_of(case), combination)
    except CaseError as error:
        raise ShakeqError(f"{title}: {error}") from None
    for difference in exported.differences:
        note(f"note: {difference}")
    if out is None:
        sys.stdout.buffer.write(exported.text.encode())
        return
    target = out / f"{path.name.partition('.')[0]}_opensees.py" if out.is_dir() else out
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(exported.text, encoding="utf-8")
    except OSError as error:
        raise ShakeqError(f"{target}: cannot be written ({error.strerror}); choose another --out") from None
    print(f"Wrote {target}: {title}")
