"""Records kept in this process, for planning a job without a service."""

from collections.abc import Sequence
from pathlib import Path

from dynamics.ground_motion.artificial import ArtificialSuite
from dynamics.solver.motion import Motion
from records.errors import RecordError
from records.layout import Layout
from records.reading import read_files
from records.record import Record
from records.source import Source
from shakeq.documents import Document
from workers.jobs.validation import parse


class LocalRecords:
    """Answers as the service's upload routes do."""

    def __init__(self) -> None:
        self.uploads: dict[str, Document] = {}
        self.motions: dict[str, Motion] = {}  # by digest

    def _keep(self, records: Sequence[Record]) -> list[Document]:
        descriptions = [record.description() for record in records]
        for record, description in zip(records, descriptions, strict=True):
            self.uploads[description["id"]] = description
            self.motions[description["sha256"]] = Motion(record.samples, record.dt)
        return descriptions

    def upload(
        self,
        files: Sequence[Path],
        dt: float | None = None,
        units: str | None = None,
        counts_per_m_s2: float | None = None,
        *,
        layout: Layout | None = None,
    ) -> Document:
        sources = (Source(file.name, file.read_bytes()) for file in files)
        reading = read_files(sources, dt, units, counts_per_m_s2, layout=layout)
        if reading.refused:
            raise RecordError("\n".join(map(str, reading.refused)))
        skipped = [{"file": each.file, "reason": str(each.error)} for each in reading.skipped]
        return {"records": self._keep(reading.records), "skipped": skipped}

    def make_artificial(self, suite: Document) -> Document:
        return {"records": self._keep(parse(ArtificialSuite, suite).records())}
