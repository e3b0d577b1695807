import json
import ssl

import numpy as np
import pytest
import trustme

from support.iiif_server import serving
from support.shared import SHARED
from uncial.document.ranges import chosen_pages, remark_on_choice
from uncial.errors import FileError
from uncial.iiif import fetch
from uncial.iiif.books import Book
from uncial.progress import silent

PAGES = {f"{n}r": np.full((40, 40, 3), n, np.uint8) for n in range(1, 21)}


class Clock:
    """Time that passes only in sleep."""

    now = 0.0

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(fetch, "sleep", clock.sleep)
    monkeypatch.setattr(fetch, "monotonic", lambda: clock.now)
    return clock


def fetched(server, folder, wanted=""):
    return list(Book.open(server.manifest_url, wanted, silent).download(folder, silent))


@pytest.mark.parametrize("counts_refusals", [False, True])
def test_five_images_a_minute_give_the_whole_book_on_one_connection(
    tmp_path, clock, counts_refusals
):
    asked, refused = [], []

    def limit(path):
        if path.endswith(".json"):
            return False
        is_over = sum(time > clock.now - 60 for time in asked) >= 5
        asked.extend([clock.now] * (counts_refusals or not is_over))
        refused.extend([path] * is_over)
        return is_over

    with serving(PAGES, limit=limit) as server:
        pages = fetched(server, tmp_path)
    assert [page.label for page in pages] == list(PAGES)
    assert server.connections == 1
    assert clock.now < 7 * 60 and len(refused) < 15


def test_a_server_that_never_relents_is_left_and_the_rest_can_follow(tmp_path, clock):
    with serving(PAGES, limit=lambda path: "/image/2/" in path) as server:
        *pages, busy, rest = fetched(server, tmp_path, "1-6")
        assert (len(pages), "too busy" in busy.cause, "last 3 pages" in rest.cause) == (2, 1, 1)
        assert clock.now <= fetch.PATIENCE_SECONDS
        server.limit, server.requests = None, []
        assert len(fetched(server, tmp_path, "1-6")) == 6
    assert len(server.requests) == 1 + 2 * 4


def test_https_needs_an_authority_that_the_system_trusts(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with serving(PAGES, tls) as server:
        with pytest.raises(FileError, match="certificate is not one that this computer trusts"):
            fetched(server, tmp_path, "1r")
        authority.cert_pem.write_to_path(str(tmp_path / "authority.pem"))
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert [page.label for page in fetched(server, tmp_path, "1r..2r")] == ["1r", "2r"]
        authority.issue_cert("another.example").configure_cert(tls)
        with pytest.raises(FileError, match="certificate"):
            fetched(server, tmp_path, "3r")


def opened(name, wanted):
    book = Book.open(str(SHARED / name), wanted, silent)
    return [canvas.label for canvas in book.canvases], " ".join(book.notes)


def test_positions_that_could_be_labels_are_pointed_out(shared):
    labels, notes = opened("cases/19-paged.json", "3-4")
    assert labels == ["V1", "V2"] and "took “V1”, “V2”. 3..4 means the pages labelled so" in notes
    assert opened("cases/19-paged.json", "3..4") == (["3", "4"], "")
    assert opened("cases/19-folios.json", "1r..1v") == (["fol. 1r", "fol. 1v"], "")


@pytest.mark.parametrize(
    ("name", "wanted", "labels"),
    [
        ("bodleian-v2", "πA1r..πA1v", ["fol. πA1r", "fol. πA1v"]),
        ("e-codices-csg-0730", "3..4", ["3", "4"]),
    ],
)
def test_the_libraries_own_manifests(shared, name, wanted, labels):
    path = f"data/scholars-files/iiif-{name}.json"
    canvases = json.loads((SHARED / path).read_text("utf-8"))
    canvases = canvases.get("items") or canvases["sequences"][0]["canvases"]
    assert (opened(path, wanted)[0], len(opened(path, "")[0])) == (labels, len(canvases))


@pytest.mark.parametrize("form", ["f.00{}{}", "Folio {} {}o", "[{}{}]", "Q7 (f. {}{})", "c. {}{}"])
@pytest.mark.parametrize("wanted", ["1v..2r", "1v-2r", "fol. 1v, 2 recto"])
def test_a_folio_is_found_however_it_is_labelled(form, wanted):
    labels = [form.format(number, side) for number in (1, 2, 11) for side in "rv"]
    assert (chosen_pages(labels, wanted), remark_on_choice(labels, wanted)) == ([1, 2], "")
