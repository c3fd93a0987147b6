"""Files that are read and answered at once, and not stored: weather archives and stress histories."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from fastapi import APIRouter, File, Form, UploadFile
from pydantic import BaseModel, Field

from api.context import COMMON_PROBLEMS, DECLARED_KEY, Owner
from api.problems import ProblemError, documented
from dynamics.fatigue import histories
from dynamics.fatigue.details import DEFAULT_PARTIAL_FACTOR
from dynamics.schema import Fault
from dynamics.wind.climate import ArchiveFacts
from records.errors import RecordError, TooLargeError
from records.source import Source, printable
from records.stress_history import read_stresses
from records.wind.archive import read_archive

_PROBLEMS = COMMON_PROBLEMS | documented({400: "Not multipart", 413: "Past a limit"})
router = APIRouter(prefix="/v1", tags=["wind and fatigue"], responses=_PROBLEMS, dependencies=[DECLARED_KEY])
Column = Annotated[str | None, Form(description="Its name, where several could be meant")]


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
def _reading(file: UploadFile) -> Iterator[Source]:
    source = Source(printable(file.filename or "file"), file.file.read())
    try:
        yield source
    except RecordError as error:
        raise ProblemError(
            413 if isinstance(error, TooLargeError) else 422, [Fault((source.name,), str(error))]
        ) from None


@router.post("/climates")
def read_climate(
    owner: Owner,
    file: Annotated[UploadFile, File(description="A weather archive, as it was downloaded")],
    units: Annotated[str | None, Form(description="If it states none: m/s, km/h, knots or mph")] = None,
    column: Column = None,
    date_order: Annotated[str | None, Form(description="If its dates do not settle it: dmy, mdy or ymd")] = None,
) -> ClimateView:
    """With a `name`, and a `basic_speed` or a `mean_speed_max`, the answer is an entry of `climates`."""
    with _reading(file) as source:
        archive = read_archive(source, units, column, date_order)
    return ClimateView(durations=archive.durations, archive=ArchiveFacts(**archive.facts))


@router.post("/rainflow")
def count_rainflow(
    owner: Owner,
    file: Annotated[UploadFile, File(description="A history of stress")],
    units: Annotated[str | None, Form(description="If it states none: MPa, kPa, Pa, psi, ksi")] = None,
    column: Column = None,
    category: Annotated[float | None, Form(ge=10, le=400, description="Of EN 1993-1-9, for Miner's sum")] = None,
    partial_factor: Annotated[float, Form(ge=1, le=5, description="γMf")] = DEFAULT_PARTIAL_FACTOR,
) -> RainflowView:
    """Its cycles by ASTM E1049."""
    with _reading(file) as source:
        stresses = read_stresses(source, units, column)
    return RainflowView.model_validate(histories.as_document(stresses, category, partial_factor))
