"""`shakeq users`: on the database itself, or as a user of a running service."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shakeq.client import Client
from shakeq.documents import Document
from shakeq.errors import ShakeqError
from shakeq.options import DATA
from shakeq.terminal import note, print_table

if TYPE_CHECKING:
    from workers.store.accounts import Accounts


@dataclass(frozen=True)
class Place:
    url: str | None
    data: Path | None

    @property
    def is_remote(self) -> bool:
        if self.url and self.data:
            raise ShakeqError("give --url for a running service, or --data for its folder, and not both")
        on_database = self.data or os.environ.get("SHAKEQ_DATABASE_URL")
        return bool(self.url or (os.environ.get("SHAKEQ_URL") and not on_database))

    @contextmanager
    def accounts(self, *, create: bool = False) -> "Iterator[Client | Accounts]":
        if self.is_remote:
            with Client(self.url) as client:
                yield client
            return
        from shakeq.local.data_folder import read_settings
        from shakeq.local.store import opened_store
        from workers.store.accounts import Accounts

        with opened_store(self.data or DATA, create=create) as database:
            yield Accounts(database, None, read_settings().quota)


def settings_of(admin: bool | None, teams: list[str] | None, **quotas: str | None) -> dict[str, Any]:
    """Only those that were given."""
    settings: dict[str, Any] = {} if admin is None else {"is_admin": admin}
    if teams:
        settings["teams"] = [name.strip() for names in teams for name in names.split(",") if name.strip()]
    for name, text in quotas.items():
        if text is None:
            continue
        if text != "default" and not (text.isascii() and text.isdecimal() and len(text) < 10):
            raise ShakeqError(f"--{name.replace('_', '-')} must be a whole number of up to nine digits, or default")
        settings[name] = None if text == "default" else int(text)
    return settings


def _print(users: list[Document]) -> None:
    def share(user: Document, used: str, quota: str) -> str:
        return f"{user[used]:,.0f}" + ("" if user[quota] is None else f" of {user[quota]:,}")

    rows = [
        [
            user["name"] + (" (administrator)" if user["is_admin"] else ""),
            ", ".join(user["teams"]),
            ", ".join(key["label"] for key in user["keys"]) or "none",
            share(user, "unfinished_jobs", "max_jobs"),
            share(user, "unsolved_cases", "max_cases"),
            share(user, "storage_mb", "max_storage_mb"),
        ]
        for user in users
    ]
    print_table(["User", "Teams", "Keys", "Unfinished jobs", "Cases to solve", "Stored, MB"], rows, 3)


def _hand_over(user: Document) -> None:
    note(f"The key of {user['name']}, for their SHAKEQ_API_KEYS or the web page. It is shown only now.")
    print(user["key"], flush=True)


def show(place: Place, name: str | None, *, as_json: bool) -> None:
    with place.accounts() as accounts:
        users = accounts.users() if name is None else [accounts.user(name)]
    if as_json:
        print(json.dumps(users if name is None else users[0], indent=2))
    else:
        _print(users)


def add(place: Place, name: str, settings: dict[str, Any]) -> None:
    with place.accounts(create=True) as accounts:
        user = accounts.add_user(name, **settings)
    if not (place.is_remote or os.environ.get("SHAKEQ_DATABASE_URL")):
        note(f"Every request to the service of {(place.data or DATA).resolve()} needs a key.")
    _hand_over(user)


def change(place: Place, name: str, changes: dict[str, Any]) -> None:
    if not changes:
        raise ShakeqError("name what is to change; `shakeq users set --help` lists it")
    with place.accounts() as accounts:
        _print([accounts.change_user(name, **changes)])


def rotate(place: Place, name: str, *, keep_old: bool) -> None:
    with ExitStack() as stack:
        accounts = stack.enter_context(place.accounts())
        old = [] if keep_old else [key["label"] for key in accounts.user(name)["keys"]]
        user = accounts.issue_key(name)
        _hand_over(user)
        # A key cannot withdraw itself, and the one in use may be among them.
        if isinstance(accounts, Client) and accounts.user()["name"] == user["name"]:
            accounts = stack.enter_context(Client(accounts.url, user["key"]))
        for label in old:
            accounts.withdraw_key(name, label)
    if old:
        note(f"Withdrawn, with their read-only links: {', '.join(old)}.")


def withdraw(place: Place, name: str, label: str | None) -> None:
    with place.accounts() as accounts:
        user = accounts.user(name)
        for each in [label] if label else [key["label"] for key in user["keys"]]:
            user = accounts.withdraw_key(name, each)
    _print([user])
    for job in user.get("cancelled_jobs", []):
        note(f"Cancelled their unfinished job {job}.")
