"""Read-only links to one job, for programs that can send no key."""

import hmac
import re
from collections.abc import Sequence

from workers.store.users import Caller

_READABLE = re.compile(r"/v1/jobs/([0-9a-f]{32})(?:/tables/[^/]+|/results\.xlsx|/report\.(?:html|pdf)|/charts)?")


def token_for(key: str, job_id: str) -> str:
    """`key` is a digest that never leaves the server; so a link lasts as long as its key and its job."""
    return hmac.new(key.encode(), f"read {job_id}".encode(), "sha256").hexdigest()[:40]


def holder_of(callers: Sequence[Caller], method: str, path: str, token: str) -> Caller | None:
    readable = _READABLE.fullmatch(path) if method == "GET" else None
    if not readable:
        return None
    offered = token.encode(errors="replace")
    matches = [each for each in callers if hmac.compare_digest(token_for(str(each.key), readable[1]).encode(), offered)]
    return matches[0] if matches else None
