"""Files that are read and answered at once, and not stored: weather archives and stress histories."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from api.bodies import Body, TheBody, form_of
from api.context import COMMON_PROBLEMS, DECLARED_KEY
from api.heavy_work import Heavy
from api.openapi import form_body
from api.problems import ProblemError, documented
from dynamics.fatigue import histories
from dynamics.fatigue.details import DEFAULT_PARTIAL_FACTOR
from dynamics.schema import Fault
from dynamics.wind.climate import ArchiveFacts
from records.errors import RecordError, TooLargeError
from records.source import Source, printable
from records.stress_history import read_stresses
from records.wind.archive import read_archive
from records.wind.units import UNIT_NAMES
from workers.store.database import Database

_PROBLEMS = COMMON_PROBLEMS | documented({400: "Not multipart", 507: "Disk full"})
router = APIRouter(prefix="/v1", tags=["wind and fatigue"], responses=_PROBLEMS, dependencies=[DECLARED_KEY])


class _Options(BaseModel):
    column: str | None = Field(None, description="Its name, where several could be meant")


Options = TypeVar("Options", bound=_Options)


class ClimateOptions(_Options):
    units: str | None = Field(None, description=f"If it states none: {UNIT_NAMES}")
    date_order: str | None = Field(None, description="If its dates do not settle it: dmy, mdy or ymd")
    station: str | None = Field(None, description="If it holds several: the one to read")
    height: str | None = Field(None, description="If a column of it has several: the one to read")


class RainflowOptions(_Options):
    units: str | None = Field(None, description="If it states none: MPa, kPa, Pa, psi, ksi")
    category: float | None = Field(None, ge=10, le=400, description="Of EN 1993-1-9, for Miner's sum")
    partial_factor: float = Field(DEFAULT_PARTIAL_FACTOR, ge=1, le=5, description="γMf")


class ClimateView(BaseModel):
    durations: list[tuple[float, float]] = Field(description="[m/s, seconds a year at it]")
    archive: ArchiveFacts


class CycleView(BaseModel):
    stress_range_MPa: float
    cycles: float
    damage: float | None = None


class RainflowView(BaseModel):
    cycles: float = Field(description=histories.SUMMARY["cycles"])
    peak_stress_range_MPa: float
    damage: float | None = Field(None, description=histories.SUMMARY["damage"])
    repeats_to_failure: float | None = None
    ranges: list[CycleView] = Field(description="Largest first")


@contextmanager
def _reading(body: Body, options: type[Options]) -> Iterator[tuple[Options, Source]]:
    with form_of(body, options, "file", "file") as (given, files):
        *_, last = files
    source = Source(printable(last.name), last.data)
    try:
        yield given, source
    except RecordError as error:
        status = 413 if isinstance(error, TooLargeError) else 422
        raise ProblemError(status, [Fault((source.name,), str(error))]) from None


def _climate(_: Database, body: Body) -> ClimateView:
    with _reading(body, ClimateOptions) as (given, source):
        archive = read_archive(source, given.units, given.column, given.date_order, given.station, given.height)
    return ClimateView(durations=archive.durations, archive=ArchiveFacts(**archive.facts))


@router.post(
    "/climates",
    response_model=ClimateView,
    openapi_extra=form_body(ClimateOptions, "file", "A weather archive, as it was downloaded"),
)
async def read_climate(work: Heavy, body: TheBody) -> Response:
    """With a `name`, and a `basic_speed` or a `mean_speed_max`, the answer is an entry of `climates`."""
    return await work.document("read", _climate, body)


def _rainflow(_: Database, body: Body) -> RainflowView:
    with _reading(body, RainflowOptions) as (given, source):
        stresses = read_stresses(source, given.units, given.column)
    return RainflowView.model_validate(histories.as_document(stresses, given.category, given.partial_factor))


@router.post(
    "/rainflow", response_model=RainflowView, openapi_extra=form_body(RainflowOptions, "file", "A history of stress")
)
async def count_rainflow(work: Heavy, body: TheBody) -> Response:
    """Its cycles by ASTM E1049."""
    return await work.document("read", _rainflow, body)
