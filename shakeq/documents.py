"""What a job's file needs of a service, or of this process in its place."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from records.layout import Layout

Document = dict[str, Any]
AnyPath = str | os.PathLike[str]


class Uploader(Protocol):
    def upload(
        self,
        files: Sequence[Path],
        dt: float | None,
        units: str | None,
        counts_per_m_s2: float | None,
        *,
        layout: "Layout | None",
    ) -> Document: ...

    def make_artificial(self, suite: Document) -> Document: ...


class Service(Uploader, Protocol):
    def send(self, job: Document, *, dry_run: bool) -> Document: ...
