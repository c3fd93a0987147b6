"""What the web page needs while a job is being written: examples, and a check of its text."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import yaml
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from pydantic_core import PydanticSerializationError

from api.bodies import Body, TheBody, validated
from api.context import COMMON_PROBLEMS, DECLARED_KEY
from api.heavy_work import Heavy, as_response
from api.openapi import json_body
from api.planning import furthest_stage
from api.problems import FaultView
from api.views import DryRunView, dry_run_view
from dynamics.analyses import ANALYSES
from dynamics.models.scene import Scene, scene_of
from dynamics.models.sketch import Sketch, sketch_of
from dynamics.schema import Fault
from workers.jobs.outline import outline_of
from workers.jobs.plan import plan_job
from workers.jobs.text import lines_of, parse_text
from workers.jobs.validation import InvalidJobError, check_job, check_size, parse_fields, parse_json
from workers.store import records
from workers.store.database import Database

router = APIRouter(prefix="/v1", tags=["drafts"], responses=COMMON_PROBLEMS, dependencies=[DECLARED_KEY])
_MOST_SKETCHES = 4
# YAML is parsed in Python, a few hundred kilobytes a second.
_LONGEST_TEXT = 1_000_000
_MOST_TIDIED_VALUES = 100_000


class Draft(BaseModel):
    text: str = Field(max_length=_LONGEST_TEXT, description="A job, in YAML or JSON")
    records: list[dict[str, Any]] = Field([], max_length=20_000, description="For a job that needs some and lists none")


class PlacedFault(FaultView):
    line: int | None


class DraftView(BaseModel):
    written: Any = Field(None, description="The text as a document; null if it is not YAML")
    tidied: str | None = Field(None, description="That document as YAML, unless it is very large")
    job: Any = Field(None, description="With its records, ready for POST /v1/jobs; null if it has faults")
    faults: list[PlacedFault] = []
    estimate: DryRunView | None = None
    sketches: list[Sketch] = []
    scenes: list[Scene] = Field([], description="The first models, on the last foundation")


def _placed(faults: list[Fault], text: str) -> list[PlacedFault]:
    lines = lines_of(text, [fault.path for fault in faults])
    stated = (re.match(r"line (\d+)", fault.message) for fault in faults)
    return [
        PlacedFault(path=fault.place, message=fault.message, line=int(own[1]) if own else line)
        for fault, line, own in zip(faults, lines, stated, strict=True)
    ]


def _needs_records(document: dict[str, Any]) -> bool:
    analysis = document.get("analysis")
    kind = ANALYSES.get(str(analysis.get("type"))) if isinstance(analysis, dict) else None
    return bool(kind and kind.uses_records and not document.get("records"))


@router.get("/examples")
def list_examples(request: Request) -> dict[str, str]:
    """The bundled jobs by name, in YAML and without records."""
    examples: dict[str, str] = request.app.state.examples
    return examples


def _checks(database: Database, owner: str, draft: Draft, view: DraftView) -> Iterator[None]:
    """Fill in the view, with a pause once the quick checks are passed."""
    view.written = document = parse_text(draft.text)
    if not isinstance(document, dict):
        raise InvalidJobError([Fault((), "must hold a job: a mapping with analysis, models and foundations")])
    values, characters = check_size(document)
    if values <= _MOST_TIDIED_VALUES and characters <= _LONGEST_TEXT:
        view.tidied = yaml.safe_dump(document, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110)
    missing: list[Fault] = []
    if _needs_records(document):
        document = document | {"records": draft.records or [{"id": "none"}]}
        if not draft.records:
            missing.append(Fault(("records",), "are missing; upload some, and choose them"))
    job = parse_fields(document)
    uploads = records.describe(database, owner, job.upload_ids())
    try:
        view.estimate, view.job = dry_run_view(database, owner, outline_of(job, uploads)), document
    except InvalidJobError as error:
        view.faults = _placed(missing or error.faults, draft.text)
    yield
    models = check_job(job).models[:_MOST_SKETCHES]
    view.sketches = list(map(sketch_of, models))
    view.scenes = [scene_of(model, job.foundation_cases[-1]) for model in models]
    if missing:
        raise InvalidJobError(missing)
    view.estimate = dry_run_view(database, owner, plan_job(job, uploads, partial(records.motion, database)))


def _as_text(view: DraftView) -> str:
    with suppress(PydanticSerializationError):
        return view.model_dump_json()
    fault = PlacedFault(path="", message="holds half of a character; correct its \\u escapes", line=None)
    return DraftView(faults=[fault]).model_dump_json()


def _checked(database: Database, owner: str, body: Body) -> Iterator[str]:
    draft, view = validated(Draft, parse_json(body.text())), DraftView()
    try:
        for _ in _checks(database, owner, draft, view):
            yield _as_text(view)
    except InvalidJobError as error:
        view.faults, view.estimate, view.job = _placed(error.faults, draft.text), None, None
    yield _as_text(view)


@router.post("/drafts", response_model=DraftView, openapi_extra=json_body(Draft))
async def check_draft(work: Heavy, body: TheBody) -> Response:
    """A dry run that takes YAML, names the line of each fault, and draws the models. Nothing is stored."""
    return as_response(await furthest_stage(work, _checked, work.caller.id, body))
