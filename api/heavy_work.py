"""Handing a request's work to the pool of processes, for only as long as its client waits."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from pydantic import BaseModel
from starlette.types import Receive

from api.context import Service, TheCaller, TheService
from workers.isolation.task import AbandonedError, CutShortError, Task
from workers.store.users import Caller


async def _disconnected(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


async def while_connected(receive: Receive, waiting: Awaitable[Any]) -> None:
    """Raises AbandonedError if the client leaves first. The request's body must have been read."""
    work, leaving = asyncio.ensure_future(waiting), asyncio.ensure_future(_disconnected(receive))
    try:
        await asyncio.wait([work, leaving], return_when=asyncio.FIRST_COMPLETED)
        if not work.done():
            raise AbandonedError
        work.result()
    finally:
        work.cancel()
        leaving.cancel()


@dataclass(frozen=True)
class HeavyWork:
    """Each `function` is one of a module's, and is given the database before its arguments."""

    request: Request
    service: Service
    caller: Caller

    def start(
        self,
        kind: str,
        function: Callable[..., Any],
        arguments: tuple[Any, ...],
        receive: Callable[[Any], None],
        seconds: float | None = None,
        wait_s: float | None = None,
    ) -> Task:
        seconds = seconds or self.service.settings.request_time_limit_s
        task = Task(self.caller.id, kind, function, arguments, receive, seconds, wait_s)
        self.service.pool.submit(task)
        return task

    async def stages(
        self,
        kind: str,
        function: Callable[..., Any],
        *arguments: Any,
        seconds: float | None = None,
        wait_s: float | None = None,
    ) -> tuple[Any, CutShortError | None]:
        """The last thing that it yielded, and why it went no further, if it was stopped."""
        answers: list[Any] = [None]
        task = self.start(kind, function, arguments, answers.append, seconds, wait_s)
        try:
            await while_connected(self.request.receive, asyncio.wrap_future(task.ended))
        except AbandonedError:
            raise
        except CutShortError as error:
            return answers[-1], error
        finally:
            task.abandon()
        return answers[-1], None

    async def result(self, kind: str, function: Callable[..., Any], *arguments: Any) -> Any:
        answer, cut_short = await self.stages(kind, function, *arguments)
        if cut_short:
            raise cut_short
        return answer

    async def document(
        self, kind: str, function: Callable[..., BaseModel], *arguments: Any, status: int = 200
    ) -> Response:
        return as_response(await self.result(kind, _as_json, function, *arguments), status)


def _as_json(database: Any, function: Callable[..., BaseModel], *arguments: Any) -> str:
    return function(database, *arguments).model_dump_json()


def as_response(text: str, status: int = 200) -> Response:
    return Response(text, status, media_type="application/json")


async def _heavy_work(request: Request, service: TheService, caller: TheCaller) -> HeavyWork:
    return HeavyWork(request, service, caller)


Heavy = Annotated[HeavyWork, Depends(_heavy_work)]
