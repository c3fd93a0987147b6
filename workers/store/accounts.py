"""Managing users and keys by name, with documents as answers: alike over HTTP and on the database itself."""

from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any

from workers.quota import Quota
from workers.store import keys, quotas, users
from workers.store.database import Database, Row
from workers.store.users import UserError

Document = dict[str, Any]


class NoSuchUserError(UserError):
    pass


def existing_user(database: Database, name: str) -> Row:
    user = users.named(database, name)
    if name == users.ONESELF:
        raise NoSuchUserError("name the user; or, for yourself, give the --url of the service")
    if user is None:
        raise NoSuchUserError(f"there is no user {name[:80]!r}; `shakeq users list` names them")
    return user


@dataclass(frozen=True)
class Accounts:
    database: Database
    actor: str | None  # a user's id; None for whoever has the database itself
    default_quota: Quota

    def _described(self, user: Row) -> Document:
        with self.database.reading() as connection:
            count, cases = quotas.waiting(connection, user.id)
            held = [
                {
                    "label": keys.label_of(key.digest),
                    "origin": "issued" if key.origin == "issued" else "SHAKEQ_API_KEYS",
                    "created_at": datetime.fromtimestamp(round(key.created_at), UTC).isoformat(),
                }
                for key in keys.held_by(connection, user.id)
            ]
            return {
                "name": user.name,
                "is_admin": bool(user.is_admin),
                "teams": users.teams_of(connection, user.id),
                "keys": held,
                **asdict(quotas.of_user(connection, user.id, self.default_quota)),
                "unfinished_jobs": count,
                "unsolved_cases": cases,
                "storage_mb": round(quotas.storage_mb(connection, user.id), 3),
            }

    def users(self) -> list[Document]:
        return list(map(self._described, users.everyone(self.database)))

    def user(self, name: str) -> Document:
        return self._described(existing_user(self.database, name))

    def add_user(self, name: str, **settings: Any) -> Document:
        """With their first `key`."""
        users.add(self.database, self.actor, name, settings)
        return self.issue_key(name)

    def change_user(self, name: str, /, **changes: Any) -> Document:
        return self._described(users.change(self.database, self.actor, existing_user(self.database, name), changes))

    def issue_key(self, name: str) -> Document:
        """The user, with the new `key`. It is never shown again."""
        user = existing_user(self.database, name)
        key = keys.issue(self.database, self.actor, user)
        return self._described(user) | {"key": key}

    def withdraw_key(self, name: str, label: str) -> Document:
        """The user, with the `cancelled_jobs` that went with their last key."""
        user = existing_user(self.database, name)
        cancelled = keys.withdraw(self.database, self.actor, user, label)
        return self._described(user) | {"cancelled_jobs": cancelled}
