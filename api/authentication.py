"""Whose request it is. The database is asked each time, so that a withdrawn key stops working at once."""

import logging
from collections.abc import Sequence

from starlette.datastructures import Headers, QueryParams
from starlette.types import Scope

from api import links
from workers.store import keys
from workers.store.database import Database, StoreUnavailableError
from workers.store.users import Caller

KEYLESS = Caller("", "local")

log = logging.getLogger(__name__)


def _offered(scope: Scope) -> str | None:
    scheme, _, key = Headers(scope=scope).get("authorization", "").partition(" ")
    return keys.digest_of(key.strip().encode("latin-1")) if scheme.lower() == "bearer" else None


class Authentication:
    def __init__(self, database: Database, api_keys: Sequence[str], *, shared: bool) -> None:
        """A service that is not `shared` lives for one command, which is asked for no key unless it lists some."""
        self._database, self._shared = database, shared
        self._listed = {keys.digest_of(key.encode()) for key in api_keys}
        self._needs_key = bool(api_keys)
        self._last_known: dict[str, Caller] = {}  # by digest

    def register(self) -> None:
        """Bring the users into line with SHAKEQ_API_KEYS."""
        keys.register(self._database, self._listed)
        if not self._shared:
            return
        is_a_users_own = "issued" in map(keys.origins(self._database).get, self._listed)
        if self.needs_key() and not is_a_users_own:
            keys.unlist_others(self._database, self._listed)
        elif left_out := keys.left_out(self._database, self._listed):
            # More likely the wrong shell than a withdrawal, so their jobs go on.
            log.warning(
                "SHAKEQ_API_KEYS is unset or holds one user's own key, so the keys that it listed are refused",
                extra={"keys": sorted(map(keys.label_of, left_out))},
            )

    def is_anothers(self, scope: Scope) -> bool:
        """Whether a request to a service without keys brings one that has work of its own here."""
        digest = _offered(scope)
        return self._shared and digest is not None and digest in keys.origins(self._database)

    def needs_key(self) -> bool:
        """Once it does, it always will."""
        self._needs_key = self._needs_key or (self._shared and keys.any_issued(self._database))
        return self._needs_key

    def needed_key(self) -> bool:
        """When the database last answered."""
        return self._needs_key

    def _key_holder(self, digest: str) -> Caller | None:
        # What is looked up is a digest, so the time that takes tells nothing of any key.
        caller = keys.holder(self._database, digest, self._listed)
        if caller is None and digest in self._listed:  # a backup from before it was listed has been restored
            keys.register(self._database, [digest])
            caller = keys.holder(self._database, digest, self._listed)
        return caller

    def caller(self, scope: Scope) -> Caller | None:
        """Of a service that needs keys."""
        if digest := _offered(scope):
            try:
                caller = self._key_holder(digest)
            except StoreUnavailableError:
                if scope["path"] != "/metrics":  # that is how an outage is watched
                    raise
                return KEYLESS if digest in self._listed else self._last_known.get(digest)
            self._last_known.pop(digest, None)
            if caller:
                return self._last_known.setdefault(digest, caller)
        if token := QueryParams(scope["query_string"]).get("token"):
            return links.holder_of(keys.holders(self._database, self._listed), scope["method"], scope["path"], token)
        return None
