"""A library's IIIF server on loopback, with faults to switch on and a log of what it was asked."""

import gzip
import hashlib
import io
import json
import os
import re
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from socketserver import TCPServer, ThreadingMixIn
from unittest import mock

from PIL import Image

CREDIT = "The Loopback Library"
RIGHTS = "http://creativecommons.org/licenses/by/4.0/"


@dataclass
class Fault:
    """Changes the answer to requests whose path holds `match`, `times` times or else always."""

    match: str
    times: int | None = None
    status: int | None = None
    headers: dict = field(default_factory=dict)  # A value of None leaves the header out.
    body: bytes | None = None
    gzipped: bool = False
    cut_at: int | None = None
    drip: str = ""  # "headers" or "body": a byte at a time, for ever.


@dataclass
class Request:
    path: str
    headers: dict


@dataclass
class Library:
    pages: dict
    version: int = 3
    image_version: int | None = None  # 1, 2 or 3; by default the manifest's.
    services: bool = True
    static: bool = False  # Level 0: nothing but tiles, under their usual names.
    tile: int | None = 128
    info: dict = field(default_factory=dict)  # Added to info.json, such as maxWidth.
    refuses_over: int | None = None  # Caps on a side that info.json does not state.
    shrinks_to: int | None = None
    faults: list = field(default_factory=list)
    requests: list = field(default_factory=list)
    url: str = ""
    limit: object = None  # Given each path, it says whether to turn the request away with 429.
    connections: int = 0

    @property
    def manifest_url(self):
        return f"{self.url}/manifest.json"

    @property
    def paths(self):
        return [request.path for request in self.requests]

    def service_url(self, index=0):
        return f"{self.url}/image/{index}"

    def fail(self, match, **how):
        self.faults.append(Fault(match, **how))

    def fault_for(self, path):
        for fault in self.faults:
            if fault.match in path and fault.times != 0:
                fault.times = fault.times and fault.times - 1
                return fault
        is_refused = self.limit and self.limit(path)
        return Fault("", status=429, body=b"Slow down") if is_refused else Fault("")

    def answer(self, path):
        if path == "/manifest.json":
            return 200, json.dumps(self._manifest()).encode()
        found = re.fullmatch(r"/image/(\d+)/(.+)", path)
        if not found or int(found[1]) >= len(self.pages):
            return 404, b""
        index, rest = int(found[1]), found[2]
        page = Image.fromarray(list(self.pages.values())[index])
        if rest == "info.json":
            return 200, json.dumps(self._info(index, *page.size)).encode()
        return (200, _encoded(page, "png")) if rest == "plain.png" else self._image(page, rest)

    @property
    def _api(self):
        return self.image_version or self.version

    def _manifest(self):
        canvases = [self._canvas(index, label) for index, label in enumerate(self.pages)]
        if self.version == 2:
            book = {"@type": "sc:Manifest", "label": "A codex", "license": RIGHTS}
            return book | {"attribution": f"<b>{CREDIT}</b>", "sequences": [{"canvases": canvases}]}
        book = {"type": "Manifest", "label": {"en": ["A codex"]}, "rights": RIGHTS}
        return book | {"requiredStatement": {"value": {"en": [CREDIT]}}, "items": canvases}

    def _canvas(self, index, label):
        plain = f"{self.service_url(index)}/plain.png"
        service = {"service": [self._service(index)]} if self.services else {}
        if self.version == 2:
            image = {"@id": plain, "@type": "dctypes:Image"} | service
            return {"@type": "sc:Canvas", "label": label, "images": [{"resource": image}]}
        painting = {"motivation": "painting", "body": {"id": plain, "type": "Image"} | service}
        return {"type": "Canvas", "label": {"none": [label]}, "items": [{"items": [painting]}]}

    def _service(self, index):
        base, level = self.service_url(index), "level0" if self.static else "level1"
        if self._api == 3:
            return {"id": base, "type": "ImageService3", "profile": level}
        if self._api == 2:
            return {"@id": base, "profile": f"http://iiif.io/api/image/2/{level}.json"}
        profile = f"http://library.stanford.edu/iiif/image-api/1.1/compliance.html#{level}"
        return {"@id": base, "profile": profile}

    def _info(self, index, width, height):
        info = self._service(index) | {"width": width, "height": height}
        if self.tile and self._api == 1:
            info["tile_width"] = self.tile
        elif self.tile:
            info["tiles"] = [{"width": self.tile, "scaleFactors": [1, 2]}]
        if self._api == 2:
            caps = {key: value for key, value in self.info.items() if key.startswith("max")}
            info["profile"] = [info["profile"], caps]
            return info | {key: value for key, value in self.info.items() if key not in caps}
        return info | self.info

    def _image(self, page, rest):
        quality = "native" if self._api == 1 else "default"
        found = re.fullmatch(rf"(full|\d+,\d+,\d+,\d+)/([^/]+)/0/{quality}\.(jpg|png)", rest)
        if not found:
            return 400, b""
        region, size, extension = found.groups()
        x, y, w, h = (0, 0, *page.size) if region == "full" else map(int, region.split(","))
        usual, unscaled = (f"{w},{h}", "max") if self._api == 3 else (f"{w},", "full")
        if self.static:
            side = self.tile or 1
            cell = min(side, page.width - x), min(side, page.height - y)
            if x % side or y % side or (w, h) != cell or size != usual:
                return 404, b""
        if size not in (usual, unscaled) or x + w > page.width or y + h > page.height:
            return 400, b""
        widest = self.info.get("maxWidth") or self.refuses_over or max(w, h)
        if w > widest or h > self.info.get("maxHeight", widest):
            return 403, b""
        if w * h > self.info.get("maxArea", w * h):
            return 403, b""
        piece = page.crop((x, y, x + w, y + h))
        if self.shrinks_to:
            piece.thumbnail((self.shrinks_to, self.shrinks_to))
        return 200, _encoded(piece, extension)


def _encoded(image, extension):
    buffer = io.BytesIO()
    if extension == "png":
        image.save(buffer, "PNG", compress_level=1)
    else:
        image.save(buffer, "JPEG", quality=98, subsampling=0)
    return buffer.getvalue()


class _Handler(BaseHTTPRequestHandler):
    timeout = 5
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def setup(self):
        super().setup()
        self.server.library.connections += 1

    def do_GET(self):
        library = self.server.library
        library.requests.append(Request(self.path, dict(self.headers)))
        fault = library.fault_for(self.path)
        status, body = library.answer(self.path)
        if fault.body is not None:
            status, body = 200, fault.body
        headers = {"ETag": f'"{hashlib.sha256(body).hexdigest()}"'}
        if fault.gzipped:
            body, headers["Content-Encoding"] = gzip.compress(body, 1), "gzip"
        elif "Range" in self.headers and self.headers["If-Range"] == headers["ETag"]:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
            headers["Content-Range"] = f"bytes {start}-{len(body) - 1}/{len(body)}"
            status, body = 206 if start < len(body) else 416, body[start:]
        headers["Content-Length"] = None if fault.drip else len(body)
        self.close_connection = bool(fault.drip or fault.cut_at or fault.headers)
        # The client may hang up at any point, as it does to cancel.
        with suppress(OSError):
            self.send_response_only(fault.status or status)
            for name, value in (headers | fault.headers).items():
                if value is not None:
                    self.send_header(name, value)
            self.flush_headers() if fault.drip == "headers" else self.end_headers()
            while fault.drip and not self.server.closing.wait(0.01):
                self.wfile.write(b"x")
            self.wfile.write(body[: fault.cut_at])

    def log_message(self, *arguments):
        """The library's own list of requests is the log."""


class _Server(ThreadingMixIn, HTTPServer):
    # HTTPServer's own would look up the name of the host.
    server_bind = TCPServer.server_bind
    # A client may keep its connection past the end of a test.
    daemon_threads = True


@contextmanager
def serving(pages, tls=None, **options):
    """Serve {label: pixels}. The options are Library's fields, and may be changed meanwhile.
    With `tls`, a server's SSL context, it speaks HTTPS."""
    direct = {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
    with mock.patch.dict(os.environ, direct), _Server(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        url = f"http{'s' * bool(tls)}://127.0.0.1:{server.server_address[1]}"
        server.library, server.closing = Library(pages, url=url, **options), threading.Event()
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            yield server.library
        finally:
            server.closing.set()
            server.shutdown()
            thread.join()
