"""Uploading, listing and deleting records."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Annotated, TypeVar

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import ConfigDict, Field

from api.bodies import Body, TheBody, form_of
from api.context import (
    COMMON_PROBLEMS,
    DECLARED_KEY,
    NO_SUCH_USER,
    STORING_PROBLEMS,
    Cursor,
    Everyone,
    Limit,
    TheCaller,
    TheService,
    UserName,
    require_admin,
    user_id,
    viewer_of,
)
from api.downloads import Download
from api.exports.text import csv_chunks
from api.heavy_work import Heavy
from api.openapi import ARTIFICIAL_BODY, form_body
from api.problems import ProblemError, documented
from api.views import ListedRecord, RecordPage, RecordView, RefusedFile, SkippedFile, UploadView
from dynamics.ground_motion.artificial import ArtificialSuite
from dynamics.schema import Fault
from dynamics.solver.motion import Motion
from records.completing import checked_dt, checked_sensitivity, checked_units
from records.errors import RecordError, TooLargeError
from records.layout import Layout
from records.reading import read_files
from records.units import UNIT_NAMES
from workers.jobs.validation import check_size, parse, parse_json
from workers.quota import Quota
from workers.store import records
from workers.store.database import Database
from workers.tables.table import Table

router = APIRouter(prefix="/v1/records", tags=["records"], responses=COMMON_PROBLEMS, dependencies=[DECLARED_KEY])
_MOST_FAULTS, _ROWS_AT_A_TIME = 100, 2000

Value = TypeVar("Value")


def _check(field: str, value: Value | None, check: Callable[[Value], object]) -> None:
    try:
        if value is not None:
            check(value)
    except RecordError as error:
        raise ProblemError(422, [Fault((field,), str(error))]) from None


class UploadOptions(Layout):
    model_config = ConfigDict(extra="ignore")

    dt: float | None = Field(None, description="Seconds, for files that state no step", examples=[0.01])
    units: str | None = Field(None, description=f"For files that state none: {UNIT_NAMES}", examples=["g"])
    counts_per_m_s2: float | None = Field(None, description="For counts that come with no StationXML")
    partial: bool = Field(False, description="Store what can be read, and list the rest as refused")


def _upload(database: Database, owner: str, quota: Quota, body: Body) -> UploadView:
    with form_of(body, UploadOptions, "files", "record") as (given, files):
        _check("dt", given.dt, checked_dt)
        _check("units", given.units, checked_units)
        _check("counts_per_m_s2", given.counts_per_m_s2, checked_sensitivity)
        reading = read_files(
            files, given.dt, given.units, given.counts_per_m_s2, layout=given, past_limits=given.partial
        )
    if reading.refused and not given.partial:
        status = 413 if isinstance(reading.refused[-1].error, TooLargeError) else 422
        raise ProblemError(status, [Fault((each.file,), str(each.error)) for each in reading.refused[-_MOST_FAULTS:]])
    return UploadView(
        records=[RecordView(**each) for each in records.add(database, owner, reading.records, quota)],
        skipped=[SkippedFile(file=each.file, reason=str(each.error)) for each in reading.skipped],
        refused=[
            RefusedFile(file=each.file, reason=str(each.error), needs=getattr(each.error, "needs", []))
            for each in reading.refused
        ],
    )


@router.post(
    "",
    status_code=201,
    response_model=UploadView,
    openapi_extra=form_body(UploadOptions, "files", "Record files, or zips of them", several=True),
    responses=STORING_PROBLEMS | documented({400: "Not multipart"}),
)
async def upload_records(work: Heavy, body: TheBody) -> Response:
    """Unless `partial`, all of the files are stored or none. Uploading a file again gives the same id."""
    return await work.document("read", _upload, work.caller.id, work.service.settings.quota, body, status=201)


def _make(database: Database, owner: str, quota: Quota, body: Body) -> UploadView:
    document = parse_json(body.text())
    check_size(document)
    made = parse(ArtificialSuite, document).records()
    return UploadView(records=[RecordView(**each) for each in records.add(database, owner, made, quota)], skipped=[])


@router.post(
    "/artificial", status_code=201, response_model=UploadView, openapi_extra=ARTIFICIAL_BODY, responses=STORING_PROBLEMS
)
async def make_artificial_records(work: Heavy, body: TheBody) -> Response:
    """Seeded records whose spectra match a target, stored as if they had been uploaded."""
    return await work.document("read", _make, work.caller.id, work.service.settings.quota, body, status=201)


@router.get("", responses=NO_SUCH_USER)
def list_records(
    service: TheService,
    caller: TheCaller,
    limit: Limit = 100,
    cursor: Cursor = None,
    user: UserName = None,
    everyone: Everyone = False,
) -> RecordPage:
    """The caller's and their teammates', newest first."""
    viewer, owner = viewer_of(caller, user, everyone=everyone), user_id(service, caller, user)
    rows = records.page(service.database, viewer, cursor, limit + 1, owner=owner)
    next_cursor = rows[limit - 1][0] if len(rows) > limit else None
    return RecordPage(records=[ListedRecord(**each) for _, each in rows[:limit]], next_cursor=next_cursor)


_NO_SUCH_RECORD = "There is no such record; GET /v1/records lists yours."


def _is_id(text: str) -> bool:
    return text.isascii() and text.isalnum()


def _visible_record(database: Database, viewer: str, id: str) -> RecordView:
    if not (_is_id(id) and (found := records.describe(database, viewer, [id]))):
        raise HTTPException(404, _NO_SUCH_RECORD)
    return RecordView(**found[id])


def visible_motion(database: Database, viewer: str, id: str) -> Motion:
    motion = records.motion(database, _visible_record(database, viewer, id).sha256)
    if motion is None:
        raise HTTPException(404, _NO_SUCH_RECORD)
    return motion


@router.get("/{id}", responses=documented({404: "No such record"}))
def get_record(service: TheService, caller: TheCaller, id: str) -> RecordView:
    return _visible_record(service.database, caller.id, id)


def _sample_chunks(database: Database, viewer: str, id: str) -> Iterator[bytes]:
    motion = visible_motion(database, viewer, id)
    rows = ((round(index * motion.dt, 9), float(value)) for index, value in enumerate(motion.samples))
    pages = iter(lambda: list(islice(rows, _ROWS_AT_A_TIME)), [])
    return csv_chunks(Table("samples", dict.fromkeys(("time_s", "acceleration_m_s2"), ""), pages))


@router.get(
    "/{id}/samples.csv",
    response_class=Response,
    responses={200: {"content": {"text/csv": {"schema": {"type": "string"}}}}, **documented({404: "No such record"})},
)
async def get_record_samples(work: Heavy, id: str) -> Response:
    """As they were read, in a form that can be uploaded again."""
    return Download(work, _sample_chunks, work.caller.id, id, headers={}, media_type="text/csv; charset=utf-8")


@router.delete("/{id}", status_code=204, responses=documented({404: "No such record or user"}))
def delete_record(
    service: TheService,
    caller: TheCaller,
    id: str,
    user: Annotated[str | None, Query(description="For an administrator: whose it is, if not their own")] = None,
) -> None:
    """Jobs that use the record are not harmed; its samples go with the last of them."""
    owner = caller.id if user is None else str(user_id(service, caller, user))
    if owner != caller.id:
        require_admin(caller)
    if _is_id(id) and records.delete(service.database, owner, id, caller.id):
        return
    if owner == caller.id:
        _visible_record(service.database, caller.id, id)
        raise HTTPException(
            403, "This is a teammate's record; only they can delete it, or an administrator who names the user."
        )
    raise HTTPException(404, f"{user} has no such record.")
