import csv
import io
import json
import random
from dataclasses import replace

import pytest
from lxml import etree

from support.exchange import NASTY, schema
from support.shared import SINAITICUS
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text, read_texts
from uncial.collation.run import rendered
from uncial.collation.storage import accepted
from uncial.document.alphabet import load_alphabet
from uncial.document.page import Alternative, Box, Glyph, Line, Origin, Page, Region, RegionKind
from uncial.document.text import spell
from uncial.errors import FileError
from uncial.formats.editions import sources as editions
from uncial.learning.corpus import shipped_language
from uncial.project import edits

GREEK = load_alphabet()
VERSES = (
    "Ἐν ταῖς ἡμέραις ἐκείναις ἦλθεν ⸀ὁ γεωργὸς εἰς τὴν πόλιν, καὶ ἔφερεν δώδεκα ἄρτους.",
    "καὶ εἶπεν τῷ φύλακι· ⸂Ἄνοιξόν μοι⸃ τὴν θύραν τοῦ θεοῦ, ὅτι μακρὰ ἦν ἡ ὁδός.",
    "ὁ δὲ [φύλαξ] ἀπεκρίθη λέγων· Οὐδεὶς εἰσέρχεται νυκτὸς χωρὶς γραμμάτων τοῦ ἄρχοντος;",
    "τότε ἐκάθισεν παρὰ τὸ τεῖχος—ἕως ἀνέτειλεν ὁ ἥλιος ἐπὶ τοὺς ἀνθρώπους πάντας.",
    "πρωῒ δὲ συνήχθησαν οἱ ἔμποροι μετὰ καμήλων βασταζόντων ἔλαιον καὶ σῖτον πολύν.",
    "ἰδὼν οὖν αὐτοὺς ἐχάρη σφόδρα, ἀλλʼ οὐκ ἐπώλησεν ὧν ἤνεγκεν ἀπὸ τῆς κώμης.",
)
BOOK = "ΠΕΡΙ ΓΕΩΡΓΟΥ\n" + "".join(f"Tale 2:{n}\t{x}\n" for n, x in enumerate(VERSES, 1))
TEXT = " ".join(VERSES).replace("[", "").replace("]", "")


def column(text, alphabet):
    tokens, lines = spell(text, alphabet)[0], []
    for at in range(0, len(tokens), 14):
        glyphs, x, y = [], 0, 100 + at * 3
        for token in tokens[at : at + 14]:
            width = round(30 * alphabet.letter(token.label).width)
            box, shape = Box(x, y - 15, x + width, y + 15), (Alternative(token.label, 1.0),)
            glyphs.append(
                Glyph(box, box.centre, token.label, alternatives=shape, marks=token.marks)
            )
            x += width
        lines.append(Line(((0, y), (x, y)), 42, tuple(glyphs)))
    return Region(RegionKind.COLUMN, tuple(lines))


def page_of(*columns, alphabet=GREEK):
    return Page("leaf", 2000, 9000, tuple(column(text, alphabet) for text in columns))


def collate(page, *books, alphabet=GREEK):
    edition = Edition([Text("tale", book) for book in books or [BOOK]], alphabet)
    return Collator(edition, shipped_language(alphabet)).collate(1, page)


def written_with(old, new):
    assert TEXT.count(old) == 1
    return page_of(TEXT.replace(old, new))


def with_glyph(page, glyph_id, **changes):
    return page.with_lines(
        lambda line: replace(
            line,
            glyphs=tuple(replace(g, **changes) if g.id == glyph_id else g for g in line.glyphs),
        )
    )


def babble(words, seed=0):
    chance = random.Random(seed)
    return " ".join("".join(chance.choices("αβγδεηικλμνοπρστυω", k=6)) for _ in range(words))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("θύραν", "πύλην", ("Tale 2:2", "substitution", "θύραν", "ΠΥΛΗΝ", "")),
        ("καμήλων", "καμήδων", ("Tale 2:5", "substitution", "καμήλων", "ΚΑΜΗΔΩΝ", "")),
        ("νυκτὸς ", "", ("Tale 2:3", "omission", "νυκτὸς", "", "")),
        ("γραμμάτων", "γαμμάτων", ("Tale 2:3", "omission", "γραμμάτων", "ΓΑΜΜΑΤΩΝ", "")),
        ("λέγων·", "λέγων πρὸς αὐτόν", ("Tale 2:3", "addition", "", "ΠΡΟϹ ΑΥΤΟΝ", "")),
        ("θεοῦ", "κ̅υ̅", ("Tale 2:2", "substitution", "θεοῦ", "Κ̅Υ̅", "")),
        ("δώδεκα", "ι̅γ̅", ("Tale 2:1", "substitution", "δώδεκα", "Ι̅Γ̅", "")),
        ("τεῖχος", "τῖχος", ("Tale 2:4", "omission", "τεῖχος", "ΤΙΧΟϹ", "itacism")),
        ("ἐκάθισεν", "ἐκάθισε", ("Tale 2:4", "omission", "ἐκάθισεν", "ΕΚΑΘΙϹΕ", "movable letter")),
        ("ἀλλʼ", "ἀλλὰ", ("Tale 2:6", "addition", "ἀλλʼ", "ΑΛΛΑ", "elision")),
        (
            "γραμμάτων",
            "γραμάτων",
            ("Tale 2:3", "omission", "γραμμάτων", "ΓΡΑΜΑΤΩΝ", "doubled letter"),
        ),
        (
            "ἔλαιον καὶ σῖτον",
            "σῖτον καὶ ἔλαιον",
            ("Tale 2:5", "transposition", "ἔλαιον καὶ σῖτον", "ϹΙΤΟΝ ΚΑΙ ΕΛΑΙΟΝ", ""),
        ),
        (
            "ἐχάρη σφόδρα",
            "σφόδρα ἐχάρη",
            ("Tale 2:6", "transposition", "ἐχάρη σφόδρα", "ϹΦΟΔΡΑ ΕΧΑΡΗ", ""),
        ),
    ],
)
def test_a_change_is_listed_once_in_whole_words(old, new, expected):
    (found,) = collate(written_with(old, new)).differences
    assert (
        found.reference,
        found.kind,
        found.edition,
        found.manuscript,
        found.spelling,
    ) == expected


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("θεοῦ", "θ̅υ̅"),
        ("θεοῦ", "θυ"),
        ("ἀνθρώπους", "α̅ν̅ο̅υ̅ς̅"),
        ("δώδεκα", "ι̅β̅"),
        ("πόλιν, καὶ", "πόλι¯ ϗ"),
        ("τῷ φύλακι", "τωι φύλακι"),
    ],
)
def test_abbreviations_are_no_differences(old, new):
    collation = collate(written_with(old, new))
    assert collation.is_found and not collation.differences


def test_text_out_of_the_photograph_is_not_omitted():
    letters = "".join(token.label for token in spell(TEXT, GREEK)[0])
    collation = collate(page_of(letters[9:110], letters[215:340]))
    assert [x.reference for x in collation.passages] == ["Tale 2:1\u20132:2", "Tale 2:4\u20132:6"]
    assert not collation.differences


def test_a_line_cut_by_the_frame_is_left_out():
    page = page_of(TEXT[:200] + "ξξψψζζξξψψ")
    assert collate(page).differences
    cut = replace(page, height=round(page.main_lines[-2].path[0][1]) + 5)
    lines = cut.main_lines[:-1]
    assert not collate(replace(cut, regions=(Region(RegionKind.COLUMN, lines),))).differences


def test_two_words_that_replace_each_other_far_apart_are_two_substitutions():
    swapped = TEXT.replace("ἄρχοντος", "@").replace("ἔμποροι", "ἄρχοντος").replace("@", "ἔμποροι")
    found = [(x.kind, x.edition) for x in collate(page_of(swapped)).differences]
    assert found == [("substitution", "ἄρχοντος"), ("substitution", "ἔμποροι")]


def test_long_omissions_and_additions_are_one_entry_each():
    extra = babble(60)
    (lost,) = collate(page_of(TEXT), BOOK.replace("τότε", f"{extra} τότε")).differences
    assert (lost.kind, lost.edition, lost.is_confident) == ("omission", extra, True)
    (added,) = collate(written_with("τότε", f"{extra} τότε")).differences
    assert (added.kind, len(added.place.glyphs)) == ("addition", 360)


def test_a_column_that_goes_on_far_away_is_followed():
    collation = collate(page_of(TEXT), BOOK.replace("τότε", f"{babble(900)} τότε"))
    (jump,) = collation.differences
    assert jump.kind == "transposition" and "Tale 2:4" in jump.note
    assert len(collation.passages) == 2


def test_a_book_may_end_within_a_column():
    collation = collate(page_of(f"{TEXT} {babble(70)}"))
    assert collation.is_found and not collation.differences
    assert "420 letters beyond" in collation.summary


def test_the_next_column_decides_between_repeated_passages():
    first, second = " ".join(VERSES[:2]), " ".join(VERSES[3:])
    book = f"1:1 {first} {babble(900)}\n7:1 {first}\n7:2 {second}"
    collation = collate(page_of(first, second), book)
    assert [x.reference for x in collation.passages] == ["tale 7:1", "tale 7:2"]
    assert "fits tale 1:1 too" in collation.summary


def test_a_page_that_only_quotes_the_edition_is_not_in_it():
    for page in (
        page_of(babble(70)),
        page_of(f"{babble(25)} {VERSES[2]} {VERSES[3]} {babble(25, 1)}"),
    ):
        collation = collate(page)
        assert collation.summary == "not found in the edition"
        assert not (collation.differences or collation.agreeing)
    assert "no text" in collate(page_of()).summary
    assert "column 2 is not found" in collate(page_of(TEXT, babble(50))).summary


def test_the_ink_decides_what_is_doubtful_and_is_never_overruled():
    page = written_with("καμήλων", "καμήδων")
    (found,) = collate(page).differences
    assert found.is_confident and found.letters == "Δ for Λ"
    odd = found.place.glyphs[4]
    rivals = Alternative("Δ", 0.7), Alternative("Λ", 0.3)
    for changes in {"confidence": 0.6}, {"alternatives": rivals}:
        unsure = with_glyph(page, odd, **changes)
        (found,) = collate(unsure).differences
        assert not found.is_confident and found.manuscript == "ΚΑΜΗΔΩΝ"
        assert collate(edits.confirm(unsure, [odd])).differences[0].is_confident


def test_a_letter_that_the_reader_missed_leaves_room():
    page = page_of(TEXT)
    line = page.main_lines[4]
    holed = page.with_glyphs({line.id: line.glyphs[:5] + line.glyphs[6:]})
    (found,) = collate(holed).differences
    assert "room" in found.doubt


def test_a_variant_that_context_hid_is_listed():
    page = page_of(TEXT)
    glyph = next(glyph for glyph in page.glyphs() if glyph.label == "Ω")
    collation = collate(with_glyph(page, glyph.id, alternatives=(Alternative("Ο", 0.95),)))
    (found,) = collation.differences
    assert "ΓΕΟΡΓΟϹ" in found.note and not found.is_confident
    assert glyph.id not in collation.agreeing


def test_accepting_fixes_only_predictions_that_agree():
    page = written_with("καμήλων", "καμήδων")
    checked = page.main_lines[0].glyphs[0].id
    page = edits.confirm(page, [checked])
    collation = collate(page)
    labels = {g.id: g.label for g in page.glyphs() if g.id in collation.agreeing}
    reread = page.main_lines[1].glyphs[0].id
    after = accepted(with_glyph(page, reread, label="Ψ"), labels)
    left = {glyph.id: glyph.origin for glyph in after.glyphs() if glyph.origin != Origin.ALIGNED}
    assert left.pop(checked) == Origin.CONFIRMED
    assert set(left) == {reread, *collation.differences[0].place.glyphs[3:6]}


def test_greek_habits_do_not_apply_to_latin():
    latin = load_alphabet("latin")
    text = "in principio agricola venit ad urbem et portavit panes duodecim custodi portae magnae"
    page = page_of(text.replace("custodi", "custodei").replace("panes", "pannes"), alphabet=latin)
    found = collate(page, text, alphabet=latin).differences
    assert [(x.edition, x.spelling) for x in found] == [
        ("panes", "doubled letter"),
        ("custodi", ""),
    ]


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        ("ΤΙΤΛΟΣ\nMark 3:1\tἀρχὴ ⸀λόγου\nMark 3:2\t⸀1καλὸς οἶκος", "Mark 3:2"),
        ("1 Cor 3.1 ἀρχὴ λόγου\n1 Cor 3.2 καλὸς\nοἶκος", "1 Cor 3:2"),
        ("Μάρκος 3:1 ἀρχὴ λόγου\nΜάρκος 3:2 καλὸς οἶκος", "Μάρκος 3:2"),
        ("Mark\t3\t1\tἀρχὴ λόγου\nMark\t3\t2\tκαλὸς οἶκος", "Mark 3:2"),
        ("41003001 ἀρχὴ λόγου\n41003002 καλὸς οἶκος", "Mark 3:2"),
        ("An edition\n(3:1) ἀρχὴ λόγου (3:2) καλὸς οἶκος", "book 3:2"),
        ("Chapter 3\n¹ἀρχὴ λόγου[a] ²καλὸς οἶκος", "book 3:2"),
        ("\\id MRK\n\\c 3\n\\v 1 ἀρχὴ \\f + ἄλλο\\f* λόγου\n\\v 2 καλὸς οἶκος", "Mark 3:2"),
        ("ἀρχὴ λό-\nγου (Beë)\nκαλὸς oἶκος", "book line 3"),
    ],
)
def test_references_are_read_however_they_are_printed(text, reference):
    edition = Edition([Text("book", text)], GREEK)
    assert [*map(edition.spelled, range(len(edition.words)))] == ["ΑΡΧΗ", "ΛΟΓΟΥ", "ΚΑΛΟϹ", "ΟΙΚΟϹ"]
    assert edition.reference(3) == reference


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1253"])
def test_any_ordinary_encoding(tmp_path, encoding):
    (tmp_path / "a.txt").write_bytes("1:1 αρχή λόγου\r\n".encode(encoding))
    assert Edition(read_texts([tmp_path], GREEK), GREEK).words == ["αρχή", "λόγου"]


def test_bad_editions_are_refused_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(editions, "MOST_MEGABYTES", 0.002)
    for text, cause in (
        ("Only English.", "no running text"),
        ("The sign α in an English sentence.", "no running text"),
        ("<?xml version='1.0'?><p>λόγος</p>", "no verses are marked"),
        (BOOK * 3, "over the limit"),
    ):
        (tmp_path / "bad.txt").write_text(text, "utf-8")
        with pytest.raises(FileError, match=f"bad.txt: .*{cause}"):
            read_texts([tmp_path / "bad.txt"], GREEK)


def exported(kind):
    text = TEXT.replace("τεῖχος", "τῖχος").replace("νυκτὸς", "").replace("πρωῒ", "πάλιν πρωῒ")
    pages = replace(page_of(text), name=f"={NASTY}"), page_of(babble(50))
    return rendered(kind, [*map(collate, pages)], NASTY, NASTY, {})


def test_exports_keep_text_as_text():
    rows = list(csv.DictReader(io.StringIO(exported("csv").decode("utf-8-sig"))))
    assert [row["kind"] for row in rows] == ["omission", "omission", "addition", "not found"]
    assert (rows[0]["page"], rows[0]["edition"]) == (f"'={NASTY}", "νυκτὸς")
    assert [page["found"] for page in json.loads(exported("json"))["pages"]] == [True, False]
    page = etree.HTML(exported("html"))
    assert page.findtext(".//h2") == f"={NASTY}" and page.find(".//b") is None


@pytest.mark.slow
def test_the_apparatus_is_valid_tei(shared):
    root = etree.fromstring(exported("tei"))
    schema("tei").assertValid(root)
    entries = [(x.get("loc"), x[0].text, x[1].text, x[1].get("type")) for x in root.iter("{*}app")]
    assert entries == [
        ("Tale_2:3", "νυκτὸς", None, "substantive"),
        ("Tale_2:4", "τεῖχος", "ΤΙΧΟϹ", "orthographic"),
        ("Tale_2:4", None, "ΠΑΛΙΝ", "substantive"),
    ]


def test_known_readings_of_sinaiticus(shared):
    page = page_of(*(SINAITICUS / "1timothy-06.txt").read_text("utf-8").split("\n\n"))
    books = {x.name: x.content for x in read_texts([shared / "editions"], GREEK)}
    found = {
        (x.reference, x.edition, x.manuscript) for x in collate(page, books["1Tim"]).differences
    }
    assert {("1Tim 6:11", "εὐσέβειαν", ""), ("1Tim 6:17", "αἰῶνι", "ΚΑΙΡΩ")} <= found
    assert ("1Tim 6:13", "Χριστοῦ Ἰησοῦ", "Ι̅Υ̅ Χ̅Υ̅") in found
    supper = page_of(*(SINAITICUS / "1corinthians-11.txt").read_text("utf-8").split("\n\n"))
    assert not collate(supper, books["Mark"]).is_found
