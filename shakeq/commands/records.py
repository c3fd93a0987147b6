"""`shakeq records`: those that a running service holds."""

import json

from shakeq.client import Client
from shakeq.terminal import note, print_table


def show(url: str | None, *, as_json: bool, user: str | None, everyone: bool) -> None:
    with Client(url) as client:
        records = client.records(user=user, everyone=everyone)
    if as_json:
        print(json.dumps(records, indent=2))
    elif records:
        rows = [
            [
                *(each[name] or "" for name in ("id", "file", "component", "owner")),
                f"{each['npts']:,}",
                f"{each['dt_s']:g}",
            ]
            for each in records
        ]
        print_table(["Record", "File", "Component", "User", "Samples", "Step, s"], rows, 4)
    else:
        print("There are no records yet.")


def delete(ids: list[str], url: str | None, user: str | None) -> None:
    with Client(url) as client:
        for record in ids:
            client.delete_record(record, user=user)
            note(f"Deleted {record}. Jobs that use it are not harmed.")
