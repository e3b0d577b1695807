"""What an edition's mark-up holds beside its text."""

import zipfile

import pytest

from support.shared import SHARED
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, read_texts, summary_of, verses_of
from uncial.document.alphabet import load_alphabet
from uncial.document.text import composed
from uncial.errors import FileError
from uncial.formats.markup import parse_xml
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import read_drafts

GREEK = load_alphabet()


def verses_in(path):
    (text,) = read_texts([path], GREEK)
    return [f"{x.book} {x.place} {x.text}" for x in verses_of(text, GREEK)]


def remarks_on(path):
    return " ".join(summary_of(read_texts([path], GREEK), GREEK))


@pytest.fixture
def saved(tmp_path):
    def save(content, name="a.txt"):
        (tmp_path / name).write_text(content, "utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize("form", ["{}\t{}\t{}\t{}", "{},{},{},{}", "{}.{}.{} {}"])
def test_mybibles_numbers_are_books(saved, form):
    rows = (10, 1, 1, "ἐν ἀρχῇ"), (10, 1, 2, "ἡ δὲ γῆ"), (305, 1, 1, "καὶ"), (660, 5, 20, "ὁ")
    path = saved("\n".join(form.format(*row) for row in rows))
    wanted = ["Genesis 1:1 ἐν ἀρχῇ", "Genesis 1:2 ἡ δὲ γῆ", "book 305 1:1 καὶ", "James 5:20 ὁ"]
    assert verses_in(path) == wanted
    assert "no book is known by the number 305" in remarks_on(path)


def test_mybibles_notes_are_no_text_and_its_numbers_do_not_displace_others(saved):
    path = saved("40\t5\t3\tμακάριοι<S>3107</S><m>A</m> <n>ἢ ἄλλο</n> οἱ\n40\t5\t4\tπτωχοί")
    assert verses_in(path) == ["Matthew 5:3 μακάριοι οἱ", "Matthew 5:4 πτωχοί"]


@pytest.mark.parametrize("book", ["#N/A", "NaN", ""])
def test_a_row_whose_book_is_spoiled_is_named(saved, book):
    rows = (f"{book if n == 1 else 480}\t8\t{n}\tλόγος\n" for n in range(1, 7))
    with pytest.raises(FileError, match="row 1 "):
        verses_in(saved("".join(rows)))


def test_a_row_in_another_script_is_counted_without_a_header_too(saved):
    rows = (f"480\t8\t{n}\t{'omitted' if n == 1 else 'λόγος'}\n" for n in range(1, 7))
    assert "no text in this alphabet: 1 row" in remarks_on(saved("".join(rows)))


def test_the_number_of_a_row_is_no_book(saved):
    path = saved("".join(f"{98 + n}\t8\t{n}\tλόγος\n" for n in (1, 2, 3)), "Mark.tsv")
    assert verses_in(path) == [f"Mark 8:{n} λόγος" for n in (1, 2, 3)]


def test_entities_are_known_or_named_and_never_loaded(saved):
    outside = saved('<!ENTITY more "ψ">', "more.dtd").as_uri()
    path = saved(
        f'<!DOCTYPE TEI.2 [<!ENTITY % x SYSTEM "{outside}"> %x; <!ENTITY own "&ogr;">]>'
        "<TEI.2><text><l>&Lgr;&oacgr;&gamma;&own;&sfgr; <!-- &not.this; --> &more; ἦν</l>"
        "</text></TEI.2>",
        "a.xml",
    )
    assert verses_in(path) == ["a 1 Λόγος ἦν"]
    assert remarks_on(path).endswith("stand for: &more;.")
    with pytest.raises(FileError, match="&more; from outside"):
        parse_xml(path.read_bytes(), path)
    root = parse_xml(b"<a>5%x; &amp;&mdash;<![CDATA[&mdash;]]></a>", path)
    assert root.text == "5%x; &—&mdash;"


@pytest.mark.parametrize(
    "body",
    [
        "\\s1 ψ\nψ \\nd ψ\\nd*\r\nψ\n\\p\n\\v 1 ἐν ἀρχῇ ἦν",
        "\\v 1 ἐν\n\\s ψ\n\\it ψ\\it*\n\\q1 ἀρχῇ\n\\s5\nἦν",
        "\\v 1 ἐν~ἀρχῇ\n\\esb \\cat ψ\\cat*\n\\ms ψ\n\\p ψ\n\\esbe\n\\p ἦν",
        '\\v 1 \\k-s | x-lemma="ψ"\n\\w ἐν|ψ\\w*\n\\k-e\\* ἀρχῇ//ἦν',
    ],
)
def test_usfm_gives_only_scripture(saved, body):
    assert verses_in(saved(f"\\id JHN\n\\c 1\n{body}")) == ["John 1:1 ἐν ἀρχῇ ἦν"]


def test_a_sidebar_with_no_end_is_refused(saved):
    with pytest.raises(FileError, match="sidebar"):
        verses_in(saved("\\id JHN\n\\c 1\n\\v 1 ἐν \\esb ψ\n\\v 2 ἦν \\esb ψ \\esbe"))


def test_an_element_may_hold_a_part_of_a_word(saved):
    words = "<divineName>Κ</divineName>ύριος <name>Ἰησοῦς</name><name>Χριστός</name>"
    path = saved(f'<osis><verse osisID="John.1.1">{words}</verse></osis>', "a.xml")
    assert verses_in(path) == ["John 1:1 Κύριος Ἰησοῦς Χριστός"]


@pytest.mark.parametrize(
    ("beta", "greek"),
    [
        ("%5 $1LO/$GOS @1 ^10 #6 H)=N", "λόγος ἦν"),
        ('"3LO/GOS,"3 [1H)=N]1 [2O(]2', '"λόγος," (ἦν) [ὁ]'),
        ("L?O/?GOS &7see 3 below$ H)=N &note 4", "λόγος ἦν"),
        ("{1TI/TLOS}1 <O(> <1LO/GOS>1 #2", "ὁ λόγος ϛ"),
    ],
)
def test_the_signs_of_beta_code_are_no_verses(saved, beta, greek):
    path = saved(f"John 1:1 E)N A)RXH=|\nJohn 1:2 {beta}\n[3] KAI\\ QEO\\S")
    found = [composed(x).replace("σ", "ς") for x in verses_in(path)]
    assert found[:2] == ["John 1:1 ἐν ἀρχῇ", f"John 1:2 {greek}"]
    assert {x.split()[1] for x in found} == {"1:1", "1:2", "1:3"}
    assert ("Latin font" in remarks_on(path)) == ("&" in beta)


def test_the_other_files_of_a_folder_or_a_zip_are_named(saved, tmp_path_factory):
    paths = [saved("1:1 ἐν ἀρχῇ", name) for name in ("John.txt", "Luke.pdf", ".DS_Store")]
    with zipfile.ZipFile(packed := tmp_path_factory.mktemp("zip") / "a.zip", "w") as file:
        for path in paths:
            file.write(path, path.name)
    for source in paths[0].parent, packed:
        assert remarks_on(source).endswith("such a name: Luke.pdf.")


def test_the_shared_cases(shared):
    cases = SHARED / "cases"
    mark = verses_in(cases / "29-book-480.csv")
    assert [x.split()[:2] for x in mark] == [["Mark", f"8:{n}"] for n in range(10, 27)]
    (draft,) = read_drafts(shared / "sinaiticus" / "mark-08.txt", GREEK)
    collator = Collator(Edition(read_texts([cases / "29-book-480.csv"], GREEK), GREEK))
    summary = collator.collate(0, build(draft, GREEK, None)[0]).summary
    assert summary == "Mark 8:11–8:17; Mark 8:20–8:25"
    iliad = verses_in(cases / "31-entities-of-a-dtd.xml")
    assert [x.split()[:2] for x in iliad] == [["Iliad", f"1.{n}"] for n in range(1, 6)]
    assert composed(iliad[2]).startswith("Iliad 1.3 “πολλὰς")
    assert "&credits;, &fund.Trust;" in remarks_on(cases / "31-entities-of-a-dtd.xml")
    assert verses_in(cases / "43-sidebar.usfm")[:2] == [
        "Mark 1:1 Ἀρχὴ τοῦ εὐαγγελίου Ἰησοῦ Χριστοῦ.",
        "Mark 1:2 Καθὼς γέγραπται ἐν τῷ Ἠσαΐᾳ τῷ προφήτῃ",
    ]
    assert verses_in(cases / "43-divine-name.xml")[1].endswith(" τῷ Κυρίῳ")
    beta = verses_in(cases / "43-beta-code-signs.txt")
    assert [x.split()[1] for x in beta] == ["1:1", "1:2", "1:3"] and " ἀνθρώπος " in composed(
        beta[1]
    )
