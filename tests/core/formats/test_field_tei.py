import json
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from support import leaves
from support.bezae import Hands
from support.exchange import Imported, annotated_page, exported, leaf_of, schema
from support.shared import SHARED
from support.sinaiticus_tei import Codex
from uncial.document.alphabet import load_alphabet
from uncial.document.corrected import CORRECTED, as_left_by
from uncial.document.corrections import records_on
from uncial.document.page import Mark, RegionKind
from uncial.document.text import written
from uncial.document.verses import passage_of, verses_on
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts, read_drafts
from uncial.formats.text import page_text
from uncial.hands.storage import hand_names
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions

GREEK = load_alphabet()
FILES = SHARED / "data" / "scholars-files"


def pages_of(source):
    drafts = pasted_drafts(source, GREEK) if isinstance(source, str) else read_drafts(source, GREEK)
    return [build(draft, GREEK, None)[0] for draft in drafts]


def text_of(page, hand="first"):
    return unicodedata.normalize("NFC", page_text(as_left_by(hand, page, GREEK)).strip())


def words_of(pages, hand):
    glyphs = [
        g for x in pages for line in as_left_by(hand, x, GREEK).main_lines for g in line.glyphs
    ]
    text = "".join(" " * (Mark.WORD_START in g.marks) + g.label for g in glyphs)
    return text.lower().split()


def rendered(kind, pages):
    return ExportOptions(kind).render(map(leaf_of, pages))


def case(name):
    return SHARED / "cases" / name


def test_kai_and_the_final_nu_are_the_signs_on_the_page(shared):
    (page,) = pages_of(case("01-kai-and-final-nu.xml"))
    assert text_of(page) == "ΤΟΥ ΟΥΡΑΝΟΥ ΠΙΡΑΖΟ¯\nΤΕϹ ΑΥΤΟΝ\nϗ ΑΝΑϹΤΕΝΑΞΑϹ ΤΩ"


def test_the_omission_sign_is_no_text(shared, tmp_path):
    (page,) = pages_of(path := case("02-omission-sign.xml"))
    assert exported(page, "text", case="imported").decode() == "οι πτωχοι πνι\n"
    assert text_of(page, "C") == text_of(Imported(tmp_path, path, hand="C").page)
    assert text_of(page, "C") == "ΟΙ ΠΤΩΧΟΙ ΤΩ ΠΝΙ"


def test_sinaiticus_has_folios_scribes_and_margins(shared, tmp_path):
    result = Imported(tmp_path, case("03-folios-and-margins.xml"))
    assert [(x.name, x.citation) for x in result.pages] == [
        ("Q76-6v", "Q76-6v (f. 222b)"),
        ("Q76-7r", "Q76-7r (f. 223)"),
    ]
    page = result.pages[0]
    assert text_of(page) == "ΑΜΗΝ ΛΕΓΩ\nΫΜΙΝ ΕΙ" and not any(g.note for g in page.glyphs())
    assert [(x.kind, [written(line.glyphs) for line in x.lines]) for x in page.asides] == [
        (RegionKind.TITLE, ["ΚΑΤΑ ΜΑΡΚΟΝ"]),
        (RegionKind.MARGIN, ["ΟΗ", "ϛ"]),
    ]
    assert "1 sign wrsymbol" in result.notes[0]
    with Project(result.path) as project:
        assert hand_names(project) == {1: "A", 2: "A"}
    (tmp_path / "other").mkdir()
    assert (
        Imported(tmp_path / "other", case("03-folios-and-margins.xml"), pages="222b").page.name
        == "Q76-6v"
    )


def test_paired_breaks_and_the_two_meanings_of_ol(shared):
    first, second = pages_of(case("04-paired-breaks.xml"))
    assert (first.name, second.name, text_of(first)) == ("76-6v", "76-7r", "ΛΕΓΩ ΫΜΙΝ ΠΝ̅Ι̅")
    assert text_of(*pages_of('<lb/><w><hi rend="ol">θς</hi></w>')) == "Θ̅Ϲ̅"


def test_epidoc_has_sides_columns_and_words_that_end_with_their_line(shared):
    recto, verso = pages_of(case("05-epidoc-sides.xml"))
    assert [(x.citation, len(x.columns)) for x in (recto, verso)] == [("r", 2), ("v", 1)]
    assert exported(recto, "reading").decode() == (
        "μηνιν αειδε [θεα] ουλομενην η μυρια\nπολλας δε ηρωων αυτους δε\n"
    )


@pytest.mark.parametrize("is_early", [True, False])
def test_both_versions_of_the_sinaiticus_project(is_early):
    codex = Codex(3, is_early)
    pages = pages_of(codex.xml)
    assert [page.name.lstrip("Q") for page in pages] == codex.pages
    lines = ["".join(g.label for g in x.glyphs).lower() for page in pages for x in page.main_lines]
    assert lines == codex.lines
    assert (words_of(pages, "first"), words_of(pages, "ca")) == (codex.first, codex.corrected)
    verses = [verse for page in pages for line in page.main_lines for verse in verses_on(line)]
    assert [verse for verse in verses if verse[0] != "…"] == codex.verses
    assert [len(pages[0].columns), len(pages[0].asides)] == [4, 5]


@pytest.mark.parametrize(
    ("body", "first", "corrected"),
    [
        (
            '<app><rdg type="corr" hand="firsthand"><w>ην</w></rdg>'
            '<rdg type="orig" hand="firsthand"><w>εν</w></rdg></app>',
            "ΕΝ",
            "ΗΝ",
        ),
        (
            '<w>ο</w><app><rdg type="orig"><w>OM</w></rdg>'
            '<rdg type="corr"><seg type="margin"><w>δε</w></seg></rdg></app>',
            "Ο",
            "Ο ΔΕ",
        ),
        ('<app><rdg type="orig"/><rdg type="corr"><w>και</w></rdg></app><w>ο</w>', "Ο", "ΚΑΙ Ο"),
        (
            '<app><rdg type="orig"><w>εν</w></rdg><rdg hand="A"><w>ην</w></rdg>'
            '<rdg hand="B"><w>εν</w></rdg></app>',
            "ΕΝ",
            "ΕΝ",
        ),
        (
            "<w>τω<ex>ν</ex></w><lb/><w>κατ<ex>α</ex></w><w><ex>και</ex></w>",
            "ΤΩ¯\nΚΑΤ ϗ",
            "ΤΩ¯\nΚΑΤ ϗ",
        ),
        (
            '<w>ε<gap reason="unreadable" units="chars" extent="2−4"/>ν</w><gap reason="lacuna"/>',
            "Ε[+++]Ν […]",
            "Ε[+++]Ν […]",
        ),
        (
            'λ<subst><add place="inline">ο</add><del rend="corrected">ω</del></subst>γος',
            "Λ⟦Ω⟧ΓΟϹ",
            "ΛΟΓΟϹ",
        ),
        (
            '<app type="editorial"><lem>εν<add place="above">ι</add></lem><rdg>ην</rdg></app>',
            "ΕΝ",
            "ΕΝΙ",
        ),
        (
            "<subst><del>α</del><add><subst><del>β</del><add>γ</add></subst></add></subst>",
            "⟦Α⟧",
            "Γ",
        ),
        ('εν <app><rdg type="corr"><w>ο</w></rdg></app> ην', "ΕΝ ΗΝ", "ΕΝ Ο ΗΝ"),
        ('<app><rdg type="orig">εν</rdg><rdg type="alt">ην</rdg></app>', "ΕΝ", "ΕΝ"),
        ("<app><rdg>ην</rdg><lem>εν</lem></app>", "ΕΝ", "ΕΝ"),
        ('εν <supplied reason="subaudible">ην</supplied>', "ΕΝ", "ΕΝ"),
        ("και <add>δε</add> λογος", "ΚΑΙ ΛΟΓΟϹ", "ΚΑΙ ΔΕ ΛΟΓΟϹ"),
        ("και <add>ε</add>λεγον", "ΚΑΙ ΛΕΓΟΝ", "ΚΑΙ ΕΛΕΓΟΝ"),
        ("<add>ο</add> λογο<add>ς</add> ην <add>δε</add>", "ΛΟΓΟ ΗΝ", "Ο ΛΟΓΟϹ ΗΝ ΔΕ"),
        ("εν <del>τη</del><add>τω</add> ην", "ΕΝ ⟦ΤΗ⟧ ΗΝ", "ΕΝ ΤΩ ΗΝ"),
        ("εν <del>τη</del> <add>τω</add> ην", "ΕΝ ⟦ΤΗ⟧ ΗΝ", "ΕΝ ΤΩ ΗΝ"),
        ("εν <add>τω</add><del>τη</del> ην", "ΕΝ ⟦ΤΗ⟧ ΗΝ", "ΕΝ ΤΩ ΗΝ"),
        ("εν <add>τω</add> <del>τη</del> ην", "ΕΝ ⟦ΤΗ⟧ ΗΝ", "ΕΝ ΤΩ ΗΝ"),
        ("λ<del>ω</del><add>ο</add>γος", "Λ⟦Ω⟧ΓΟϹ", "ΛΟΓΟϹ"),
        ("λ<add>ο</add><del>ω</del>γος", "Λ⟦Ω⟧ΓΟϹ", "ΛΟΓΟϹ"),
        (
            '<hi rend="diaeresis">ι</hi>να '
            "<choice><reg>ει</reg><orig>ι</orig></choice><surplus>ι</surplus>",
            "ΪΝΑ ΙΙ",
            "ΪΝΑ ΙΙ",
        ),
    ],
)
def test_each_hands_text(body, first, corrected):
    (page,) = pages_of(f"<ab><lb/>{body}</ab>")
    assert (text_of(page), text_of(page, CORRECTED)) == (first, corrected)


def test_mark_up_that_is_not_followed_is_reported():
    (draft,) = pasted_drafts(
        '<ab><lb/><label>Col. ii</label>εν <bibl>Iliad</bibl><delSpan spanTo="#a"/>ην'
        "<add><del>ο</del></add></ab>",
        GREEK,
    )
    assert draft.text.split() == ["εν", "ην"]
    assert all(x in draft.notes[0] for x in ("label", "bibl", "delSpan", "deletion within"))


def test_a_latin_word_among_the_greek_gives_no_letters():
    (draft,) = pasted_drafts("<ab><lb/>εν αρχη ην ο λογος déchiré KAI ο λογος</ab>", GREEK)
    page, notes = build(draft, GREEK, None)
    assert text_of(page) == "ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ ΚΑΙ Ο ΛΟΓΟϹ"
    assert notes[0].endswith("taken as greek-uncial: KAI") and "c d e h i r" in notes[1]


def test_a_parchments_sides_are_pages():
    part = '<div type="textpart" n="{}"><ab><lb/>λογος</ab></div>'
    pages = pages_of(f'<div type="edition">{part.format("flesh")}{part.format("hair")}</div>')
    assert [page.citation for page in pages] == ["flesh", "hair"]


WORDS = st.lists(st.sampled_from(["ο", "εν", "τω", "εντω", "λογος", "λογον", "και"]), max_size=3)


@given(st.lists(st.tuples(WORDS, WORDS, WORDS), max_size=4), st.sampled_from(["tei", "igntp"]))
def test_any_corrections_keep_every_hands_words_out_and_in_again(places, kind):
    def reading(attributes, words):
        return f"<rdg {attributes}>{''.join(f'<w>{word}</w>' for word in words)}</rdg>"

    names = 'type="orig"', 'type="corr" hand="A"', 'type="corr" hand="B 2"'
    apps = "".join(f"<app>{''.join(map(reading, names, place))}</app>" for place in places)
    pages = pages_of(f"<ab><lb/><w>αρχη</w>{apps}</ab>")
    again = pages_of(rendered(kind, pages).decode())
    for at, hand in enumerate(["first", "A", "B 2"]):
        wanted = ["αρχη", *(word.replace("ς", "ϲ") for place in places for word in place[at])]
        assert words_of(pages, hand) == words_of(again, hand) == wanted


def test_an_igntp_file_with_untranscribed_commentary(shared):
    (page,) = pages_of(FILES / "criticus-example_tei.xml")
    assert (page.citation, passage_of(page)) == ("323v", "Romans 11:4–11:6")
    lines = text_of(page).splitlines()
    assert lines[7:10] == [
        "[…]",
        "[…] ΑΛΛΑ ΤΙ ΛΕΓΕΙ ΑΥΤΩ Ο ΧΡ[Η]ΜΑ",
        "ΤΙϹΜΟϹ ΚΑΤΕΛΗΨΑ ΕΜΑΥΤΩ ΕΠΤΑΚΙϹΧΙΛΙΟΥϹ ΑΝΔΡΑϹ ΟΙΤΙΝΕϹ ΟΥΚ Ε",
    ]
    assert lines[17].startswith("Ε̣Ι ΔΕ")


def test_bezae_keeps_every_hands_text(shared):
    """In its most corrected chapters; the benchmark `exchange` goes through them all."""
    root = etree.parse(FILES / "Bezae-Greek.xml").getroot()
    chapters = sorted(
        root.iterfind(".//{*}div[@type='chapter']"), key=lambda x: len(x.findall(".//{*}app"))
    )
    for chapter in chapters[:-5]:
        chapter.clear()
    source = etree.tostring(root, encoding="unicode")
    content = rendered("igntp", pages_of(source))
    before, after = Hands(source.encode()), Hands(content)
    assert before.apps > 200 and before.names == after.names
    for hand in before.names:
        assert before.words(hand) == after.words(hand)
        assert before.marginal_letters(hand) == after.marginal_letters(hand)


def test_the_igntp_export_is_valid_and_by_verse(shared):
    codex = Codex(2, False)
    pages = [*pages_of(codex.xml), annotated_page()]
    root = etree.fromstring(rendered("igntp", pages))
    schema("igntp").assertValid(root)
    verses = [x.get("n") for x in root.iterfind(".//{*}div[@n='B02']/{*}div[@n='B02K1']/{*}ab")]
    assert verses == [f"B02K1V{number}" for number in range(1, len(codex.verses) + 1)]
    assert len(root.findall(".//{*}pb")) == 3 and not root.findall(".//{*}w//{*}fw")
    assert root.find(".//{*}app/{*}rdg[@type='orig'][@hand='firsthand']") is not None
    glyphs = [x for page in pages for line in page.lines for x in line.letters]
    written = [x for x in glyphs if x.label not in "·>" and not x.marks & {Mark.GAP, Mark.SUPPLIED}]
    assert len(written) < len(glyphs)
    assert f"of the {len(written)} letters" in root.findtext(".//{*}resp")


def test_margins_go_out_where_they_stood():
    def margin(place):
        return f'<seg type="margin" subtype="{place}"><fw type="x">αβ</fw></seg>'

    column = f"<cb/><lb/>εν<lb/>{margin('lineleft')}αρχη<lb/>ην{margin('lineright')}<lb/>ο"
    pages = pages_of(f"<ab><pb/>{margin('pagetop')}{column * 2}{margin('pagebottom')}</ab>")
    root = etree.fromstring(rendered("igntp", pages))
    line = "count(preceding::*[local-name()='lb'])"
    assert [(x.get("subtype"), x.xpath(line)) for x in root.iter("{*}seg")] == [
        ("pagetop", 1),
        *[("lineleft", 2), ("lineright", 3), ("lineleft", 6), ("lineright", 7)],
        ("pagebottom", 8),
    ]


def test_collatex_gets_a_witness_for_each_hand():
    body = (
        '<ab n="B02K8V11"><pb n="1r"/><lb/><w>πιραζο<ex rend="¯">ν</ex><pb n="1v"/><lb/>τεϲ</w>'
        '<pc>·</pc><app><rdg type="orig"/><rdg type="corr" hand="ca"><w>ϗ</w></rdg></app></ab>'
    )
    first, corrector = json.loads(rendered("collatex", pages_of(body)))["witnesses"]
    place = {"page": "1r", "column": 1, "line": 1, "verse": "Mark 8:11"}
    assert first == {"id": "A test*", "tokens": [{"t": "πιραζο¯τες· ", "n": "πιραζοντεσ", **place}]}
    assert (corrector["id"], corrector["tokens"][-1]["n"]) == ("A test ca", "και")
    (read,) = json.loads(exported(annotated_page(), "collatex"))["witnesses"][:1]
    assert read["tokens"][-1]["unchecked"] and leaves.leaf_lines()[0].lower().startswith(
        read["tokens"][0]["n"]
    )


def in_tei(body):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body>{body}</body></text></TEI>'


@pytest.mark.parametrize(
    ("inside", "is_absent"),
    [
        ('<note type="editorial">Mk 1:2 is omitted.</note><lb/>', True),
        ('<note type="editorial">absent, as the leaf is lost</note>', False),
        ('<note type="editorial">και is omitted</note><w>ην</w>', False),
        ('<gap reason="lacuna"/>', False),
        ("", False),
    ],
)
def test_an_empty_verse_is_absent_only_if_it_is_said_to_be(inside, is_absent):
    body = f'<ab n="B02K1V1"><lb/><w>εν</w></ab><ab n="B02K1V2">{inside}</ab>'
    (page,) = pages_of(in_tei(body))
    assert page.absent == ("Mark 1:2",) * is_absent


@pytest.mark.parametrize("kind", ["igntp", "tei"])
def test_neighbouring_corrections_stay_apart_over_a_round_trip(kind):
    entry = '<app><rdg type="orig">{}</rdg><rdg type="corr" hand="ca">{}</rdg></app>'
    both = entry.format("<w>τον</w><w>δε</w><w>θεον</w>", "<w>τους</w><w>δε</w><w>θεους</w>")
    body = f"<ab><lb/><w>εν</w>{entry.format('<w>αρχι</w>', '<w>αρχη</w>')}{both}</ab>"
    (page,) = pages_of(in_tei(body))
    (again,) = pages_of(exported(page, kind).decode())
    assert len(records_on(page)) == len(records_on(again)) == 2
