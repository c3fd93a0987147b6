"""A request's body, put aside unread for another process. A large one waits on disk."""

import asyncio
import contextlib
import io
import tempfile
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated, Any, TypeVar

from fastapi import Depends, HTTPException, Request
from pydantic import BaseModel, ValidationError
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException

from api.problems import ProblemError
from dynamics.schema import Fault
from records.source import Source, marked_encoding

_IN_MEMORY, _CHUNK = 2**18, 2**18

Fields = TypeVar("Fields", bound=BaseModel)


@dataclass(frozen=True)
class Body:
    content: bytes | Path
    media_type: str = ""

    def open(self) -> IO[bytes]:
        return io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")

    def text(self) -> str:
        with self.open() as file:
            data = file.read()
        try:
            return data.decode(marked_encoding(data))
        except UnicodeDecodeError as error:
            fault = Fault((), f"byte {error.start} of the job is not UTF-8; send JSON in UTF-8")
            raise ProblemError(422, [fault]) from None


async def _received(request: Request) -> AsyncIterator[Body]:
    media_type, chunks, start = request.headers.get("content-type", ""), request.stream(), bytearray()
    async for chunk in chunks:
        start += chunk
        if len(start) > _IN_MEMORY:
            break
    else:
        yield Body(bytes(start), media_type)
        return
    with tempfile.TemporaryDirectory(prefix="shakeq-", ignore_cleanup_errors=True) as folder:
        with Path(folder, "body").open("wb") as file:
            file.write(start)
            async for chunk in chunks:
                file.write(chunk)
        yield Body(Path(folder, "body"), media_type)


TheBody = Annotated[Body, Depends(_received)]


def validated(model: type[Fields], values: Any) -> Fields:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        details = error.errors(include_url=False, include_input=False)[:100]
        raise ProblemError(422, (Fault(each["loc"], each["msg"]) for each in details)) from None


@dataclass(frozen=True)
class Files:
    """Each is read as it is reached, so that an upload is never all in memory."""

    parts: list[UploadFile]
    default_name: str

    def __iter__(self) -> Iterator[Source]:
        for part in self.parts:
            part.file.seek(0)
            yield Source(part.filename or self.default_name, part.file.read())


async def _parsed(body: Body) -> FormData:
    with body.open() as file:

        async def receive() -> dict[str, Any]:
            chunk = file.read(_CHUNK)
            return {"type": "http.request", "body": chunk, "more_body": bool(chunk)}

        scope = {"type": "http", "headers": [(b"content-type", body.media_type.encode("latin-1"))]}
        try:
            return await Request(scope, receive).form()
        except (MultiPartException, ValueError) as error:
            raise HTTPException(400, f"The form cannot be read: {error}") from None


@contextlib.contextmanager
def form_of(body: Body, model: type[Fields], field: str, default_name: str) -> Iterator[tuple[Fields, Files]]:
    """A multipart form's options, and the files of one field."""
    form = asyncio.run(_parsed(body))
    try:
        parts = [part for part in form.getlist(field) if isinstance(part, UploadFile)]
        if not parts or len(parts) < len(form.getlist(field)):
            raise ProblemError(
                422, [Fault((field,), f"is missing or is no file; send it as curl -F {field}=@FILE does")]
            )
        options = {name: value for name, value in form.items() if name != field and value != ""}
        yield validated(model, options), Files(parts, default_name)
    finally:
        for _, part in form.multi_items():
            if isinstance(part, UploadFile):
                part.file.close()
