import gzip
import re
import unicodedata

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from support import leaves
from support.exchange import Imported, exported, schema
from support.iiif_server import CREDIT, RIGHTS, serving
from support.projects import leaf_page
from support.shared import DATA
from uncial.document import geometry
from uncial.document.alphabet import load_alphabet
from uncial.document.page import Mark, Origin, RegionKind
from uncial.document.text import written
from uncial.formats.readers.registry import read_drafts
from uncial.formats.text import page_text
from uncial.project import edits
from uncial.project.store import Project

# Lines and boxed glyphs, counted in the files themselves.
REAL = {
    "escriptorium-alto/97v.xml": (27, 0),
    "escriptorium-alto/bsb00095929.0011.xml": (27, 0),
    "escriptorium-page/0002_00000017.xml": (18, 0),
    "escriptorium-page/0003_00000018.xml": (21, 0),
    "escriptorium-page/pagexml_export_full_part1.xml": (5, 0),
    "gamera/testline.xml": (None, 66),
    "gamera/testline.xml.gz": (None, 66),
    "gamera/testline_test2.xml": (None, 66),
    "page-glyphs/00000119.gt.page.xml": (20, 647),
    "page-glyphs/00000139.gt.page.xml": (34, 1119),
    "page-glyphs/OCR-D-GT-SEG-WORD_GLYPH_0001.xml": (23, 661),
    "tesseract-box/001.box": (None, 1020),
    "tesseract-box/gal1_1-7.box": (None, 500),
    "transkribus/170025120000003,0074.xml": (44, 0),
    "transkribus/Dresden_A151_greek.tei.xml": (1339, 0),
    "transkribus/JDH_2_16_144_002.xml": (12, 0),
}


@pytest.mark.parametrize("name", REAL)
@pytest.mark.slow
def test_a_real_file_imports_whole_and_exports_validly(shared, tmp_path, name):
    source, (lines, glyphs) = DATA / "exports" / name, REAL[name]
    result = Imported(tmp_path, source)
    assert not result.failures
    assert lines in (None, sum(len(page.lines) for page in result.pages))
    assert glyphs in (0, len(list(result.pages[0].glyphs())))
    for kind in "page", "alto", "tei":
        schema(kind).assertValid(etree.fromstring(exported(result.pages[0], kind)))
    if lines and not glyphs and "tei" not in name:
        texts = etree.parse(source).xpath("//*[local-name()='TextLine']/*/*/text() | //@CONTENT")
        wanted = {unicodedata.normalize("NFD", " ".join(text.split())) for text in texts} - {""}
        found = {unicodedata.normalize("NFD", written(x.glyphs)) for x in result.page.lines}
        assert found - {""} == wanted
    if name.startswith("escriptorium-alto"):
        agreeing = [g.teaches and not g.is_doubtful for g in result.page.glyphs()]
        assert np.mean(agreeing) > 0.9


def page_xml(body, attributes=None):
    page = leaf_page()
    size = f'imageWidth="{page.width}" imageHeight="{page.height}"'
    namespace = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2013-07-15"
    return f'<PcGts xmlns="{namespace}"><Page {attributes or size}>{body}</Page></PcGts>'


def text_lines(texts=None, point="{:.0f},{:.0f}", scale=1):
    """As a person would draw them: a straight baseline that starts early and lies a little low."""
    parts = []
    for line, text in zip(leaf_page().lines, texts or leaves.leaf_lines(), strict=True):
        (left, y), (right, _) = geometry.baseline(line)[0], line.path[-1]
        points = " ".join(point.format(scale * x, scale * (y + 4)) for x in (left - 25, right + 25))
        parts.append(
            f'<TextLine><Baseline points="{points}"/>'
            f"<TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>"
        )
    return parts


def saved(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def lies_on_the_leaf(page):
    letters = [glyph for glyph in leaf_page().glyphs() if glyph.label.isalpha()]
    pairs = list(zip(page.glyphs(), letters, strict=True))
    near = [np.abs(np.subtract(a.box.centre, b.box.centre)).max() < 6 for a, b in pairs]
    return all(a.label == b.label and a.teaches for a, b in pairs) and np.mean(near) > 0.97


@pytest.mark.parametrize("point", ["{:.0f},{:.0f}", "{:.2f} {:.2f}", "({:.1f}, {:.1f})"])
def test_line_text_is_aligned_however_the_points_are_written(leaf_file, tmp_path, point):
    region = f"<TextRegion>{''.join(text_lines(point=point))}</TextRegion>"
    assert lies_on_the_leaf(Imported(tmp_path, saved(tmp_path / "leaf.xml", page_xml(region))).page)


def test_alto_lines_with_only_a_position_and_a_negative_one(leaf_file, tmp_path):
    lines = ""
    for line, text in zip(leaf_page().lines, leaves.leaf_lines(), strict=True):
        box = geometry.bounds(geometry.outline(line))
        place = f'HPOS="-3.5" VPOS="{box.top}" WIDTH="{box.right}" HEIGHT="{box.height}"'
        lines += f'<TextLine {place}><String CONTENT="{text}"/></TextLine>'
    alto = f"<alto><Layout><Page><TextBlock>{lines}</TextBlock></Page></Layout></alto>"
    assert lies_on_the_leaf(Imported(tmp_path, saved(tmp_path / "leaf.xml", alto)).page)


def test_reading_order_wins_and_what_is_left_out_is_reported(tmp_path):
    lines = text_lines()
    order = '<RegionRefIndexed index="1" regionRef="a"/><RegionRefIndexed index="0" regionRef="b"/>'
    text = page_xml(
        f"<ReadingOrder><OrderedGroup>{order}</OrderedGroup></ReadingOrder><Oddity/><ImageRegion/>"
        f'<TextRegion id="m" type="marginalia">{lines[2]}</TextRegion>'
        f'<TextRegion id="a">{lines[0]}</TextRegion><TextRegion id="b">{lines[1]}</TextRegion>'
    )
    result = Imported(tmp_path, path := saved(tmp_path / "leaf.xml", text))
    assert leaves.letters_of(result.page) == list(leaves.leaf_lines()[1::-1])
    assert [region.kind for region in result.page.asides] == [RegionKind.MARGIN]
    assert "1 Oddity, 1 ImageRegion" in result.notes[0]
    assert path.read_text("utf-8") == text


@pytest.mark.parametrize("kind", ["xml", "txt", "box"])
def test_text_without_its_image_waits_and_is_linked_later(tmp_path, kind):
    page = leaf_page()
    boxes = (g for g in page.glyphs() if g.label.isalpha())
    texts = {
        "xml": page_xml(
            f"<TextRegion>{''.join(text_lines(scale=2))}</TextRegion>",
            f'imageWidth="{2 * page.width}" imageHeight="{2 * page.height}"',
        ),
        "txt": "\n".join(leaves.leaf_lines()),
        "box": "".join(
            f"{g.label} {g.box[0]} {page.height - g.box[3]} {g.box[2]} {page.height - g.box[1]} 0\n"
            for g in boxes
        ),
    }
    waiting = Imported(tmp_path, saved(tmp_path / f"leaf.{kind}", texts[kind]))
    assert waiting.entries[0].image.is_awaited
    assert leaves.letters_of(waiting.page) == list(leaves.leaf_lines())
    linked = Imported(tmp_path, leaves.save(leaves.leaf(), tmp_path / "later" / "LEAF.jpg"))
    assert not linked.entries[0].image.is_awaited
    assert lies_on_the_leaf(linked.page)


def test_coordinates_that_ignore_the_exif_orientation_still_fit(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    leaves.save(leaves.leaf(), tmp_path / "leaf.jpg", exif=exif)
    text = page_xml(f"<TextRegion>{''.join(text_lines())}</TextRegion>")
    assert lies_on_the_leaf(Imported(tmp_path, saved(tmp_path / "leaf.xml", text)).page)


def test_the_text_of_another_page_is_never_learned(leaf_file, tmp_path):
    other = [line[::-1] for line in leaves.leaf_lines(24)[12:]]
    refused = Imported(tmp_path, leaf_file, saved(tmp_path / "leaf.txt", "\n".join(other)))
    assert "does not fit the page" in refused.failures[0]
    assert refused.pages == [None]
    text = page_xml(f"<TextRegion>{''.join(text_lines(other))}</TextRegion>")
    kept = Imported(tmp_path, saved(tmp_path / "leaf.xml", text))
    assert "not learned from" in kept.notes[0]
    assert leaves.letters_of(kept.page) == other
    ids = [glyph.id for glyph in kept.page.glyphs()]
    assert not any(glyph.teaches for glyph in edits.confirm(kept.page, ids).glyphs())


def test_boxes_of_another_page_are_refused(tmp_path):
    leaves.save(np.roll(leaves.leaf(), (3 * 81, 170), (0, 1)), tmp_path / "leaf.png")
    (tmp_path / "leaf.xml").write_bytes(exported(leaf_page(), "alto"))
    assert "do not lie on their letters" in Imported(tmp_path, tmp_path / "leaf.xml").failures[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253"])
def test_a_plain_text_keeps_confirmed_letters_and_lists_what_did_not_fit(
    project, tmp_path, encoding
):
    first = project.page(1).lines[0].glyphs[0]
    project.edit("Label", {1: edits.confirm(project.page(1), [first.id], label="Χ")})
    project.copy_to(tmp_path / "imported.uncial")
    lines = [line.lower().replace("ϲ", "σ") for line in leaves.leaf_lines()]
    text = "\r\n".join(["John", f"1:1 {lines[0]}-", *lines[1:5], "ψψξξψψξξ", *lines[5:]])
    result = Imported(tmp_path, saved(tmp_path / "leaf.txt", text, encoding))
    assert leaves.letters_of(result.page)[0] == "Χ" + leaves.leaf_lines()[0][1:]
    assert all(glyph.is_fixed for glyph in result.page.glyphs())
    assert re.search("line 1.*“ΨΨΞΞ", " ".join(result.notes))


TEI = """<!DOCTYPE TEI [<!ENTITY kai "και">]><TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>
<pb n="1r"/><ab n="5:1"><cb/><lb/><w>&kai;</w> <w><abbr type="nomSac">θς</abbr></w> <app>
<rdg type="main-corr"><w>ειδ
  <lb/>εν</w></rdg><rdg type="corr" n="ca"><w>ιδον</w></rdg></app><note>faint</note>
<choice><expan>κύριε</expan><abbr>κ(ύρι)ε</abbr></choice><add hand="#cb" place="above">ω</add>
<cb/><lb/><unclear>α</unclear><supplied>β</supplied><gap/><del>γ</del></ab>
<pb n="1v"/><ab><lb/>τέλος.<fw>πραξεις</fw></ab></body></text></TEI>"""


def tei(body):
    return f"<TEI><text><body>{body}</body></text></TEI>"


def test_tei_gives_the_first_hand_with_the_corrections_beside_it(tmp_path):
    recto, verso = Imported(tmp_path, saved(tmp_path / "book.xml", TEI)).pages
    assert page_text(recto) == "ΚΑΙ Θ̅Ϲ̅ ΕΙΔ\nΕΝ ΚΕ\n\nΑ̣[Β][…]⟦Γ⟧\n"
    glyphs = list(recto.glyphs())
    assert (recto.citation, glyphs[0].verse, glyphs[9].note) == ("1r", "5:1", "faint")
    assert Mark.JOINED in glyphs[8].marks
    changes = [(x.hand, x.text) for glyph in glyphs for x in glyph.corrections]
    assert changes == [("ca", ""), ("ca", "ο"), ("cb", "εω")]
    assert {glyph.origin for glyph in glyphs} == {Origin.UNPLACED}
    assert exported(verso, "text", case="imported").decode() == "τέλος.\n"
    assert [region.kind for region in verso.asides] == [RegionKind.TITLE]


@pytest.mark.parametrize(
    ("body", "text", "note"),
    [
        ("<lb/><expan><abbr>θ</abbr><ex>εο</ex>υ</expan> <expan>κ(υριο)υ</expan>", "ΘΥ ΚΥ", ""),
        ("<lb/><reg>εν</reg> <choice><corr>η</corr><sic>ι</sic></choice>", "ΕΝ Ι", ""),
        ('<lb/>ε<lb ed="NA"/><pb ed="NA"/>ν<lb/>ο', "ΕΝ\nΟ", "1 lb of NA, 1 pb of NA"),
        ('<pb ed="S"/><lb ed="S"/>ε<lb ed="NA"/>ν<lb ed="S"/>ο', "ΕΝ\nΟ", "1 lb of NA"),
        ('<lb/>εν<div type="translation"><p>in the</p></div>', "ΕΝ", "1 translation"),
        ("<head>John</head><p><lb/>εν αρχη</p>", "ΕΝ ΑΡΧΗ", ""),
        ('<lb/>εν<g ref="#kai"/>', "ΕΝ", "1 g"),
        ("<lb/><app><lem>εν<wit>Α Β</wit></lem></app>", "ΕΝ", ""),
        ('<lb/>ε<supplied reason="omitted-in-original">ι</supplied>ν', "ΕΝ", ""),
    ],
)
def test_tei_gives_what_is_on_the_page_and_not_the_editors_own(tmp_path, body, text, note):
    result = Imported(tmp_path, saved(tmp_path / "book.xml", tei(body)))
    assert page_text(result.page) == f"{text}\n"
    assert note in " ".join(result.notes)


def drafted(tmp_path, text, hand=""):
    (draft,) = read_drafts(saved(tmp_path / "book.xml", text), load_alphabet(), hand)
    return draft


LINE_ZONE = '<zone xml:id="l" ulx="110" uly="70" lrx="200" lry="90"/>'
PAGE_EDGES, GRAPHIC = 'ulx="100" uly="50" lrx="500" lry="650"', '<graphic url="leaf.jpg"/>'
DETAIL = '<zone ulx="110" uly="70" lrx="130" lry="90"><graphic url="initial.jpg"/></zone>'


@pytest.mark.parametrize(
    "surface",
    [
        f'<surface xml:id="p" {PAGE_EDGES}>{DETAIL}{GRAPHIC}',
        f'<surface {PAGE_EDGES}><graphic xml:id="p" url="leaf.jpg"/>',
        f'<surface {PAGE_EDGES}>{GRAPHIC}<zone xml:id="p" ulx="105" uly="60" lrx="300" lry="300"/>',
        f'<surface xml:id="p" lrx="450" lry="600">{DETAIL}<zone {PAGE_EDGES}>{GRAPHIC}</zone>',
    ],
)
def test_tei_zones_are_measured_from_what_the_image_shows(tmp_path, surface):
    text = '<text><pb facs="#p"/><body><lb facs="#l"/>εν</body></text>'
    draft = drafted(
        tmp_path, f"<TEI><facsimile>{surface}{LINE_ZONE}</surface></facsimile>{text}</TEI>"
    )
    assert (draft.images, draft.size) == (["leaf.jpg"], (400, 600))
    assert draft.lines[0].outline == ((10, 20), (100, 40))


def test_tei_front_matter_is_reported_and_its_last_page_runs_on(tmp_path):
    text = '<TEI><text><front><p>Preface</p><pb n="2r"/></front><body>εν</body></text></TEI>'
    draft = drafted(tmp_path, text)
    assert (draft.citation, draft.text, "1 front matter" in draft.notes[0]) == ("2r", "εν", True)


def test_tei_zones_of_a_source_document_are_regions(tmp_path):
    zones = '<zone><line>ε<zone>ν</zone></line></zone><zone type="margin">ο</zone>'
    draft = drafted(
        tmp_path, f"<TEI><sourceDoc><surface><desc>torn</desc>{zones}</surface></sourceDoc></TEI>"
    )
    assert [(x.kind, line.text.strip()) for x in draft.regions for line in x.lines] == [
        (RegionKind.COLUMN, "εν"),
        (RegionKind.MARGIN, "ο"),
    ]


def test_a_tei_substitution_is_one_change_by_its_hand(tmp_path):
    body = '<lb/>κ<subst hand="#ca"><del>ε</del><add>α</add><add>ι</add></subst>'
    assert drafted(tmp_path, tei(body), "ca").text == "και"


def test_alto_blocks_follow_their_chain_and_lie_in_their_margin(tmp_path):
    def block(name, more=""):
        line = f'<TextLine><String CONTENT="{name}"/></TextLine>'
        return f'<TextBlock ID="{name}" {more}>{line}</TextBlock>'

    text = (
        f'<alto><Layout><Page><PrintSpace>{block("d")}<ComposedBlock ID="x" IDNEXT="d">'
        + f"{block('b')}{block('c')}</ComposedBlock>"
        + block("a", 'IDNEXT="i"')
        + '<Illustration ID="i" IDNEXT="x"/></PrintSpace>'
        + f"<BottomMargin><ComposedBlock>{block('m')}</ComposedBlock></BottomMargin>"
        + "</Page></Layout></alto>"
    )
    draft = drafted(tmp_path, text)
    assert draft.text.split() == list("abcdm")
    assert [x.lines[0].text for x in draft.regions if x.kind == RegionKind.MARGIN] == ["m"]


def test_nested_page_regions_give_their_text_once(tmp_path):
    text = "<TextEquiv><Unicode>εν</Unicode></TextEquiv>"
    regions = f"<TextRegion><TextRegion>{text}</TextRegion>{text}</TextRegion>"
    assert drafted(tmp_path, f"<PcGts><Page>{regions}</Page></PcGts>").text == "εν"


def test_a_plain_text_keeps_its_lost_lines_and_not_its_line_numbers(tmp_path):
    text = "1. εν αρ[χη\n2. [ην ο]\n3. […]\n4. λογος\n"
    page = Imported(tmp_path, saved(tmp_path / "leaf.txt", text)).page
    assert exported(page, "text", case="imported").decode() == "εν αρ[χη]\n[ην ο]\n[…]\nλογος\n"


def test_a_lost_line_leaves_the_others_on_their_ink(leaf_file, tmp_path):
    lines = list(leaves.leaf_lines())
    text = "\n".join([*lines[:4], "[…]", *lines[5:]])
    page = Imported(tmp_path, saved(tmp_path / "leaf.txt", text)).page
    assert set(lines) - set(leaves.letters_of(page)) <= {lines[4]}


def test_tei_gives_a_correctors_text_and_chosen_pages_when_asked(tmp_path):
    path = saved(tmp_path / "book.xml", TEI)
    assert "ΙΔ\nΟΝ" in page_text(Imported(tmp_path, path, hand="ca", pages="1r").page)
    assert "it has ca, cb" in Imported(tmp_path, path, hand="d").failures[0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_xml_saved_again_by_an_editor_still_opens(tmp_path, encoding):
    path = saved(
        tmp_path / "book.xml", f'\r\n<?xml version="1.0" encoding="UTF-8"?>{TEI}', encoding
    )
    assert len(Imported(tmp_path, path).pages) == 2


def test_an_external_entity_is_never_loaded(tmp_path):
    secret = saved(tmp_path / "secret", "μυστικον")
    text = TEI.replace('"και"', f'SYSTEM "{secret.as_uri()}"')
    result = Imported(tmp_path, saved(tmp_path / "book.xml", text))
    assert (result.pages, "never loaded" in result.failures[0]) == ([], True)


BOMB = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"<TEI>" + b"<a>" * 300, "deeper than the limit of 256"),
        (lambda: f'<!DOCTYPE a [<!ENTITY e0 "ha">{BOMB}]><a>&e9;</a>'.encode(), "expand"),
        (lambda: gzip.compress(b" " * 101_000_000, 1), "over the limit of 100 MB"),
        (lambda: b"<a/>" * 3_000_001, "more tags than the limit"),
        (lambda: page_xml("", 'imageWidth="90000" imageHeight="90000"').encode(), "megapixels"),
        (lambda: f"<TEI><text><body>{'<lb/>α' * 2001}</body></text></TEI>".encode(), "2000 lines"),
        (lambda: f"<TEI><text><body>{'<pb/>α' * 5001}</body></text></TEI>".encode(), "of 5000"),
        (lambda: TEI.encode()[:300], "not well-formed"),
        (lambda: b"<mets/>", "not PAGE, ALTO, TEI or Gamera"),
    ],
)
def test_a_file_past_a_limit_or_damaged_is_named(tmp_path, content, cause):
    (tmp_path / "bad.xml").write_bytes(content())
    (failure,) = Imported(tmp_path, tmp_path / "bad.xml").failures
    assert failure.startswith(str(tmp_path / "bad.xml")) and cause in failure


@pytest.mark.parametrize(
    ("name", "builder", "content"),
    [
        ("a.xml", "page._line", lambda: page_xml("<TextLine/>" * 2001)),
        ("a.xml", "page._line", lambda: page_xml(text_lines(["α" * 200_001] + [""] * 11)[0])),
        (
            "a.xml",
            "alto._line",
            lambda: (
                f"<alto><Layout><Page><TextBlock>{'<TextLine/>' * 2001}</TextBlock></Page>"
                "</Layout></alto>"
            ),
        ),
        ("a.xml", "alto.Draft", lambda: f"<alto><Layout>{'<Page/>' * 5001}</Layout></alto>"),
        ("a.xml", "drafter.Drafter.finished", lambda: tei("α" * 200_001)),
        ("a.xml", "drafter.Drafter.finished", lambda: tei("<lb/>α" * 2100)),
        ("a.xml", "drafter.Drafter.finished", lambda: tei("<pb/>α" * 5001)),
        ("a.box", "tesseract._lines", lambda: "WordStr 1 1 9 9 0 #α\n" * 2001),
    ],
)
def test_a_file_past_a_limit_is_refused_before_it_is_built(
    tmp_path, monkeypatch, name, builder, content
):
    monkeypatch.setattr(f"uncial.formats.readers.{builder}", None)
    assert "than the limit" in Imported(tmp_path, saved(tmp_path / name, content())).failures[0]


def test_reversed_and_off_page_boxes_are_clipped_and_reported(leaf_file, tmp_path):
    path = saved(tmp_path / "leaf.box", "Α 90 50 60 20\nΒ 100 20 100 50\nΓ 130 -20 99999 50\n")
    result = Imported(tmp_path, path)
    assert all(g.box.width > 0 and g.box.right <= result.page.width for g in result.page.glyphs())
    assert sorted(glyph.label for glyph in result.page.glyphs()) == ["Α", "Β", "Γ"]
    assert "2 boxes" in result.notes[0]


def test_a_range_of_a_pdf_is_taken(tmp_path):
    pages = [Image.new("L", (40 + n, 40)) for n in range(5)]
    pages[0].save(tmp_path / "book.pdf", save_all=True, append_images=pages[1:])
    names = [
        entry.name for entry in Imported(tmp_path, tmp_path / "book.pdf", pages="2,4-").entries
    ]
    assert names == ["book-2", "book-4", "book-5"]
    assert "names no page" in Imported(tmp_path, tmp_path / "book.pdf", pages="9").failures[0]


def test_iiif_pages_come_by_label_with_their_credit_and_only_once(tmp_path):
    pages = {label: leaves.leaf(count) for label, count in (("1r", 3), ("1v", 4), ("2r", 5))}
    with serving(pages) as server:
        result = Imported(tmp_path, server.manifest_url, pages="1v..2r")
        asked = len(server.requests)
        assert Imported(tmp_path, server.manifest_url, pages="1v").entries == result.entries
        assert server.paths[asked:] == ["/manifest.json"]
    assert [entry.name for entry in result.entries] == ["1v", "2r"]
    with Project(result.path) as project:
        assert project.credit(1)[:2] == (CREDIT, RIGHTS)
