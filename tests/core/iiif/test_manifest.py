import json
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uncial.errors import FileError, UncialError
from uncial.iiif.manifest import MOST_CANVASES, Canvas, Manifest, parse_manifest, pick
from uncial.iiif.service import parse_service


def parsed(document, encoding="utf-8"):
    return parse_manifest(json.dumps(document, ensure_ascii=False).encode(encoding), "book.json")


def real(shared, name):
    return parse_manifest((shared / "iiif" / f"{name}.json").read_bytes(), name)


def canvas(body, **more):
    return {"type": "Canvas", "items": [{"items": [{"body": body}]}], **more}


def image(name):
    return {"type": "Image", "id": name}


@pytest.mark.parametrize(
    ("name", "pages", "credit", "rights"),
    [
        ("v2-biblissima", 22, "Bibliothèque nationale de France", ""),
        ("v2-british-library", 20, "Public Domain", "publicdomain/mark"),
        ("v3-bodleian", 1, "CC-BY-NC 4.0 (https://creativecommons.org/licenses/by-nc/4.0/)", ""),
        ("v3-wellcome", 10, "Wellcome Collection", "licenses/by/4.0"),
        ("info-v2-nls", 1, "", ""),
        ("info-v3-uva", 1, "", ""),
    ],
)
def test_real_documents_give_pages_with_credit(shared, name, pages, credit, rights):
    canvases = real(shared, name).canvases
    assert len({page.service for page in canvases}) == pages
    for page in canvases:
        assert page.service.startswith("http") and rights in page.rights
        assert credit in page.credit and "<" not in page.credit


def test_real_labels_and_cuttings(shared):
    book = real(shared, "v2-biblissima")
    assert pick(book, "F.034v-035 .. f. 046v - 047") == list(book.canvases[1:4])
    assert "irht" in book.canvases[0].service and "main image" in book.notes[0]
    assert len(pick(real(shared, "v3-wellcome"), "-")) == 4


def test_a_real_static_service_is_asked_for_its_own_tiles(shared):
    service = parse_service(json.loads((shared / "iiif/info-v3-uva.json").read_bytes()), "uva")
    last = service.tiles(service.grids()[0])[-1]
    assert last.address == f"{service.base}/1920,1408,79,77/79,77/0/default.jpg"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_choices_crops_and_blanks_are_noted(encoding):
    services = [
        {"id": "login", "type": "AuthCookieService1"},
        {"id": "s/", "type": "ImageService3"},
    ]
    crop = {
        "type": "SpecificResource",
        "selector": {},
        "source": image("c") | {"service": services},
    }
    choice = {"type": "Choice", "items": [image("a"), image("b")]}
    items = [
        canvas(choice, label={"de": ["Blatt"], "en": ["leaf <α>"]}),
        canvas({"type": "Sound", "id": "song"}),
        canvas(crop, provider=[{"label": {"none": ["Lender"]}}], rights="own"),
    ]
    statement = {"value": {"fr": ["<p>A &amp; B<script>x</script></p>"]}}
    document = {"type": "Manifest", "requiredStatement": statement, "rights": "all", "items": items}
    book = parsed(document, encoding)
    assert book.canvases == (
        Canvas("leaf <α>", "A & B", "all", "", "a"),
        Canvas("2", "A & B; Lender", "own", "s", "c"),
    )
    assert len(book.notes) == 3


@pytest.mark.parametrize(
    ("label", "shown"),
    [({"de": ["Blatt 1r"], "none": ["1r"]}, "1r"), ({"none": ["1r"], "en-GB": ["f. 1r"]}, "f. 1r")],
)
def test_a_label_is_in_one_language_but_no_credit_is_lost(label, shown):
    statement = {"value": {"none": ["Lender"], "en": ["Free to use"]}}
    page = canvas(image("a"), label=label, requiredStatement=statement)
    (found,) = parsed({"type": "Manifest", "items": [page]}).canvases
    assert (found.label, found.credit) == (shown, "Lender; Free to use")


@pytest.mark.parametrize(("version", "size"), [(2, "full"), (3, "max")])
def test_a_service_that_cuts_but_cannot_scale_is_not_asked_for_a_size(version, size):
    info = {"id": "s", "type": f"ImageService{version}", "width": 3000, "height": 3000}
    info["profile"] = ["level0", {"supports": ["regionByPx"], "maxWidth": 2000}]
    service = parse_service(info, "s")
    assert service.tiles(service.grids()[0])[0].address == f"s/0,0,1024,1024/{size}/0/default.jpg"


def test_a_version_2_choice_gives_its_default():
    choice = {"@type": "oa:Choice", "item": ["rdf:nil", {"@id": "b"}], "default": {"@id": "a"}}
    label = [{"@value": "eins", "@language": "de"}, {"@value": "one", "@language": "en-GB"}]
    book = parsed(
        {"sequences": [{"canvases": [{"label": label, "images": [{"resource": choice}]}]}]}
    )
    assert book.canvases == (Canvas("one", image="a"),)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<!DOCTYPE html><p>A viewer", "web page"),
        (b'{"type": "Mani', "cut short"),
        pytest.param(b"[" * 100_000, "not JSON", id="deep"),
        (b"[]", "not a IIIF document"),
        (b"{}", "neither"),
        (b'{"type": "Manifest"}', "no page"),
        (b'{"type": "ImageService3", "width": NaN}', "width and height"),
        (b'{"type": "Collection", "items": [{"id": "m1", "label": "Psalter"}]}', r"Psalter \(m1"),
    ],
)
def test_other_documents_are_explained(content, cause):
    with pytest.raises(FileError, match=cause):
        parse_manifest(content, "book.json")


def test_too_many_pages_are_refused():
    with pytest.raises(FileError, match="over the limit"):
        parsed({"type": "Manifest", "items": [{}] * (MOST_CANVASES + 1)})


KEYS = st.sampled_from(["id", "type", "label", "items", "service", "profile", "rights", "@value"])
JUNK = st.recursive(
    st.none() | st.integers() | st.text() | st.sampled_from(["Choice", "SpecificResource"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=8,
)


@given(JUNK)
def test_a_malformed_page_does_not_spoil_the_others(junk):
    items = [canvas(image("a"), label=junk), canvas(junk), junk]
    book = parsed({"type": "Manifest", "attribution": junk, "provider": junk, "items": items})
    assert book.canvases[0].image == "a"


LABELS = ["Cover, inside", "Cover", "1", "f. 2r", "f. 2r", "5-6", "end."]
BOOK = Manifest("", tuple(Canvas(label, image=str(n)) for n, label in enumerate(LABELS, 1)))


@pytest.mark.parametrize(
    ("wanted", "positions"),
    [
        (" ", "1234567"),
        ("1", "3"),
        ("2", "2"),
        ("cover,INSIDE, cover,", "12"),
        ("F.2R", "45"),
        ("cover, inside..f. 2r", "12345"),
        ("5-6", "6"),
        ("5-", "567"),
        ("7, 2-4, 4", "7234"),
        ("end...end.", "7"),
    ],
)
def test_picking(wanted, positions):
    assert "".join(page.image for page in pick(BOOK, wanted)) == positions


@pytest.mark.parametrize("wanted", ["f. 9v", "0", "8", "4-2", "3-99", "end...cover", "2, x"])
def test_an_unknown_page_shows_real_labels(wanted):
    with pytest.raises(UncialError, match=r"“Cover, inside”.*1 to 7"):
        pick(BOOK, wanted)


def test_importing_loads_nothing_slow():
    code = "import sys, uncial.iiif.download; sys.exit(bool({'httpx', 'numpy'} & {*sys.modules}))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
