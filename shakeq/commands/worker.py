"""`shakeq worker`."""

from pathlib import Path

from shakeq.errors import ShakeqError
from shakeq.local.data_folder import DataFolder, core_count, read_settings
from workers.logs import configure_logs
from workers.queue.worker import run_worker
from workers.store.database import StoreError


def work_until_stopped(workers: int, data: Path, alive_file: Path | None) -> int:
    settings, folder = read_settings(), DataFolder(data)
    configure_logs(settings)
    if not (settings.database_url or folder.database.exists()) or not (settings.broker_url or folder.has_a_broker()):
        raise ShakeqError(
            f"no service is using {folder.path}; give the --data of a running `shakeq serve`, "
            "or set both SHAKEQ_DATABASE_URL and SHAKEQ_BROKER_URL"
        )
    try:
        return run_worker(folder.fill_in(settings), workers or core_count(), alive_file)
    except StoreError as error:
        raise ShakeqError(str(error)) from None
    except KeyboardInterrupt:  # while it was starting
        return 0
