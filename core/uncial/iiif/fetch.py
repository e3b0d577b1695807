"""Requests that always end: with time-outs, few retries and redirects, and a way to cancel."""

import io
import os
import ssl
import threading
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import partial
from pathlib import Path
from time import monotonic, sleep
from typing import TypeVar

import httpx
import truststore

from uncial.errors import FileError
from uncial.files import move
from uncial.iiif.body import Body, OutOfStep
from uncial.iiif.values import MOST_DOCUMENT_MEGABYTES
from uncial.progress import Progress
from uncial.version import VERSION

# The spacing shrinks by this with each request, so that a passing limit is forgotten.
EASING = 0.995
CONNECT_SECONDS = 15
# An attempt ends when this long brings fewer bytes than these, so that dripping is no escape.
STALL_SECONDS = 60
LEAST_BYTES = 32_000
MOST_ATTEMPTS = 4
FIRST_PAUSE_SECONDS = 1
LONGEST_PAUSE_SECONDS = 60
# For one request, while a server that limits its rate keeps turning it away.
PATIENCE_SECONDS = 600
KEEP_ALIVE_SECONDS = 300
MOST_DRAINED_BYTES = 64_000
MOST_REDIRECTS = 5
_BEAT_SECONDS = 0.1

Result = TypeVar("Result")


class Pace:
    """How often a server may be asked, learned from its refusals.

    Times are in seconds, on any one clock. The next request is `due` then.
    """

    def __init__(self) -> None:
        self.due = 0.0
        self._spacing = self._since = 0.0
        self._granted = 0

    @property
    def has_begun(self) -> bool:
        return self._granted > 0

    def granted(self, time: float, was_refused: bool) -> None:
        """Note a request that was granted at this `time`, perhaps after it `was_refused`.

        From one refusal's end to the next, the server gave as much as it allows in that time.
        """
        if was_refused and self.has_begun:
            self._spacing = max(self._spacing, (time - self._since) / self._granted)
        if was_refused or not self.has_begun:
            self._since, self._granted = time, 0
        self._granted += 1
        self._spacing *= EASING
        self.due = time + self._spacing


class Declined(FileError):
    """The server is there but did not give this; it may yet give something smaller."""


class Busy(FileError):
    """The server wants to be left alone, so there is no point in asking for another page."""


class _Setback(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, kind: type[FileError] = FileError, pause: float = 0) -> None:
        self.cause, self.kind, self.pause = cause, kind, pause


def _new_client(address: str) -> httpx.Client:
    """It trusts the system's certificates, among which are those of a university's proxy."""
    try:
        trusted = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        named = [os.environ.get(name) or None for name in ("SSL_CERT_FILE", "SSL_CERT_DIR")]
        if any(named):
            trusted.load_verify_locations(*named)
        return httpx.Client(
            verify=trusted,
            headers={"User-Agent": f"Uncial/{VERSION}", "Accept-Encoding": "gzip"},
            timeout=httpx.Timeout(STALL_SECONDS, connect=CONNECT_SECONDS),
            limits=httpx.Limits(keepalive_expiry=KEEP_ALIVE_SECONDS),
        )
    except (ImportError, OSError, ValueError, httpx.InvalidURL) as error:
        cause = "this computer's proxy or certificate settings cannot be used"
        raise FileError(address, cause) from error


class Fetcher:
    """One connection and one pace for all its requests. It connects when it is first used."""

    def __init__(self) -> None:
        self._client: httpx.Client | None = None
        self._pace = Pace()

    def close(self) -> None:
        client, self._client = self._client, None
        if client:
            client.close()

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
        move(draft, path)
        version.unlink(missing_ok=True)

    def _get(self, body: Body, progress: Progress) -> None:
        _wait(self._pace.due - monotonic(), "as the server limits its rate", body, progress)
        attempts, failures, waited = 0, 0, 0.0
        while True:
            began = monotonic()
            try:
                self._attempt(body, lambda: progress(body.share, "Downloading"))
            except _Setback as setback:
                usual = min(FIRST_PAUSE_SECONDS * 2**attempts, LONGEST_PAUSE_SECONDS)
                pause = max(setback.pause, usual)
                attempts, failures = attempts + 1, failures + (setback.kind is not Busy)
                if failures == MOST_ATTEMPTS or waited + pause > PATIENCE_SECONDS:
                    cause = f"{setback.cause}, after {attempts} attempts"
                    raise setback.kind(body.address, cause) from setback
                waited += pause
                _wait(pause, "to ask the server again", body, progress)
            else:
                self._pace.granted(began, was_refused=attempts > failures)
                return

    def _attempt(self, body: Body, beat: Callable[[], None]) -> None:
        with _explained(body.address), closing(self._response(body, beat)) as response:
            if response.is_error and response.status_code != 416:
                _drain(response, beat)
            _check_status(body.address, response, self._pace.has_begun)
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
        if self._client is None:
            self._client = _new_client(body.address)
            # A book may be opened only to list its pages.
            weakref.finalize(self, self._client.close)
        for hop in range(MOST_REDIRECTS + 1):
            if url.scheme not in ("http", "https") or not url.host:
                what = "it redirects to something that is" if hop else "it is"
                raise FileError(body.address, f"{what} not an http or https address")
            request = self._client.build_request("GET", url, headers=body.request_headers())
            send = partial(self._client.send, request, stream=True)
            response = _watched(send, monotonic() + STALL_SECONDS, beat)
            if not response.has_redirect_location:
                return response
            with closing(response):
                _drain(response, beat)
            url = url.join(response.headers["location"])
        raise FileError(body.address, f"it redirects more than {MOST_REDIRECTS} times")


def _wait(seconds: float, reason: str, body: Body, progress: Progress) -> None:
    while seconds > 0:
        progress(body.share, f"Waiting {max(1, seconds):.0f} s {reason}")
        sleep(min(seconds, _BEAT_SECONDS))
        seconds -= _BEAT_SECONDS


def _drain(response: httpx.Response, beat: Callable[[], None]) -> None:
    """A connection can be used again only once its last answer has been read to the end."""
    read, size = partial(next, response.iter_raw(), b""), 0
    deadline = monotonic() + FIRST_PAUSE_SECONDS
    with suppress(httpx.HTTPError):
        while size < MOST_DRAINED_BYTES and (chunk := _watched(read, deadline, beat)):
            size += len(chunk)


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


def _check_status(address: str, response: httpx.Response, has_answered: bool) -> None:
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
    if pause > PATIENCE_SECONDS:
        cause = f"the server is busy and asks to be left for {pause / 60:.0f} minutes"
        raise Busy(address, cause)
    if status in (429, 503, 509):
        # From a server that has never answered, 503 is more likely an outage than a limit.
        is_limit = status != 503 or has_answered or pause > 0
        cause = f"the server is too busy (HTTP {status})"
        raise _Setback(cause, Busy if is_limit else FileError, pause)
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
            cause = "the server's certificate is not one that this computer trusts"
            raise FileError(address, cause) from error
        raise _Setback("the server cannot be reached") from error
    except httpx.TimeoutException as error:
        raise _Setback("the server is too slow to answer", Declined) from error
    except (httpx.HTTPError, OutOfStep) as error:
        raise _Setback("the server's answer breaks off") from error


def _is_untrusted(error: BaseException | None) -> bool:
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None
