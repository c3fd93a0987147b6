"""Errors as RFC 9457 problem documents."""

import errno
import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from dynamics.schema import Fault
from workers.isolation.task import AbandonedError, BusyError, CutShortError, MemoryLimitError, TimeLimitError
from workers.jobs.validation import InvalidJobError
from workers.store.accounts import NoSuchUserError
from workers.store.database import StoreFullError, StoreUnavailableError
from workers.store.jobs import JobConflictError
from workers.store.quotas import QuotaError
from workers.store.results import JobChangedError
from workers.store.users import UserError

MEDIA_TYPE = "application/problem+json"
_FAULTS_IN_DETAIL = 10
_CLIENT_HAS_LEFT = 499  # only the log sees it

log = logging.getLogger(__name__)


class FaultView(BaseModel):
    path: str = Field(description="A field, a parameter or a file's name", examples=["models[0].storeys[2].mass"])
    message: str = Field(examples=["must be greater than 0, not -467"])


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FaultView] = []


class ProblemError(HTTPException):
    def __init__(self, status: int, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        more = len(self.faults) - _FAULTS_IN_DETAIL
        super().__init__(
            status, "; ".join(map(str, self.faults[:_FAULTS_IN_DETAIL])) + f"; and {more} more" * (more > 0)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.status_code, self.faults)


def problem(
    status: int, detail: str, faults: Iterable[Fault] = (), headers: Mapping[str, str] | None = None
) -> Response:
    errors = [FaultView(path=fault.place, message=fault.message) for fault in faults]
    document = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return Response(document.model_dump_json(), status, headers, MEDIA_TYPE)


def documented(reasons: Mapping[int, str]) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": reason, "content": content} for status, reason in reasons.items()}


def _is_disk_full(error: BaseException | None) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


def answer_to(error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = ProblemError(
            422, (Fault(tuple(each["loc"][1:] or each["loc"]), each["msg"]) for each in error.errors())
        )
    elif isinstance(error, InvalidJobError):
        error = ProblemError(422, error.faults)
    if any(map(_is_disk_full, (error, error.__cause__, error.__context__))):
        return problem(507, "The server's disk for temporary files is full; free some space there and try again.")
    if isinstance(error, HTTPException):
        return problem(error.status_code, error.detail, getattr(error, "faults", ()), error.headers)
    if isinstance(error, UserError):
        return problem(404 if isinstance(error, NoSuchUserError) else 409, f"{str(error)[0].upper()}{str(error)[1:]}.")
    if isinstance(error, QuotaError):
        return problem(429, str(error))
    if isinstance(error, BusyError):
        return problem(503, "The service is busy with large requests; try again shortly.", headers={"Retry-After": "5"})
    if isinstance(error, TimeLimitError | MemoryLimitError):
        what, limit = ("long", "TIME_LIMIT_S") if isinstance(error, TimeLimitError) else ("much memory", "MEMORY_MB")
        return problem(413, f"The request takes too {what}; do it in parts, or have SHAKEQ_REQUEST_{limit} raised.")
    if isinstance(error, AbandonedError | ClientDisconnect):
        return Response(status_code=_CLIENT_HAS_LEFT)
    if isinstance(error, JobConflictError):
        return problem(409, str(error))
    if isinstance(error, JobChangedError):
        return problem(409, "The job was deleted or retried while it was being read; ask again.")
    if isinstance(error, StoreFullError):
        return problem(507, f"The request was not stored: {error}.")
    if isinstance(error, StoreUnavailableError):
        # The cause names hosts and users, so it goes only to the log.
        log.error("a request failed", extra={"reason": str(error)})
        return problem(503, "The database does not answer; try again shortly.", headers={"Retry-After": "2"})
    log.error("a request failed", exc_info=error)
    return problem(500, "shakeq itself failed; the server's log has the details.")


def answer_with_problems(app: FastAPI) -> None:
    expected = (
        RequestValidationError,
        InvalidJobError,
        HTTPException,
        JobConflictError,
        JobChangedError,
        StoreUnavailableError,
        OSError,
        UserError,
        QuotaError,
        CutShortError,
        ClientDisconnect,
    )
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, lambda _, error: answer_to(error))
