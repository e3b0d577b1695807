"""Requests that always end: with time-outs, few retries and redirects, and a way to cancel."""

import io
import ssl
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from time import monotonic, sleep
from typing import TypeVar

import httpx

from uncial.errors import FileError
from uncial.iiif.body import Body, OutOfStep
from uncial.iiif.values import MOST_DOCUMENT_MEGABYTES
from uncial.progress import Progress
from uncial.version import VERSION

CONNECT_SECONDS = 15
# An attempt ends when this long brings fewer bytes than these, so that dripping is no escape.
STALL_SECONDS = 60
LEAST_BYTES = 32_000
MOST_ATTEMPTS = 4
FIRST_PAUSE_SECONDS = 1
MOST_PAUSE_SECONDS = 120
MOST_REDIRECTS = 5
_BEAT_SECONDS = 0.1

Result = TypeVar("Result")


class Declined(FileError):
    """The server is there but did not give this; it may yet give something smaller."""


class _Setback(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, kind: type[FileError] = FileError, pause: float = 0) -> None:
        self.cause, self.kind, self.pause = cause, kind, pause


@contextmanager
def connected(address: str) -> Iterator["Fetcher"]:
    try:
        client = httpx.Client(
            headers={"User-Agent": f"Uncial/{VERSION}", "Accept-Encoding": "gzip"},
            timeout=httpx.Timeout(STALL_SECONDS, connect=CONNECT_SECONDS),
        )
    except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
        cause = "this computer's proxy or certificate settings cannot be used"
        raise FileError(address, cause) from error
    with client:
        yield Fetcher(client)


class Fetcher:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client

    def document(self, address: str, progress: Progress) -> bytes:
        stream = io.BytesIO()
        self._get(Body(address, stream, MOST_DOCUMENT_MEGABYTES), progress)
        return stream.getvalue()

    def save(
        self, address: str, path: Path, most_megabytes: float, spent: int, progress: Progress
    ) -> None:
        """`path` appears once it is complete; until then, a later call carries on."""
        draft, version = path.with_suffix(".part"), path.with_suffix(".version")
        draft.touch()
        with draft.open("r+b") as stream:
            self._get(Body(address, stream, most_megabytes, spent, version), progress)
        draft.replace(path)
        version.unlink(missing_ok=True)

    def _get(self, body: Body, progress: Progress) -> None:
        for attempt in range(1, MOST_ATTEMPTS + 1):
            try:
                self._attempt(body, lambda: progress(body.share, "Downloading"))
                return
            except _Setback as setback:
                if attempt == MOST_ATTEMPTS:
                    cause = f"{setback.cause}, after {attempt} attempts"
                    raise setback.kind(body.address, cause) from setback
                pause = max(setback.pause, FIRST_PAUSE_SECONDS * 2 ** (attempt - 1))
            while pause > 0:
                progress(body.share, f"Waiting {max(1, pause):.0f} s to ask the server again")
                sleep(min(pause, _BEAT_SECONDS))
                pause -= _BEAT_SECONDS

    def _attempt(self, body: Body, beat: Callable[[], None]) -> None:
        with _explained(body.address), closing(self._response(body, beat)) as response:
            _check_status(body.address, response)
            body.begin(response.status_code, response.headers)
            read = partial(next, response.iter_raw(), b"")
            deadline, arrived = monotonic() + STALL_SECONDS, 0
            while chunk := _watched(read, deadline, beat):
                body.add(chunk)
                arrived += len(chunk)
                if arrived >= LEAST_BYTES:
                    deadline, arrived = monotonic() + STALL_SECONDS, 0
            body.finish()

    def _response(self, body: Body, beat: Callable[[], None]) -> httpx.Response:
        """Redirects are followed here because httpx would read their bodies without limit."""
        url = httpx.URL(body.address)
        for hop in range(MOST_REDIRECTS + 1):
            if url.scheme not in ("http", "https") or not url.host:
                what = "it redirects to something that is" if hop else "it is"
                raise FileError(body.address, f"{what} not an http or https address")
            request = self._client.build_request("GET", url, headers=body.request_headers())
            send = partial(self._client.send, request, stream=True)
            response = _watched(send, monotonic() + STALL_SECONDS, beat)
            if not response.has_redirect_location:
                return response
            response.close()
            url = url.join(response.headers["location"])
        raise FileError(body.address, f"it redirects more than {MOST_REDIRECTS} times")


def _watched(step: Callable[[], Result], deadline: float, beat: Callable[[], None]) -> Result:
    """Block in another thread, so that this one can be cancelled. A step that is given up ends
    with its connection or its own time-out, and does not keep the program from closing."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(step())
        except Exception as error:
            outcome.set_exception(error)

    beat()
    threading.Thread(target=run, daemon=True).start()
    while monotonic() < deadline:
        if wait([outcome], _BEAT_SECONDS).done:
            return outcome.result()
        beat()
    raise httpx.ReadTimeout("stalled")


def _check_status(address: str, response: httpx.Response) -> None:
    status = response.status_code
    if status in (200, 206) or (status == 416 and "range" in response.request.headers):
        return
    if status == 401:
        raise FileError(address, "it needs a login, which Uncial cannot give (HTTP 401)")
    if status == 403:
        raise Declined(address, "the server refuses it, or it needs a login (HTTP 403)")
    if status in (404, 410):
        raise Declined(address, f"the server has nothing at this address (HTTP {status})")
    if status not in (408, 429) and (status < 500 or status == 501):
        raise Declined(address, f"the server refuses the request (HTTP {status})")
    pause = _pause_asked(response.headers)
    if pause > MOST_PAUSE_SECONDS:
        cause = f"the server is busy and asks to be left for {pause / 60:.0f} minutes"
        raise FileError(address, cause)
    if status in (429, 503):
        raise _Setback(f"the server is too busy (HTTP {status})", pause=pause)
    raise _Setback(f"the server fails (HTTP {status})", Declined, pause)


def _pause_asked(headers: httpx.Headers) -> float:
    asked = headers.get("retry-after", "").strip()
    if asked.isdecimal():
        return min(float(asked), 1e9)
    if not (then := _date(asked)):
        return 0
    # The server's clock counts, as this computer's may be wrong.
    return (then - (_date(headers.get("date", "")) or datetime.now(UTC))).total_seconds()


def _date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


@contextmanager
def _explained(address: str) -> Iterator[None]:
    try:
        yield
    except (httpx.InvalidURL, httpx.LocalProtocolError, UnicodeError, OverflowError) as error:
        raise FileError(address, "it is not a valid web address, or leads to none") from error
    except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
        if _is_untrusted(error):
            raise FileError(address, "the server's certificate cannot be trusted") from error
        raise _Setback("the server cannot be reached") from error
    except httpx.TimeoutException as error:
        raise _Setback("the server is too slow to answer", Declined) from error
    except (httpx.HTTPError, OutOfStep) as error:
        raise _Setback("the server's answer breaks off") from error


def _is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
