import tracemalloc

import httpx
import numpy as np
import pytest

from support.iiif_server import CREDIT, RIGHTS, serving
from uncial.errors import Cancelled, FileError
from uncial.iiif import fetch, full_size, service
from uncial.iiif.download import download, open_manifest
from uncial.iiif.manifest import Canvas
from uncial.imaging.loader import Source, load_colour, png_bytes

PAGE = np.random.default_rng(0).integers(0, 256, (300, 410, 3), np.uint8)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(fetch, "sleep", slept.append)
    return slept


@pytest.fixture
def server():
    with serving({"f. 1r": PAGE}) as server:
        yield server


def page_of(server):
    return Canvas("f. 1r", service=server.service_url())


def plain_page_of(server):
    return Canvas("f. 1r", image=f"{server.service_url()}/plain.png")


def shows(path, pixels=PAGE):
    found = load_colour(Source(path))
    return found.shape == pixels.shape and np.abs(found.astype(int) - pixels).max() < 20


def cancel_when(condition):
    def progress(share, activity):
        if condition(share, activity):
            raise Cancelled

    return progress


@pytest.mark.parametrize(
    ("options", "requests"),
    [
        ({}, 2),
        ({"version": 2}, 2),
        ({"version": 2, "image_version": 1}, 2),
        ({"services": False}, 1),
        ({"info": {"maxWidth": 200}}, 7),
        ({"version": 2, "info": {"maxArea": 40_000}}, 7),
        ({"info": {"maxWidth": 500, "maxHeight": 250}}, 5),
        ({"static": True}, 14),
        ({"static": True, "version": 2}, 14),
        ({"static": True, "image_version": 1}, 14),
        ({"refuses_over": 280}, 7),
        ({"shrinks_to": 280}, 7),
    ],
    ids=str,
)
def test_a_page_comes_at_full_size_and_only_once(tmp_path, options, requests):
    shares = []
    with serving({"../f. 1r": PAGE}, **options) as server:
        (canvas,) = open_manifest(server.manifest_url).canvases
        path = download(canvas, tmp_path, lambda share, activity: shares.append(share))
        assert download(canvas, tmp_path) == path
    assert (canvas.credit, canvas.rights) == (CREDIT, RIGHTS)
    assert shows(path) and list(tmp_path.iterdir()) == [path]
    assert len(server.requests) == 1 + requests
    assert min(shares) >= 0 and max(shares) == shares[-1] == 1
    assert server.requests[0].headers["User-Agent"].startswith("Uncial/")


def test_a_service_opens_by_its_base_address_and_a_file_without_a_request(server, tmp_path):
    assert open_manifest(server.service_url()).canvases[0].service == server.service_url()
    server.requests.clear()
    (tmp_path / "book.json").write_bytes(server.answer("/manifest.json")[1])
    assert open_manifest(str(tmp_path / "book.json")).label == "A codex"
    assert not server.requests


def test_a_smaller_image_is_not_passed_off_as_full_size(server, tmp_path):
    server.shrinks_to = 50
    with pytest.raises(FileError, match="pixels instead of"):
        download(page_of(server), tmp_path)


def test_tiles_are_kept_through_cancel_and_failure(server, tmp_path):
    server.static = True
    with pytest.raises(Cancelled):
        download(page_of(server), tmp_path, cancel_when(lambda *_: len(server.requests) > 5))
    server.fail("/0,256,", body=b"junk", times=1)
    with pytest.raises(FileError, match="instead of an image"):
        download(page_of(server), tmp_path)
    with pytest.raises(Cancelled):
        download(page_of(server), tmp_path, cancel_when(lambda _, doing: "Saving" in doing))
    assert all(path.name.startswith(".") for path in tmp_path.iterdir())
    assert shows(download(page_of(server), tmp_path))
    assert sum("/0,0," in path or "/full/" in path for path in server.paths) == 2


@pytest.mark.parametrize("changed", [False, True])
def test_a_body_is_resumed_unless_the_image_has_changed(server, tmp_path, changed):
    server.fail("plain", cut_at=5000, times=1)
    with pytest.raises(Cancelled):
        download(plain_page_of(server), tmp_path, cancel_when(lambda _, doing: "Waiting" in doing))
    pixels = server.pages["f. 1r"] = 255 - PAGE if changed else PAGE
    assert shows(download(plain_page_of(server), tmp_path), pixels)
    assert [request.headers.get("Range") for request in server.requests] == [None, "bytes=5000-"]


def test_a_body_cancelled_at_its_last_byte_is_recovered(server, tmp_path):
    with pytest.raises(Cancelled):
        download(plain_page_of(server), tmp_path, cancel_when(lambda share, _: share == 1))
    assert shows(download(plain_page_of(server), tmp_path))


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({}, 3),
        ({"Retry-After": "7"}, 14),
        ({"Retry-After": "soon"}, 3),
        ({"Retry-After": "1 Jan 2001 00:00:30 GMT", "Date": "1 Jan 2001 00:00:00 GMT"}, 60),
    ],
)
def test_a_busy_server_is_given_time(server, pauses, headers, seconds):
    server.fail("manifest", status=429, headers=headers, times=2)
    assert open_manifest(server.manifest_url).label == "A codex"
    assert sum(pauses) == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        ({"status": 401}, "needs a login", 1),
        ({"status": 403}, "refuses", 1),
        ({"status": 404}, "nothing at this address", 1),
        ({"status": 500}, "fails.*4 attempts", 4),
        ({"status": 503, "headers": {"Retry-After": "3600"}}, "60 minutes", 1),
        ({"cut_at": 10}, "breaks off", 4),
        ({"body": b"<html>Log in"}, "web page", 1),
        ({"status": 302, "headers": {"Location": "/manifest.json"}}, "redirects more", 6),
        ({"status": 302, "headers": {"Location": "file:///absent.json"}}, "not an http", 1),
        ({"headers": {"Content-Length": 10**12}}, "limit of 32 MB", 1),
        ({"headers": {"Content-Encoding": "gzip"}}, "damaged", 1),
    ],
)
def test_failures_are_bounded_and_explained(server, fault, cause, requests):
    server.fail("manifest", **fault)
    with pytest.raises(FileError, match=cause) as caught:
        open_manifest(server.manifest_url)
    assert caught.value.path == server.manifest_url and len(server.requests) == requests


def test_a_failed_connection_is_tried_again(server, monkeypatch, pauses):
    def refuse(*arguments, **options):
        raise httpx.ConnectError("refused")

    monkeypatch.setattr(httpx.Client, "send", refuse)
    with pytest.raises(FileError, match="cannot be reached"):
        open_manifest(server.manifest_url)
    assert sum(pauses) == pytest.approx(1 + 2 + 4)


def test_redirects_and_compression_are_followed(server):
    server.fail("/old", status=301, headers={"Location": "manifest.json"})
    server.fail("manifest", gzipped=True)
    assert open_manifest(f"{server.url}/old").label == "A codex"


@pytest.mark.parametrize("drip", ["headers", "body"])
def test_a_dripping_server_can_be_cancelled_and_times_out(server, monkeypatch, drip):
    server.fail("manifest", drip=drip)
    with pytest.raises(Cancelled):
        open_manifest(server.manifest_url, cancel_when(lambda *_: server.requests))
    monkeypatch.setattr(fetch, "STALL_SECONDS", 0.1)
    with pytest.raises(FileError, match="too slow"):
        open_manifest(server.manifest_url)


@pytest.mark.parametrize("address", ["file:///absent.png", "absent.png", "http://"])
def test_only_web_addresses_are_fetched(tmp_path, address):
    with pytest.raises(FileError, match="not an http"):
        download(Canvas("1", image=address), tmp_path)


@pytest.mark.parametrize(
    ("body", "cause"),
    [(b"<html>Log in", "web page"), (png_bytes(PAGE)[:9000], "cut short")],
    ids=["html", "truncated"],
)
def test_a_bad_image_is_not_kept(server, tmp_path, body, cause):
    server.fail("plain", body=body, times=1)
    with pytest.raises(FileError, match=cause):
        download(plain_page_of(server), tmp_path)
    assert shows(download(plain_page_of(server), tmp_path))


@pytest.mark.parametrize(
    ("info", "cause"),
    [({"width": 10**6, "height": 10**6}, "megapixels"), ({"maxWidth": 1}, service.MOST_TILES)],
)
def test_limits_are_applied_before_any_image_is_asked_for(server, tmp_path, info, cause):
    server.info = info
    with pytest.raises(FileError, match=str(cause)):
        download(page_of(server), tmp_path)
    assert server.paths == ["/image/0/info.json"]


@pytest.mark.parametrize("fault", [{"gzipped": True}, {"headers": {"Content-Length": None}}])
def test_an_unannounced_flood_is_stopped_in_little_memory(server, tmp_path, monkeypatch, fault):
    monkeypatch.setattr(full_size, "MOST_PAGE_MEGABYTES", 2)
    server.fail("plain", body=bytes(20_000_000), **fault)
    tracemalloc.start()
    try:
        with pytest.raises(FileError, match="limit of 2 MB"):
            download(plain_page_of(server), tmp_path)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()
    assert not any(path.stat().st_size for path in tmp_path.glob(".*/*"))


def test_tiles_count_together_towards_the_limit(server, tmp_path, monkeypatch):
    monkeypatch.setattr(full_size, "MOST_PAGE_MEGABYTES", 0.1)
    server.static = True
    with pytest.raises(FileError, match="over the limit"):
        download(page_of(server), tmp_path)
    assert 3 < len(server.requests) < 14
