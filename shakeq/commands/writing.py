"""`shakeq init`, `validate` and `schema`: for writing a job."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import Field

from dynamics.wind.climate import Climate
from shakeq.climate_entries import ArchiveEntry
from shakeq.errors import ShakeqError
from shakeq.job_file import JobFile
from shakeq.model_figures import print_models
from shakeq.record_entries import RecordEntry
from shakeq.terminal import note
from workers.jobs.schema import Job

_SCHEMA_FILE = "shakeq.schema.json"


class JobOnDisk(Job):
    """A shakeq job. Numbers are in kN, m, t, s and kPa."""

    records: list[RecordEntry] = Field([])  # type: ignore[assignment]
    climates: list[Climate | ArchiveEntry] = Field([])  # type: ignore[assignment]


def schema_text() -> str:
    schema: dict[str, Any] = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **JobOnDisk.model_json_schema(),
    }
    return json.dumps(schema, indent=1) + "\n"


def write_starter(path: Path) -> None:
    path = path / "job.yaml" if path.is_dir() else path
    starter = files("shakeq").joinpath("examples", "starter.yaml").read_text(encoding="utf-8")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(starter)
        path.with_name(_SCHEMA_FILE).write_text(schema_text())
    except FileExistsError:
        raise ShakeqError(f"{path}: is there already, and is left as it is; name another file") from None
    except OSError as error:
        raise ShakeqError(f"{path}: cannot be written ({error.strerror})") from None
    print(f"Wrote {path}, and beside it {_SCHEMA_FILE} for your editor. Next: shakeq run {path} --out results")


def validate(path: Path) -> None:
    """Records that are given by id are known only to a service, so such a job is checked without them."""
    job_file = JobFile.load(path, check_all=True)
    if job_file.names_uploads():
        print(f"{path}: no fault found; its records have ids, which only `shakeq submit --dry-run` can check")
        return
    draft, _ = job_file.drafted(note)
    for warning in draft.warnings:
        note(f"warning: {warning}")
    print_models(draft.model_rows())
    cases = draft.plan.grid.size
    print(f"{path}: valid; {cases:,} cases, roughly {cases * draft.seconds_per_case:.2g} s on one core")
