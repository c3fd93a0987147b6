"""The database of SHAKEQ_DATABASE_URL or of a data folder, for the commands that work on it directly."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from shakeq.errors import ShakeqError
from shakeq.local.data_folder import DataFolder, read_settings
from shakeq.terminal import note
from workers.store.database import Database, StoreError
from workers.store.users import UserError


@contextmanager
def opened_store(data: Path, *, create: bool = False, upgrade: bool = True) -> Iterator[Database]:
    settings, folder = read_settings(), DataFolder(data)
    if not (settings.database_url or folder.database.exists()):
        if not create:
            raise ShakeqError(f"{folder.path} holds no database; give the service's --data, or set SHAKEQ_DATABASE_URL")
        folder.create()
        note(f"Making a new database in {folder.path}; no service that is running elsewhere knows of it.")
    try:
        with closing(Database(str(folder.fill_in(settings).database_url))) as database:
            if upgrade:
                database.upgrade()
            yield database
    except (StoreError, UserError) as error:
        raise ShakeqError(str(error)) from None
