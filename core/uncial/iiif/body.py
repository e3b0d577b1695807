"""Where a response's body goes: within a limit, unpacked, and kept so that it can be resumed."""

import io
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from uncial.errors import FileError

_UNPACKED_AT_ONCE = 1 << 20


class OutOfStep(Exception):
    """What the server sends does not continue what is here."""


class Body:
    """Takes one attempt after another. `spent` is what earlier requests used of the limit."""

    def __init__(
        self,
        address: str,
        stream: BinaryIO,
        most_megabytes: float,
        spent: int = 0,
        version_file: Path | None = None,
    ) -> None:
        self.address, self._stream, self._version_file = address, stream, version_file
        self._most_megabytes, self._spent = most_megabytes, spent
        self._expected = self._received = 0
        self._unpacker: zlib._Decompress | None = None
        stream.seek(0, io.SEEK_END)

    @property
    def share(self) -> float:
        return min(1, self._received / self._expected) if self._expected else 0

    def request_headers(self) -> dict[str, str]:
        if self._version_file is None:
            return {"Accept": "application/ld+json, application/json, */*;q=0.1"}
        headers = {"Accept-Encoding": "identity"}
        if self._stream.tell() and self._version_file.exists():
            version = self._version_file.read_text("ascii", "replace")
            if re.fullmatch(r"[ -~]+", version):
                headers |= {"Range": f"bytes={self._stream.tell()}-", "If-Range": version}
        return headers

    def begin(self, status: int, headers: Mapping[str, str]) -> None:
        packing = headers.get("content-encoding", "").lower()
        packed = packing in ("gzip", "x-gzip", "deflate")
        self._unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32) if packed else None
        if status == 200:
            self._start_again("" if packed else _version(headers))
            length = headers.get("content-length", "")
            self._expected = int(length) if length.isdecimal() else 0
        else:
            span = re.fullmatch(
                r"bytes (\d{1,18})-\d+/(\d{1,18})", headers.get("content-range", "")
            )
            if packed or not span or int(span[1]) != self._stream.tell():
                self._start_again("")
                raise OutOfStep
            self._expected = int(span[2])
        self._received = self._stream.tell()
        self._check(self._expected)

    def add(self, chunk: bytes) -> None:
        self._received += len(chunk)
        self._check(self._received)
        if self._unpacker is None:
            self._stream.write(chunk)
            return
        # A few kilobytes may unpack to gigabytes, so the limit is checked on the way.
        try:
            while piece := self._unpacker.decompress(chunk, _UNPACKED_AT_ONCE):
                self._check(self._stream.tell() + len(piece))
                self._stream.write(piece)
                chunk = self._unpacker.unconsumed_tail
        except zlib.error as error:
            raise FileError(self.address, "the server's compressed answer is damaged") from error

    def finish(self) -> None:
        if self._received < self._expected:
            raise OutOfStep

    def _start_again(self, version: str) -> None:
        self._stream.seek(0)
        self._stream.truncate()
        if self._version_file is not None:
            self._version_file.write_text(version, "ascii", "replace")

    def _check(self, size: int) -> None:
        if self._spent + size > self._most_megabytes * 1e6:
            self._start_again("")  # It can never be finished, and would fill the disk unseen.
            limit = f"the limit of {self._most_megabytes:g} MB"
            raise FileError(self.address, f"the download is over {limit}")


def _version(headers: Mapping[str, str]) -> str:
    """What If-Range may carry, which a weak tag may not."""
    tag = headers.get("etag", "")
    return "" if tag.startswith("W/") else tag or headers.get("last-modified", "")
