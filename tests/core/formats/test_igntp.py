"""The export that the field's tools take."""

import json
from dataclasses import replace

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from lxml import etree

from support.command import run
from support.exchange import NASTY, Imported, exported, leaf_of, schema
from support.features import FirstHand
from support.projects import leaf_page
from support.shared import SHARED
from uncial.document.abbreviations import kind_of_abbreviation
from uncial.document.alphabet import load_alphabet
from uncial.document.page import (
    SCRIBAL_MARKS,
    Correction,
    Mark,
    MarkChance,
    Origin,
    Region,
    RegionKind,
)
from uncial.document.source import SourceDescription
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts, read_drafts
from uncial.formats.text import page_text
from uncial.project import edits, line_edits
from uncial.project.source import set_source, source_of
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions

GREEK = load_alphabet()
CASES, FILES = SHARED / "cases", SHARED / "data" / "scholars-files"
SOURCE = SourceDescription("01", "London, Add MS 43725", "CC BY 4.0", ("A. Lewis", NASTY))
# Criticus loses a word that holds any other element, or a `pc` with an attribute.
IN_A_WORD = {"lb", "cb", "pb", "abbr", "hi", "ex", "supplied", "unclear", "pc"}


def typed(text):
    """A page in words, whose points and fillers are glyphs."""
    text = text.replace("·", "ϟ").replace(">", "ϡ")
    page = build(pasted_drafts(text, GREEK)[0], GREEK, None)[0]

    def signed(line):
        signs = {"ϟ": "·", "ϡ": ">"}
        glyphs = (replace(g, label=signs[g.label]) if g.label in signs else g for g in line.glyphs)
        return replace(line, glyphs=tuple(glyphs), is_divided=True)

    return page.with_lines(signed)


def changed(page, line, at, *marks, **fields):
    own = list(page.lines[line].glyphs)
    own[at] = replace(own[at], marks=own[at].marks | set(marks), **fields)
    return page.with_glyphs({page.lines[line].id: tuple(own)})


def tree(content):
    root = etree.fromstring(content)
    for element in root.iter():
        element.tag = etree.QName(element).localname
    etree.cleanup_namespaces(root)
    return root


def markup(page):
    """Its one block, from after the first line's break, without names and numbers."""
    block = tree(exported(page, "igntp")).find(".//ab")
    etree.strip_attributes(block, "n")
    text = etree.tostring(block, encoding="unicode", with_tail=False).replace("\n", "")
    return text.partition("<cb/><lb")[2].partition(">")[2].removesuffix("</ab>").replace(" <", "<")


def project_export(imported, kind="igntp"):
    return run("export", imported.path, "--format", kind, "--no-verses").stdout.encode()


texts = st.sampled_from(
    ["", "ca", "a b", "a_b", NASTY, "%", "#1", "//[", "\x01", "ä:\u00a0ϲ", "3r"]
)
glyph_fields = st.fixed_dictionaries(
    {
        "label": st.sampled_from("ΘΥΙΒϹϗ·>?"),
        "origin": st.sampled_from(Origin),
        "marks": st.frozensets(st.sampled_from(Mark), max_size=3),
    },
    optional={
        "chances": st.just(tuple(MarkChance(x, 0.6) for x in (*SCRIBAL_MARKS, Mark.WORD_START))),
        "hand": texts,
        "note": texts,
        "verse": st.sampled_from(["", "?", "Mark 1:1", "…Mark 1:1", "Mark incipit", "x y", NASTY]),
        "form": st.sampled_from(["", "", "θ(εο)·", "(ἔτους) ⟨α⟩υ-", "«ι»"]),
        "corrections": st.lists(
            st.builds(Correction, texts, st.sampled_from(["", " Θ̅Ϲ̅’ [Α]", "[…]", "·"])), max_size=2
        ).map(tuple),
    },
)


@st.composite
def any_pages(draw):
    page, regions = leaf_page(), []
    for line in page.lines[: draw(st.integers(0, 4))]:
        fields = draw(st.lists(glyph_fields, max_size=6))
        glyphs = tuple(replace(g, **own) for g, own in zip(line.glyphs, fields, strict=False))
        line = replace(line, glyphs=glyphs, section=draw(texts))
        if regions and draw(st.booleans()):
            regions[-1] = replace(regions[-1], lines=(*regions[-1].lines, line))
        else:
            kind = draw(st.sampled_from([RegionKind.COLUMN] * 4 + [*RegionKind]))
            regions.append(Region(kind, (line,)))
    regions.sort(key=lambda region: region.kind != RegionKind.COLUMN)
    return replace(page, regions=tuple(regions), citation=draw(texts))


@settings(max_examples=60, phases=[Phase.generate])
@given(
    pages=st.lists(any_pages(), max_size=2),
    source=st.builds(SourceDescription, texts, texts, texts, st.tuples(texts)),
    scribe=texts,
)
def test_it_is_valid_whatever_the_pages_hold(shared, pages, source, scribe):
    options = ExportOptions("igntp", source=source)
    content = options.render(replace(leaf_of(page), scribe=scribe) for page in pages)
    schema("igntp").assertValid(etree.fromstring(content))
    assert content.startswith(b'<?xml version="1.0" encoding="utf-8"?>')
    root = tree(content)
    assert len(root.findall(".//pb")) == len(pages)
    assert not root.xpath("//rdg//note | //w//note | //w//pc[@*] | //unclear[not(node())]")
    assert {x.tag for x in root.iterfind(".//w//*")} <= IN_A_WORD | {"gap", "space", "milestone"}


def test_a_word_is_one_across_a_filler_a_point_and_a_line():
    page = changed(typed("το γε>\nνε·σθαι· δε>"), 1, 0, Mark.JOINED)
    assert markup(page) == (
        '<w>το</w><w>γε<pc>&gt;</pc><lb break="no"/>νε<pc>·</pc>σθαι</w><pc>·</pc>'
        "<w>δε</w><pc>&gt;</pc>"
    )
    tokens = json.loads(exported(page, "collatex"))["witnesses"][0]["tokens"]
    assert [x["n"] for x in tokens] == ["το", "γενεσθαι", "δε"]


@pytest.mark.parametrize(
    ("word", "kind"),
    [
        *((x, Mark.NOMEN_SACRUM) for x in ("θ̅ς̅", "π̅ν̅α", "ανο̅υ̅", "κ̅ε̅", "ι̅η̅λ̅’", "π̅ρ̅α̅", "α̅ν̅ω̅¯")),
        *((x, Mark.NUMERAL) for x in ("ι̅β̅", "ζ̅", "ρ̅νγ")),
        *((x, None) for x in ("θς", "κ̅α̅ι̅", "π̅α̅ρ̅α̅", "ε̅σ̅τ̅ι̅", "αυτο̅ν", "θ̅[+]")),
    ],
)
def test_what_an_overlined_word_can_be(word, kind):
    assert kind_of_abbreviation(typed(word).glyphs()) == kind


def test_only_such_a_word_is_an_abbreviation_and_it_is_one():
    page = changed(typed("ο̅τ̅ι αν̅\nο̅ς̅ κ̅ε̅"), 1, 0, Mark.JOINED)
    page = changed(changed(page, 1, 2, Mark.NUMERAL), 1, 3, Mark.NUMERAL)
    assert markup(page) == (
        '<w><hi rend="overline">οτ</hi>ι</w>'
        '<w><abbr type="nomSac">α<hi rend="overline">ν<lb break="no"/>ος</hi></abbr></w>'
        '<w><abbr type="num"><hi rend="overline">κε</hi></abbr></w>'
    )


def test_nothing_that_would_cost_a_word_in_a_collation_stands_within_it():
    page = changed(typed("εν αρ\nχη ην"), 1, 0, Mark.JOINED, Mark.PARAGRAPHOS, note="torn")
    page = changed(page, 1, 1, Mark.SPACE, corrections=(Correction("ca", "Ι"),))
    page = edits.with_line(page, replace(page.lines[1], section="ΙΒ"))
    root = tree(exported(page, "igntp"))
    assert {x.tag for x in root.iterfind(".//w//*")} <= IN_A_WORD
    assert root.xpath("//app/following-sibling::*[1][self::note]/text()") == ["torn"]


def doubtful_page():
    page = typed("ο θ̅ς̅ αλλ’ ϊ·να τω¯")
    for at, mark in (0, Mark.EKTHESIS), (0, Mark.INITIAL), (1, Mark.SPACE):
        page = changed(page, 0, at, mark)

    def doubted(glyph):
        chances = tuple(MarkChance(mark, 0.7) for mark in glyph.marks & set(SCRIBAL_MARKS))
        return replace(glyph, chances=chances, origin=Origin.PREDICTED, confidence=0.9)

    return page, page.with_lines(lambda x: replace(x, glyphs=tuple(map(doubted, x.glyphs))))


@pytest.mark.parametrize("kind", ["igntp", "tei"])
def test_a_doubtful_mark_does_not_pass_as_certain(kind):
    sure, doubtful = (tree(exported(page, kind)) for page in doubtful_page())
    assert not sure.xpath("//@cert") and "read 0 marks" in "".join(sure.xpath("//resp/text()"))
    stroke, point = (
        (("ex", "¯"), ("hi", None)) if kind == "igntp" else (("choice", None), ("pc", None))
    )
    assert [(x.tag, x.get("rend")) for x in doubtful.xpath("//*[@cert='low']")] == [
        *[("lb", "hang"), ("hi", "cap"), ("space", None), ("abbr", None), ("hi", "overline")],
        *[("pc", None), ("hi", "diaeresis"), point, stroke],
    ]
    assert "read 9 marks" in "".join(doubtful.xpath("//resp/text()"))


def test_the_formats_for_programs_have_the_marks_and_plain_text_only_the_apostrophe():
    page = doubtful_page()[1]
    assert page_text(page) == "Ο Θ̅Ϲ̅ ΑΛΛ’ Ι\u0308·ΝΑ ΤΩ¯\n"
    marks = json.loads(exported(page, "json"))[0]["marks"]
    assert marks[0] == {"mark": "ekthesis", "column": 1, "line": 1, "letter": 1, "doubtful": True}
    god = json.loads(exported(page, "collatex"))["witnesses"][0]["tokens"][1]
    assert (god["abbreviation"], god["marks"]) == ("nomen-sacrum", ["space"])
    assert god["doubtful"] == ["overline", "space"]
    assert exported(page, "csv").decode().splitlines()[1].endswith(",ekthesis initial,")


@pytest.mark.parametrize("kind", ["igntp", "tei"])
def test_a_margin_is_text_only_as_far_as_it_has_been_checked(kind):
    page = line_edits.set_kind(leaf_page(), leaf_page().lines[-1].id, RegionKind.MARGIN)
    letters = page.asides[0].lines[0].letters

    def margin(page):
        root = tree(exported(page, kind))
        text = "".join(root.xpath("//fw//text() | //ab[@type='margin']//text()"))
        return "".join(text.split()).upper(), "".join(root.xpath("//resp/text()"))

    text, header = margin(page)
    assert not text and f"{len(letters)} letters of titles and margins" in header
    page = edits.confirm(page, [letters[0].id], label="Ψ")
    assert margin(page)[0] == "Ψ"


@pytest.mark.parametrize("kind", ["igntp", "tei", "page", "alto"])
def test_the_source_heads_an_export_and_comes_back(tmp_path, kind):
    for name, source in ("given", SOURCE), ("none", SourceDescription()):
        (folder := tmp_path / name).mkdir()
        ExportOptions(kind, source=source).write([leaf_of(typed("εν αρχη"))], folder / "a.xml")
        with Project(Imported(folder, folder / "a.xml").path) as project:
            assert source_of(project) == source


def test_the_header_is_the_fields(shared):
    leaf = leaf_of(replace(typed("εν αρχη"), citation="217v"))
    root = tree(ExportOptions("igntp", source=SOURCE).render([leaf]))
    assert root.xpath("//title[@type='document']/@n") == ["01"]
    assert root.findtext(".//msIdentifier/idno") == SOURCE.shelfmark
    assert root.findtext(".//availability/licence") == SOURCE.licence
    assert root.xpath("//pb/@* | //cb/@* | //lb/@*") == [
        *("217v", "folio", "P217v-01", "P217vC1-01", "P217vC1L-01")
    ]
    for kind in "page", "alto":
        content = ExportOptions(kind, source=SOURCE).render([leaf_of(doubtful_page()[0])])
        schema(kind).assertValid(etree.fromstring(content))


@pytest.mark.parametrize(
    ("own", "after"),
    [
        (SourceDescription(licence="CC0"), SOURCE._replace(licence="CC0")),
        (SourceDescription("03"), SourceDescription("03")),
    ],
)
def test_an_import_only_fills_in_the_source_of_its_own_manuscript(tmp_path, own, after):
    ExportOptions("igntp", source=SOURCE).write([leaf_of(typed("εν αρχη"))], tmp_path / "a.xml")
    with Project.create(tmp_path / "imported.uncial") as project:
        set_source(project, own)
    with Project(Imported(tmp_path, tmp_path / "a.xml").path) as project:
        assert source_of(project) == after


def breaks_of(content):
    return [(x.tag, dict(x.attrib)) for x in tree(content).iter("pb", "cb", "lb")]


def test_a_file_of_the_online_editor_goes_back_as_it_came(shared, tmp_path):
    path = CASES / "40-from-the-online-editor.xml"
    content = project_export(Imported(tmp_path, path))
    assert breaks_of(content) == breaks_of(path.read_bytes())
    assert tree(content).xpath("//supplied/@reason") == ["lacuna"]


def test_other_names_of_breaks_are_kept_until_the_siglum_changes(tmp_path):
    (path := tmp_path / "a.xml").write_text(
        '<TEI><text><body><ab><pb n="3v" xml:id="P3v-05"/><cb n="2" xml:id="P3vC2-05"/>'
        '<lb n="7" xml:id="P3vC2L7-05"/><w>εν</w></ab></body></text></TEI>',
        "utf-8",
    )
    imported = Imported(tmp_path, path)
    assert breaks_of(project_export(imported)) == breaks_of(path.read_bytes())
    with Project(imported.path, True) as project:
        set_source(project, SourceDescription("06"))
    assert [x["n"] for _, x in breaks_of(project_export(imported))] == [
        "3v",
        "P3vC1-06",
        "P3vC1L-06",
    ]


def case(name):
    return build(read_drafts(CASES / name, GREEK)[0], GREEK, None)[0]


def test_verse_codes_gaps_and_deletions_of_other_files(shared, tmp_path):
    root = tree(exported(case("36-own-verse-codes.xml"), "igntp"))
    assert root.xpath("//div/@n | //ab/@n") == ["Did", "Did.1", "Did.1.1", "Did.1.2"]
    page = case("38-illegible-in-mes.txt")
    assert tree(exported(page, "igntp")).xpath("//gap/@extent") == ["1"]
    assert tree(exported(page, "tei")).xpath("//gap/@quantity") == ["1"]
    (tmp_path / "a.xml").write_bytes(exported(page, "page"))
    assert [g.extent for g in Imported(tmp_path, tmp_path / "a.xml").page.glyphs() if g.extent] == [
        1
    ]
    content = exported(case("39-deleted-letters.txt"), "igntp")
    schema("igntp").assertValid(etree.fromstring(content))
    readings = ["".join(x.itertext()) for x in tree(content).iter("rdg")]
    assert readings == ["ευαευαγγελιου", "ευαγγελιου", "γραπται", "γεγραπται"]


def test_a_diaeresis_that_the_scholar_took_away_is_not_exported_from_the_imported_form():
    page = typed("ϊνα ϋμας")
    assert markup(edits.toggle_mark(page, [next(page.glyphs()).id], Mark.DIAERESIS)) == (
        "<w>ινα</w><w>ϋμας</w>"
    )


def test_a_sure_mark_on_a_doubtful_letter_is_doubtful_until_it_is_checked():
    page = typed("ϊνα")
    line = page.lines[0]
    first = replace(line.glyphs[0], origin=Origin.PREDICTED, confidence=0.5)
    page = page.with_glyphs({line.id: (first, *line.glyphs[1:])})
    assert tree(exported(page, "igntp")).xpath("//*[@cert='low']/@rend") == ["diaeresis"]
    page = edits.set_mark(page, [first.id], Mark.DIAERESIS, True)
    assert not tree(exported(page, "igntp")).xpath("//@cert")


def test_the_reading_text_spells_out_what_an_editor_expanded():
    assert exported(typed("οπισω μ(ου) σ(ος) (κ)αι"), "reading") == "οπισω μου σος και\n".encode()


def test_a_break_in_a_correctors_word_does_not_join_the_first_hands_words():
    body = (
        '<lb/><app><rdg type="orig"><w>προ</w></rdg><rdg type="corr"><w>προκα<lb break="no"/>λει'
        '</w></rdg></app><w>αλλ<gap reason="illegible" unit="char" extent="1"/></w><pc>·</pc>'
    )
    root = tree(exported(build(pasted_drafts(body, GREEK)[0], GREEK, None)[0], "igntp"))
    assert ["".join(x.itertext()) for x in root.iter("w", "pc")] == ["προ", "προκαλει", "αλλ", "·"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lost"),
    [
        # Twice the file closes a word at a break that says that it goes on.
        ("sinaiticus-paul-v191.xml", {"word": 2}),
        # Lines of ornament, which the import reports.
        ("Bezae-Greek.xml", {"∫": 67, "§": 23}),
    ],
)
def test_a_codex_keeps_every_word_mark_point_and_ekthesis(shared, name, lost):
    leaf, drafts = leaf_of(leaf_page()), read_drafts(FILES / name, GREEK)
    content = ExportOptions("igntp", source=drafts[0].source).render(
        replace(leaf, page=build(x, GREEK, None)[0], break_names=x.break_names) for x in drafts
    )
    schema("igntp").assertValid(etree.fromstring(content))
    before, after = FirstHand((FILES / name).read_bytes()), FirstHand(content)
    assert before.counts["ekthesis"] > 1000
    assert before.lost_in(after) == lost
    # Paragraphoi come in from the margins, and a contraction that the file left unmarked is one.
    assert after.lost_in(before).keys() <= {"¶", "nomSac", "num"}
