"""The HTTP client, for programs and behind the commands."""

import io
import json
import os
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import quote

import httpx

from shakeq.documents import AnyPath, Document
from shakeq.errors import ShakeqError, UnavailableError, WaitTimeoutError, refusal

if TYPE_CHECKING:
    import pandas as pd

    from records.layout import Layout

JobOrId = str | Mapping[str, Any]
DEFAULT_URL = "http://127.0.0.1:8000"
_RETRY_EVERY_S, _LOOK_EVERY_S = 0.5, 0.25
_LONGEST_PAGE = 500


def _refusal(response: httpx.Response) -> ShakeqError:
    try:
        problem = response.json()
        faults = [(fault["path"], fault["message"]) for fault in problem["errors"]] or [("", problem["detail"])]
    except (ValueError, KeyError, TypeError):
        faults = [("", f"{response.url} answered {response.status_code}; is that a shakeq service?")]
    return refusal(response.status_code, faults)


def _segment(text: str) -> str:
    return quote(text, safe="").replace(".", "%2E") or "-"


def _path(job: JobOrId, resource: str = "") -> str:
    return f"/v1/jobs/{_segment(job if isinstance(job, str) else job['id'])}{resource}"


def _layout_fields(layout: "Layout | Mapping[str, Any]") -> dict[str, str]:
    from records.errors import RecordError
    from records.layout import Layout

    try:
        return Layout.of(layout).form_fields()
    except RecordError as error:
        raise refusal(422, [("", str(error))]) from None


class Client:
    """`url` and `api_key` default to SHAKEQ_URL and the first of SHAKEQ_API_KEYS. A job is its id or its status.

    Once the service has answered, an outage of up to `patience` seconds is sat out, and nothing is submitted twice.
    """

    def __init__(self, url: str | None = None, api_key: str | None = None, patience: float = 60.0) -> None:
        url = url or os.environ.get("SHAKEQ_URL") or DEFAULT_URL
        api_key = api_key or os.environ.get("SHAKEQ_API_KEYS", "").split(",")[0].strip()
        self.url, self._patience, self._has_answered = url.rstrip("/"), patience, False
        try:
            address = httpx.URL(self.url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise ShakeqError(f"{url!r} is not a service's address; write it as http://HOST:PORT")
        self._http = httpx.Client(
            base_url=address,
            headers={b"Authorization": f"Bearer {api_key}".encode()} if api_key else None,
            timeout=httpx.Timeout(None, connect=10),
            trust_env=address.host not in ("127.0.0.1", "localhost", "::1"),  # no proxy leads to this machine
        )

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _open(self, method: str, path: str, **options: Any) -> Iterator[httpx.Response]:
        with self._http.stream(method, path, **options) as response:
            self._has_answered = True
            if not response.is_success:
                response.read()
                raise _refusal(response)
            yield response

    def _patiently(self, action: Callable[[], Any]) -> Any:
        deadline = None
        while True:
            try:
                return action()
            except (httpx.TransportError, UnavailableError) as error:
                # Before any answer, a refused connection means a wrong address; a dropped one does not.
                is_there = self._has_answered or not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
                deadline = deadline or time.monotonic() + (
                    self._patience if self._has_answered else min(self._patience, 3) * is_there
                )
                if time.monotonic() >= deadline:
                    raise UnavailableError(
                        f"the service at {self.url} does not answer ({error}); is it running?"
                    ) from None
                time.sleep(_RETRY_EVERY_S)

    def _json(self, method: str, path: str, **options: Any) -> Any:
        def ask() -> Any:
            with self._open(method, path, **options) as response:
                response.read()
                try:
                    return {} if response.status_code == 204 else response.json()
                except ValueError:
                    raise _refusal(response) from None

        return self._patiently(ask)

    def upload(
        self,
        files: AnyPath | Iterable[AnyPath],
        dt: float | None = None,
        units: str | None = None,
        counts_per_m_s2: float | None = None,
        *,
        partial: bool = False,
        layout: "Layout | Mapping[str, Any] | None" = None,
    ) -> Document:
        """The answer's `records` has an entry for each channel, whose `id` a job names it by.

        With `partial`, files that cannot be read are listed as `refused`, and the others are stored.
        """
        given = {"dt": dt, "units": units, "counts_per_m_s2": counts_per_m_s2, "partial": partial or None}
        options = {name: str(value) for name, value in given.items() if value is not None}
        options |= _layout_fields(layout) if layout else {}
        paths = map(Path, [files] if isinstance(files, str | os.PathLike) else files)
        parts = [("files", (file.name.encode(errors="replace").decode(), file.read_bytes())) for file in paths]
        return dict(self._json("POST", "/v1/records", files=parts, data=options))

    def make_artificial(self, suite: Document) -> Document:
        return dict(self._json("POST", "/v1/records/artificial", json=suite))

    def send(self, job: Document, *, dry_run: bool = False) -> Document:
        """A job that names no files, exactly as it is."""
        headers = {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": "application/json"}
        return dict(
            self._json("POST", "/v1/jobs", content=json.dumps(job), headers=headers, params={"dry_run": dry_run})
        )

    def submit(self, job: Mapping[str, Any] | AnyPath, *, dry_run: bool = False) -> Document:
        """A job, or the path of its file. The files that it names are uploaded. Returns its status, or the estimate."""
        from shakeq.job_file import JobFile  # it uploads through this class
        from shakeq.terminal import note

        return JobFile.of(job, check_all=False).submit(self, note, dry_run=dry_run)

    def status(self, job: JobOrId, wait: float = 0.0) -> Document:
        return dict(self._json("GET", _path(job), params={"wait": wait}, timeout=wait + 30))

    def _listed(self, path: str, kind: str, limit: int | None, **filters: str | bool | None) -> list[Document]:
        found: list[Document] = []
        query: dict[str, Any] = {name: value for name, value in filters.items() if value}
        while True:
            query["limit"] = _LONGEST_PAGE if limit is None else min(limit - len(found), _LONGEST_PAGE)
            page = self._json("GET", path, params=query)
            found += page[kind]
            if page["next_cursor"] is None or len(found) == limit:
                return found
            query["cursor"] = page["next_cursor"]

    def jobs(self, limit: int | None = 100, *, user: str | None = None, everyone: bool = False) -> list[Document]:
        """Newest first: yours and your teammates', or one user's; `everyone`'s is for an administrator."""
        return self._listed("/v1/jobs", "jobs", limit, user=user, everyone=everyone)

    def records(self, limit: int | None = None, *, user: str | None = None, everyone: bool = False) -> list[Document]:
        """As `jobs`."""
        return self._listed("/v1/records", "records", limit, user=user, everyone=everyone)

    def delete_record(self, record_id: str, *, user: str | None = None) -> None:
        """An administrator names the `user` whose it is."""
        self._json("DELETE", f"/v1/records/{_segment(record_id)}", params={"user": user} if user else None)

    def log(self, job: JobOrId | None = None, limit: int | None = 100, *, user: str | None = None) -> list[Document]:
        """Newest first: a job's events, or what you did; for an administrator, what everyone or one user did."""
        if job is None:
            return self._listed("/v1/log", "events", limit, user=user)
        return self._listed(_path(job, "/log"), "events", limit)

    def wait(
        self, job: JobOrId, progress: bool | Callable[[Document], object] = True, timeout: float | None = None
    ) -> Document:
        """Its status once it has ended, whether well or not. `progress` shows a bar, or is called with each status."""
        from shakeq.progress import progress_bar

        deadline, status = None if timeout is None else time.monotonic() + timeout, self.status(job)
        with progress_bar(shown=progress is True) as show:
            while status["status"] in ("queued", "running"):
                (progress if callable(progress) else show)(status)
                if deadline is not None and time.monotonic() >= deadline:
                    raise WaitTimeoutError(f"job {status['id']} has not ended after {timeout:g} s; it goes on running")
                status = self.status(job, _LOOK_EVERY_S)
        return status

    def cancel(self, job: JobOrId) -> Document:
        """One try only, for a user who is waiting to leave. Finished cases keep their rows."""
        try:
            with self._open("POST", _path(job, "/cancel"), timeout=3) as response:
                return dict(json.loads(response.read()))
        except httpx.HTTPError as error:
            raise UnavailableError(f"the job could not be cancelled ({error})") from None

    def retry(self, job: JobOrId) -> Document:
        return dict(self._json("POST", _path(job, "/retry")))

    def delete(self, job: JobOrId) -> None:
        self._json("DELETE", _path(job))

    def links(self, job: JobOrId) -> dict[str, str]:
        """By file name, addresses that read this job without a key."""
        return {name: self.url + path for name, path in self._json("GET", _path(job, "/link"))["paths"].items()}

    def rows(self, job: JobOrId, name: str) -> list[Document]:
        """A table without pandas."""
        return list(self._json("GET", _path(job, f"/tables/{quote(name, safe='')}.json")))

    def table(self, job: JobOrId, name: str) -> "pd.DataFrame":
        """`attrs["complete"]` is False while cases are still missing."""
        import pandas as pd

        def fetch(suffix: str) -> httpx.Response:
            with self._open("GET", _path(job, f"/tables/{quote(name, safe='')}.{suffix}")) as response:
                response.read()
                return response

        # From JSON, where a record named NA or 007 stays text; but only CSV names the columns of an empty table.
        response = self._patiently(lambda: fetch("json"))
        rows = response.json()
        frame = (
            pd.DataFrame(rows)
            if rows
            else pd.read_csv(io.BytesIO(self._patiently(lambda: fetch("csv")).content), nrows=0)
        )
        frame.attrs["complete"] = response.headers["Shakeq-Complete"] == "true"
        return frame

    def findings(self, job: JobOrId) -> "pd.DataFrame":
        """Collapses, failures and doubts, the gravest first. A job without any has one row, of the kind `none`."""
        return self.table(job, "findings")

    def tables(self, job: JobOrId) -> "dict[str, pd.DataFrame]":
        return {name: self.table(job, name) for name in self.status(job)["tables"]}

    def download(self, job: JobOrId, resource: str, target: AnyPath) -> None:
        """Such as results.xlsx, report.html or tables/cases.parquet. The target is replaced only by a whole file."""
        partial = Path(target).with_name(f".{Path(target).name}.partial")

        def fetch() -> None:
            with self._open("GET", _path(job, f"/{resource}")) as response, partial.open("wb") as file:
                file.writelines(response.iter_bytes())

        try:
            self._patiently(fetch)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def pack(self, job: JobOrId, target: AnyPath) -> None:
        """A job that has ended, with its records and results, as one zip."""
        self.download(job, "archive.zip", target)

    def unpack(self, archive: AnyPath) -> Document:
        """Store the job of such a zip, from any installation, as your own. Returns its status."""
        headers = {"Idempotency-Key": uuid.uuid4().hex, "Content-Type": "application/octet-stream"}

        def send() -> Document:
            with (
                Path(archive).open("rb") as file,
                self._open("POST", "/v1/archives", content=file, headers=headers) as answer,
            ):
                return dict(json.loads(answer.read()))

        return dict(self._patiently(send))

    def users(self) -> list[Document]:
        return list(self._json("GET", "/v1/users")["users"])

    def user(self, name: str = "me") -> Document:
        """With their teams, keys, quota and use."""
        return dict(self._json("GET", f"/v1/users/{_segment(name)}"))

    def add_user(self, name: str, **settings: Any) -> Document:
        """With their first `key`. The settings are is_admin, teams, max_jobs, max_cases and max_storage_mb."""
        return dict(self._json("POST", "/v1/users", json={"name": name, **settings}))

    def change_user(self, name: str, /, **changes: Any) -> Document:
        """Those settings, or the `name`."""
        return dict(self._json("PATCH", f"/v1/users/{_segment(name)}", json=changes))

    def issue_key(self, name: str = "me") -> Document:
        """The user, with one more `key`. It is never shown again."""
        return dict(self._json("POST", f"/v1/users/{_segment(name)}/keys"))

    def withdraw_key(self, name: str, label: str) -> Document:
        return dict(self._json("DELETE", f"/v1/users/{_segment(name)}/keys/{_segment(label)}"))
