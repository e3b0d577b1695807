import zipfile

import pytest
from betacode.conv import uni_to_beta

from support import leaves
from support.projects import leaf_page
from support.shared import SHARED
from uncial.collation import library
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, read_texts, summary_of, verses_of
from uncial.collation.versifying import KnownVerses
from uncial.document.alphabet import bare, load_alphabet
from uncial.document.scripture import book_of_file
from uncial.document.verses import passage_of, verses_on
from uncial.errors import FileError
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts, read_drafts

GREEK = load_alphabet()
VERSES = (
    (1, "Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν θεόν, καὶ θεὸς ἦν ὁ λόγος."),
    (2, "οὗτος ἦν ἐν ἀρχῇ πρὸς τὸν θεόν."),
)
WORDS = [(number, at, word) for number, text in VERSES for at, word in enumerate(text.split(), 1)]


def by_verse(form, change=str):
    return "".join(form.format(n=number, t=change(text)) + "\n" for number, text in VERSES)


def by_word(form, change=str):
    lines = (form.format(n=n, at=at, w=change(w), lemma=change(w[:2])) for n, at, w in WORDS)
    return "".join(line + "\n" for line in lines)


def each_word(form):
    return lambda text: " ".join(form.format(word) for word in text.split())


def beta(text):
    return uni_to_beta(text).upper()


TEI = "<TEI><teiHeader><titleStmt><title>{}</title></titleStmt></teiHeader><text>{}</text></TEI>"
FORMS = {
    "a.txt": by_verse("43001{n:03} {t}"),
    "b.txt": "ΚΑΤΑ ΙΩΑΝΝΗΝ\n" + by_verse("1:{n} {t}", each_word("{} 3056 {{N-NSM}}")),
    "c.txt": by_word("0401{n:02} V- 3IAI-S-- {w} {w} {lemma}"),
    "04.Iohannes.txt": by_word("4.1.{n} {w}"),
    "d.txt": by_verse("43N\t1\t{n}\t\t{n}0\t{t} {{VAR2: ψ }}"),
    "e.csv": "\ufeffBCV\tlemma\ttext\tstrongs\n" + by_word("John 1:{n}\t{lemma}\t{w}\t3056"),
    "byz-JOH.csv": "Title\n\nchapter;verse;text\n" + by_verse("1;{n};{t} {{NA ἦν > - }}"),
    "f.csv": "book,chapter,verse,text\n" + by_verse("JHN,1,{n},{t}"),
    "wide.csv": by_verse('\uff2a\uff28\uff2e,1,{n},"{t}"'),
    "r.csv": "verse,chapter,book,text,\n" + by_verse('{n}.0,1.0,jhn,"{t}",'),
    "s.txt": "```txt\nExported\n" + by_verse("John 1:{n} {t},checked", beta),
    "g.csv": by_verse('43001{n:03},43,1,{n},"{t}"'),
    "h.txt": "The Gospel in Beta Code\n" + by_verse("John 1:{n} {t}", beta),
    "04JOH.TXT": by_verse("01:{n:02} {t} {{N E)N > - }}", beta),
    "i.mlxx": "".join(
        f"John 1:{n}\n" * (at == 1) + f"{beta(w):25}N2  NSM    O(\n" for n, at, w in WORDS
    ),
    "j.sfm": "\\id JHN Greek\n\\h Ἰωάννην\n\\c 1 \\s ἄλλο\n\\p\n"
    + by_verse("\\v {n}\n{t}\\f + \\ft ἄλλο\nἄλλο\\f*", each_word('\\w {}|lemma="ὁ"\\w*')),
    "k.xml": '<osis xmlns="x"><header><work>ἄλλο</work></header><div type="book" osisID="John">'
    + by_verse('<verse sID="John.1.{n}" osisID="John.1.{n}"/>{t}<note>ἄλλο</note><verse eID="x"/>')
    + "</div></osis>",
    "l.xml": '<div type="book" osisID="John"><title>ἄλλο</title>'
    + by_verse(
        '<milestone unit="verse" id="John.1.{n}"/>{t}<pc>.</pc>',
        lambda x: each_word("<w>{}</w>")(x).replace(" ", ""),
    )
    + "</div>",
    "m.xml": TEI.format(
        "ΚΑΤΑ ΙΩΑΝΝΗΝ",
        '<div type="edition" n="urn:cts:x"><div type="textpart" subtype="chapter" n="1">'
        + by_verse('<div type="textpart" subtype="verse" n="{n}"><p>{t}</p></div>').replace(
            "λόγος.", 'λό\n<lb break="no"/>γος'
        )
        + "</div></div>",
    ),
    "n.xml": TEI.format(
        "",
        by_verse('<ab n="B04K1V{n}"><app><rdg>ψ</rdg><lem>{t}</lem></app></ab>', beta).replace(
            "ψ", "Y"
        ),
    ),
    "o.usx": '<usx><book code="JHN" style="id">ἄλλο</book>'
    '<para style="mt1">ἄλλο</para><chapter number="1"/>'
    + by_verse('<para style="p"><verse number="{n}"/>{t}</para>')
    + "</usx>",
    "p.xml": '<XMLBIBLE><BIBLEBOOK bnumber="43" bname="Johannes"><CHAPTER cnumber="1">'
    + by_verse('<VERS vnumber="{n}">{t}</VERS>')
    + "</CHAPTER></BIBLEBOOK></XMLBIBLE>",
    "JOH.txt": by_word("JOH 1:{n}.{at} . {w} {w} N-NSM 3056 {lemma} ! {lemma}"),
    "beta-JOH.txt": by_word("JOH 1:{n}.{at} . {w} {w} N-NSM 3056 {lemma}", beta).replace(
        ".1 .", ".1 P"
    ),
    "t.tsv": by_word("John.1.{n}.{at}\t{w}\t{lemma}"),
    "u.csv": by_word('{at},John,1,{n},{at},"{w}",{lemma}'),
    "JOH.UTR": by_verse(" 1:{n} {t}", each_word("{} 3056 {{N-NSM}}")).replace("ἦν", "ἦν\n"),
    "v.txt": by_verse("$$$John 1:{n}\n{t}"),
    "w.txt": by_verse("{t} (John 1:{n})"),
    "x.txt": "John 1\n" + by_verse("{n} {t}"),
    "y.xml": '<usfx><book id="JHN"><p sfm="mt">ἄλλο</p><c id="1"/>'
    + by_verse('<p><v id="{n}"/>{t}<ve/></p>')
    + "</book></usfx>",
    "z.xml": "<verseFile>" + by_verse('<v b="JOH" c="1" v="{n}">{t}</v>') + "</verseFile>",
    "ces.xml": "<cesDoc>"
    + by_verse('<seg id="b.JOH.1.{n}" type="verse">{t}</seg>').replace("\n", "")
    + "</cesDoc>",
    "variants.xml": "<osis>"
    + by_verse(
        '<verse osisID="John.1.{n}"><seg type="x-variant" subType="x-1">{t}</seg>'
        '<seg type="x-variant" subType="x-2">ἄλλο</seg></verse>'
    )
    + "</osis>",
    "q.xml": "<book><wg>"
    + "\n".join(by_word('<w ref="JHN 1:{n}!{at}">{w}</w>').split("\n")[::-1])
    + "</wg></book>",
}


def edition_of(*paths):
    return Edition(read_texts(paths, GREEK), GREEK)


def spelled(edition):
    return [(edition.reference(at), edition.spelled(at)) for at in range(len(edition.words))]


@pytest.mark.parametrize("name", FORMS)
def test_every_format_gives_the_same_words_and_references(tmp_path, name):
    (tmp_path / name).write_text(FORMS[name], "utf-8")
    wanted = [(f"John 1:{n}", bare(w).strip(",.").upper().replace("Σ", "Ϲ")) for n, _, w in WORDS]
    assert spelled(edition_of(tmp_path / name)) == wanted


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"John": ["λόγος"]}', "JSON"),
        ("<!DOCTYPE html><html><p>λόγος</p></html>", "web page"),
        (by_verse("1:{n} {t}", each_word("{0} {0}")), "words come twice"),
        (by_verse("1:{n} {t}", each_word("{} word")), "mixed with another script"),
        (by_word("x{at}y noun nominative singular {w}") * 3, "no reference that can be read"),
        ("chapter,verse,text\n1,1,ἐν ἀρχῇ\n1,two,ἦν ὁ λόγος\n", "row 3 has text"),
        ("chapter,verse,text\nn/a,1,ἐν ἀρχῇ\n1,2,ἦν ὁ λόγος\n", "row 2 has text"),
        ("text,chapter,verse\nἐν ἀρχῇ,1,1\nἦν,1,2,ὁ λόγος\n", "row 3 has more cells"),
        ("ref,text,lemma\n" + by_word("John 1:{n},,{w}"), "none of its columns"),
        (by_verse("~x1y{n}\n{t}", beta), "TLG's codes"),
        (by_verse("1:{n} en arch hn o logov kai o logov hn prov ton yeon"), "not in Beta Code"),
    ],
)
def test_what_is_not_understood_is_refused_with_the_cause(tmp_path, content, cause):
    (tmp_path / "bad.txt").write_text(content, "utf-8")
    with pytest.raises(FileError, match=f"bad.txt: .*{cause}"):
        read_texts([tmp_path / "bad.txt"], GREEK)


@pytest.mark.parametrize(
    ("numbers", "wanted"),
    [
        ("1 α 2 α 3 α 2 α 2 α 3 α 3 α 2 α", "1:1 1:2 1:3 2:1 2:2 2:3 3:1 3:2"),
        ("8 α 2 α 3 α", "8:1 8:2 8:3"),
        ("8\n1 α 2 α\n9\n1 α", "8:1 8:2 9:1"),
        ("1 α 2 α 3 α", "1 2 3"),
        ("44 α 45 α 2 α 3 α", "44 45 2 3"),
        ("Mark chapter 8\n1 α\nMark 9\n1 α", "8:1 9:1"),
        ("Jude 3\nα\nJude 4\nα", "1:3 1:4"),
    ],
)
def test_chapters_are_told_from_verses(tmp_path, numbers, wanted):
    (tmp_path / "a.txt").write_text(numbers, "utf-8")
    assert [x.split()[-1] for x, _ in spelled(edition_of(tmp_path / "a.txt"))] == wanted.split()


def test_verses_that_start_again_without_a_chapter_are_pointed_out(tmp_path):
    (tmp_path / "a.txt").write_text("1 α 2 β 1 γ 2 δ", "utf-8")
    lines = summary_of(read_texts([tmp_path / "a.txt"], GREEK), GREEK)
    assert "references repeat" in lines[-1]


def test_a_zip_passes_over_only_what_holds_no_further_text(tmp_path):
    entries = {
        "repo/README.txt": "ἄλλο",
        "repo/text/John.txt": FORMS["a.txt"],
        "repo/xml/John.xml": FORMS["k.xml"],
        "repo/apparatus/John.txt": by_verse("1:{n} {t}", each_word("{} WH")),
        "repo/text/Jude.txt": "1:1 Ἰούδας",
    }
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as file:
        for name, content in entries.items():
            file.writestr(name, content)
    lines = summary_of(read_texts([tmp_path / "a.zip"], GREEK), GREEK)
    assert lines[:3] == [
        "John, Jude (MES, plain text): 2 books, 3 verses, 25 words.",
        "John 1:1–1:2: Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ …",
        "Jude 1:1: Ἰούδας …",
    ]
    assert "John.txt is passed over" in lines[3] and "same text: John.xml" in lines[4]
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as file:
        file.writestr("repo/text/Mark.txt", entries["repo/apparatus/John.txt"])
    with pytest.raises(FileError, match=r"a\.zip.repo.text.Mark\.txt: its text is mixed"):
        read_texts([tmp_path / "a.zip"], GREEK)


@pytest.mark.parametrize(
    ("stem", "book"),
    [
        ("11.Regnorum_I", "1 Samuel"),
        ("35.Psalmi_Salomonis", "Psalms of Solomon"),
        ("07-1corinthians", "1 Corinthians"),
        ("83-1Jn-morphgnt", "1 John"),
        ("byz-2TI", "2 Timothy"),
        ("Numbers", "Numbers"),
        ("Strongs-Numbers", None),
        ("text-rev-2", None),
        ("Mark-and-Luke", None),
    ],
)
def test_a_files_name_gives_its_book(stem, book):
    assert getattr(book_of_file(stem), "name", None) == book


def test_a_number_that_fits_two_books_is_left_a_number(tmp_path):
    (tmp_path / "a.txt").write_text(by_word("48.1.{n} {w}"), "utf-8")
    lines = summary_of(read_texts([tmp_path / "a.txt"], GREEK), GREEK)
    assert lines[1].startswith("book 48 1:1") and "not known" in lines[2]


@pytest.mark.parametrize(
    "name",
    [
        *("09-book-chapter-verse.txt", "10-strongs-numbers.csv", "11-variants-in-braces.csv"),
        *("12-word-per-line.txt", "13-no-declaration.xml", "22-usfm-folder"),
    ],
)
def test_the_shared_cases_collate_alike(shared, name):
    (draft,) = read_drafts(SHARED / "cases" / "08-leiden.txt", GREEK)
    del draft.regions[0].lines[13:]
    found = Collator(edition_of(SHARED / "cases" / name)).collate(0, build(draft, GREEK, None)[0])
    book = name[:-4] if name.endswith("csv") else "Mark"
    assert found.summary == f"{book} 8:11–8:13"
    assert [x.manuscript for x in found.differences if not x.spelling] == ["ΙΔΙΝ"]


def test_an_illegible_letter_of_the_edition_is_no_sure_difference(shared):
    (draft,) = pasted_drafts("του ουρανου πιραζον\nτεσ αυτον και αναστεναξασ τω", GREEK)
    edition = edition_of(SHARED / "cases" / "07-illegible-letter.txt")
    (difference,) = Collator(edition).collate(0, build(draft, GREEK, None)[0]).differences
    assert (difference.edition, difference.is_confident) == ("αυτο\ufffd", False)


@pytest.mark.parametrize(
    "names",
    [
        ("../editions/Mark.txt", "sblgnt-Mark.xml", "62-Mk-morphgnt.txt"),
        ("byz-ccat-MAR.csv", "byz-variants-MAR.csv", "byz-parsed-MAR.csv"),
    ],
)
def test_one_edition_in_three_formats_is_one_text(shared, names):
    first, *others = (spelled(edition_of(shared / "scholars-files" / name)) for name in names)
    assert len(first) > 11_000 and (first[0][0], first[-1][0]) == ("Mark 1:1", "Mark 16:20")
    assert [sum(x != y for x, y in zip(first, other, strict=True)) for other in others] == [0, 0]


def test_swetes_isaiah_keeps_every_word(shared):
    path = shared / "scholars-files" / "48.Isaias.txt"
    verses = verses_of(*read_texts([path], GREEK), GREEK)
    rows = [line.split()[:2] for line in path.read_text("utf-8").splitlines()]
    wanted = [
        (ref[3:].replace(".", ":"), x) for ref, x in rows if any("α" <= c <= "ω" for c in bare(x))
    ]
    assert (
        sum(map(tuple.__ne__, wanted, [(x.place, w) for x in verses for w in x.text.split()])) == 0
    )
    assert {verse.book for verse in verses} == {"Isaiah"}


def test_a_remembered_edition_gives_any_page_its_verses(tmp_path):
    text = "".join(leaves.leaf_lines())
    (path := tmp_path / "a.txt").write_text(
        f"John 1:1 ψψψ {text[:40]}\nJohn 1:2 {text[40:]}", "utf-8"
    )
    assert not passage_of(KnownVerses()(leaf_page(), GREEK))
    library.chosen_texts([path], GREEK)
    path.write_text("Jude 1:1 Ἰούδας", "utf-8")
    for _ in range(2):
        library.chosen_texts([path], GREEK)
    assert sorted(library.known_editions(GREEK)) == ["a", "a 2"]
    page = KnownVerses()(leaf_page(), GREEK)
    assert passage_of(page) == "John 1:1–1:2" and verses_on(page.main_lines[0]) == ["…John 1:1"]
    letters = [glyph for glyph in page.glyphs() if glyph.label.isalpha()]
    assert letters[40].verse == "John 1:2"
    library.forget("a", GREEK)
    assert not passage_of(KnownVerses()(leaf_page(), GREEK))
