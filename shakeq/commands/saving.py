"""A job's tables written to a folder, and its outcome on the terminal."""

import os
import tempfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from shakeq.client import Client
from shakeq.documents import Document
from shakeq.errors import ShakeqError
from shakeq.report import print_remarks, print_results
from shakeq.terminal import note, remarks

# Each format's suffix and query.
FORMATS = {"csv": ("csv", ""), "semicolon": ("csv", "?separator=semicolon"), "parquet": ("parquet", "")}
_REPORTS = ["report.html", "report.pdf"]


def prepare_folder(out: Path) -> None:
    """Before the run, so that no result is solved and then has nowhere to go."""
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ShakeqError(f"{out}: cannot be the folder for results ({error.strerror}); choose another --out") from None
    if not os.access(out, os.W_OK):
        raise ShakeqError(f"{out}: cannot be written to; choose another --out")


def _fetch(client: Client, job: Document, resources: dict[str, str], folder: Path) -> None:
    for name, resource in resources.items():
        target = folder / Path(name).name
        try:
            client.download(job, resource, target)
        except OSError as error:
            raise ShakeqError(
                f"{target}: cannot be written ({error.strerror}); close it, or choose another --out"
            ) from None


def _tables(job: Document, form: str) -> dict[str, str]:
    suffix, query = FORMATS[form]
    # Of a running job, the findings then count as unsolved every case that any later file lacks.
    names = sorted(job["tables"], key=lambda name: name != "findings")
    return {f"{table}.{suffix}": f"tables/{table}.{suffix}{query}" for table in names}


def _left_over(out: Path, written: Collection[str]) -> list[str]:
    """What an earlier job wrote here, and would be taken for this one's."""
    others = [path for path in out.iterdir() if path.suffix in (".csv", ".parquet") and path.name not in written]
    if others:
        from workers.tables.names import all_table_names  # it is slow to import

        others = [path for path in others if path.stem in all_table_names()]
    return sorted(
        path.name for path in [*others, *map(out.joinpath, _REPORTS)] if path.exists() and path.name not in written
    )


@dataclass(frozen=True)
class Saving:
    out: Path
    form: str = "csv"
    report: bool = False
    units: str = "si"

    def __post_init__(self) -> None:
        if self.form not in FORMATS:
            raise ShakeqError(f"--format must be one of {', '.join(FORMATS)}")
        if self.units not in ("si", "us"):
            raise ShakeqError("--units must be si, or us for kip, ft and in")

    def save(self, client: Client, job: Document) -> None:
        tables, whole = _tables(job, self.form), ["results.xlsx", *_REPORTS * self.report]
        resources = tables | dict(zip(whole, whole, strict=True))
        if self.units == "us":
            resources = {name: f"{own}{'&' if '?' in own else '?'}units=us" for name, own in resources.items()}
        with tempfile.TemporaryDirectory(prefix="shakeq-") as scratch:
            plain = (
                self.out if (self.form, self.units) == ("csv", "si") else Path(scratch)
            )  # what is printed is read from it
            with remarks.status("Writing the tables"):
                _fetch(client, job, resources, self.out)
                _fetch(client, job, {} if plain is self.out else _tables(job, "csv"), plain)
            print_results(job, plain)
            print_remarks(job, plain)
        if job["cases"]["cached"]:
            print(f"{job['cases']['cached']:,} of them were already solved in an earlier job.")
        print(f"Wrote {self.out / 'results.xlsx'}, and beside it {', '.join([*whole[1:], *tables])}")
        if stale := _left_over(self.out, [*whole, *tables]):
            note(f"warning: {self.out} also holds files that are not of this job: {', '.join(stale)}")
