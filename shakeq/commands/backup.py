"""`shakeq backup` and `restore`."""

from pathlib import Path

from shakeq.errors import ShakeqError
from shakeq.local.data_folder import read_settings
from shakeq.local.store import opened_store
from shakeq.options import DATA
from shakeq.terminal import note
from workers.store import backup


def _counted(counts: dict[str, int]) -> str:
    return " and ".join(f"{count:,} {kind.removesuffix('s') if count == 1 else kind}" for kind, count in counts.items())


def back_up(file: Path, data: Path, *, replace: bool) -> None:
    if file.exists() and not replace:
        raise ShakeqError(f"{file} exists; choose another name, or give --replace")
    with opened_store(data, upgrade=False) as database:
        if database.file and file.exists() and file.samefile(database.file):
            raise ShakeqError(f"{file} is the database itself; choose another name")
        counts = backup.back_up(database, file)
    print(f"Wrote {file} from {database.name}: {_counted(counts)}, {file.stat().st_size / 1e6:,.1f} MB.")


def restore(file: Path, data: Path | None, *, replace: bool) -> None:
    if not file.is_file():
        raise ShakeqError(f"{file}: there is no such file")
    if replace and data and read_settings().database_url:
        raise ShakeqError(
            f"SHAKEQ_DATABASE_URL is set, so that database would be replaced, and not the one in {data}; "
            "unset it, or leave out --data"
        )
    with opened_store(data or DATA, create=True, upgrade=False) as database:
        counts, lost = backup.restore(database, file, replace=replace)
    print(f"Restored {_counted(counts)} into {database.name}. Unfinished jobs go on once the service runs.")
    if lost:
        note(f"warning: the backup is older than these users, whose keys are gone with them: {', '.join(lost)}")
