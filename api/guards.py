"""Who may ask, and for how much. These run before any of a request's body is read."""

import ipaddress
import re
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.authentication import KEYLESS, Authentication
from api.limits import MAX_BYTES, MAX_OTHER_BYTES
from api.problems import answer_to, problem
from workers.store.database import StoreUnavailableError

_OPEN_PATHS = ("/", "/healthz", "/docs", "/openapi.json")
_OF_A_PROXY = re.compile(r"forwarded.*|via|x-forwarded-.*|x-original-.*|x-envoy-.*|cf-.*|.*(real|client|connecting)-ip")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([^:\[\]]+))(?::\d{1,5})?")


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def _is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith("/web/")


def why_a_stranger(scope: Scope) -> str | None:
    """Loopback is also reached by a proxy, and by a web page through the user's browser."""
    headers = Headers(scope=scope)
    host = headers.get("host", "").lower()
    name = _HOST.fullmatch(host)
    if scope.get("client") and not is_loopback(scope["client"][0]):
        return "comes from another machine"
    if any(map(_OF_A_PROXY.fullmatch, headers)):
        return "was forwarded by a proxy"
    if scope["http_version"] == "1.0" and scope["path"] != "/healthz":  # the only sign that nginx gives by default
        return "is in HTTP/1.0, as from a proxy"
    if not (name and is_loopback(name[1] or name[2])):
        return "is not addressed to localhost"
    if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        return "comes from another web site"
    return None


class Access:
    """With keys, a request is its key holder's. Without, all are one user's, and must come from this machine."""

    def __init__(self, app: ASGIApp, authentication: Authentication) -> None:
        self._app, self._authentication = app, authentication

    def _needs_key(self, path: str) -> bool:
        try:
            return self._authentication.needs_key()
        except StoreUnavailableError:
            if _is_open(path) or path == "/metrics":
                return self._authentication.needed_key()
            raise

    def _refusal(self, scope: Scope) -> Response | None:
        state = scope.setdefault("state", {})
        state["needs_key"], state["caller"] = self._needs_key(scope["path"]), None
        if not state["needs_key"]:
            if reason := why_a_stranger(scope):
                remedy = "To serve more than this machine, run `shakeq users add NAME` or set SHAKEQ_API_KEYS."
                return problem(403, f"The request {reason}. {remedy}")
            if not _is_open(scope["path"]) and self._authentication.is_anothers(scope):
                remedy = "Start it with SHAKEQ_API_KEYS again; or send no key, to work as the user local."
                return problem(
                    403, f"The service was started without keys, so it cannot serve this key's work. {remedy}"
                )
            state["caller"] = KEYLESS
        elif not _is_open(scope["path"]):
            state["caller"] = self._authentication.caller(scope)
            if state["caller"] is None:
                challenge = {"WWW-Authenticate": "Bearer"}
                return problem(401, "Send a valid API key, as 'Authorization: Bearer KEY'.", headers=challenge)
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["X-Content-Type-Options"] = "nosniff"
                if "location" in headers:  # behind a proxy, only the client knows its scheme and host
                    headers["location"] = urlsplit(headers["location"])._replace(scheme="", netloc="").geturl()
            await send(message)

        try:
            refusal = await run_in_threadpool(self._refusal, scope) if scope["type"] == "http" else None
        except StoreUnavailableError as error:
            refusal = answer_to(error)
        await (refusal or self._app)(scope, receive, send_safely)


class BodyLimit:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        limit = MAX_BYTES.get(scope["path"].rstrip("/"), MAX_OTHER_BYTES)
        too_large = f"The request is larger than {limit >> 20} MiB; send it in parts."
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413, too_large)
            return message

        declared = int(Headers(scope=scope).get("content-length", 0))
        await (problem(413, too_large) if declared > limit else self._app)(scope, receive_within_limit, send)
