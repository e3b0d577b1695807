import csv
import io
import json
import random
from dataclasses import replace
from functools import cache

import docx
import pytest
from lxml import etree

from support.exchange import NASTY, schema
from support.witnesses import GREEK, TEXT, VERSES, collator, mes_file, read_page
from uncial.collation import settling
from uncial.collation.apparatus.apparatus import apparatus_of, read_on
from uncial.collation.apparatus.rendering import rendered_apparatus
from uncial.collation.apparatus.sources import Manuscript, read_witness, witness_files
from uncial.collation.apparatus.witnesses import Examiner
from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text
from uncial.collation.selection import Selection
from uncial.errors import FileError, UncialError

examiner = cache(lambda: Examiner(collator()))


def changed(*changes):
    """The verses, with each old text replaced by the new one after it."""
    text = "\n".join(VERSES)
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert text.count(old) == 1
        text = text.replace(old, new)
    return text.split("\n")


def of_pages(manuscript, others):
    collations = [collator().collate(at, page) for at, page in enumerate(manuscript.pages)]
    return apparatus_of(examiner(), manuscript, collations, others)


@pytest.fixture
def made(tmp_path):
    def made(own, **witnesses):
        others = [examiner().read(mes_file(tmp_path, x, name)) for name, x in witnesses.items()]
        return of_pages(read_witness(mes_file(tmp_path, own), GREEK), others)

    return made


def rows(apparatus):
    every = (x for collation in apparatus.collations for x in collation.differences)
    return [(*map(" ".join, (x.agree, x.differ, x.lacunose)), x.singular) for x in every]


def entries(apparatus):
    found = json.loads(rendered_apparatus("json", apparatus, {}))["apparatus"]
    return [
        {x["text"]: " ".join(x["witnesses"]) for x in entry["readings"]}
        | {name: " ".join(entry[name]) for name in ("lacunose", "deficient") if entry[name]}
        for entry in found
    ]


@pytest.mark.parametrize(
    ("old", "own", "spelled_otherwise", "other"),
    [
        ("θυραν", "αρχαιαν", "αρχεαν", "πυλην"),
        ("θεου", "=κυ", "κυριου", "=ιυ"),
        ("λεγων", "λεγων προς εκεινον", "λεγων προς εκινο¯", "λεγων αυτω"),
        ("νυκτος ", "", "", "ημερας "),
        ("εχαρη σφοδρα", "σφοδρα εχαρη", "σφοδρα εχαρει", "εχαρη"),
        ("τους λογους", "τον λογον", "το¯ λο/γον", "τον λογους"),
        ("δωδεκα", "$ε", "πεντε", "επτα"),
    ],
)
def test_a_witness_agrees_differs_or_is_lacunose(made, old, own, spelled_otherwise, other):
    lost = [None if old in verse else verse for verse in VERSES]
    witnesses = {"B": VERSES, "C": changed(old, other), "D": lost}
    assert rows(made(changed(old, own), **witnesses)) == [("", "B C", "D", True)]
    apparatus = made(changed(old, own), A=changed(old, spelled_otherwise), **witnesses)
    assert rows(apparatus) == [("A", "B C", "D", False)]
    (entry,) = entries(apparatus)
    assert list(entry.values()) == ["B", "01 A", "C", "D"]


def test_spelling_is_no_variant(made):
    apparatus = made(changed("τειχος", "τιχος"), A=VERSES, B=changed("τειχος", "ορος"))
    assert rows(apparatus) == [("A", "B", "", False)]
    assert entries(apparatus) == [{"τειχος": "01 A", "ορος": "B"}]


@pytest.mark.parametrize(
    "lost", ["*", "~νυκτος", "+νυκτος", "ν^υ^κ^τ^ο^ς", "\ufffd\ufffd\ufffd", "/3", "~ποτε ~δε"]
)
def test_what_is_lost_or_restored_attests_nothing(made, lost):
    apparatus = made(changed("νυκτος ", ""), A=changed("νυκτος", lost))
    assert rows(apparatus) == [("", "", "A", False)]


def test_an_omission_among_restored_words_is_the_editors(made):
    restored = changed("εισερχεται νυκτος χωρις", "~εισερχεται ~χωρις")
    assert rows(made(changed("νυκτος ", ""), A=restored)) == [("", "", "A", False)]


def test_a_restored_ending_does_not_decide(made):
    witnesses = {"A": changed("θυραν", "θυρα^ν^"), "B": changed("θυραν", "θ^υραν")}
    apparatus = made(changed("θυραν", "θυρας"), **witnesses)
    assert rows(apparatus) == [("", "B", "A", True)]
    assert entries(apparatus) == [{"θυραν": "B", "θυρας": "01", "lacunose": "A"}]
    assert b"B<sup>vid</sup>" in rendered_apparatus("html", apparatus, {})


@pytest.mark.parametrize("seed", range(12))
def test_a_lacuna_anywhere_is_never_a_variant(made, seed):
    chance, verses = random.Random(seed), list(VERSES)
    for at in chance.sample(range(len(verses)), 4):
        start, stop = sorted(chance.sample(range(len(verses[at])), 2))
        verses[at] = chance.choice([None, "+~", f"{verses[at][:start]}*{verses[at][stop:]}"])
    assert entries(made(VERSES, A=verses)) == []


def test_a_torn_text_without_brackets_omits_nothing(tmp_path):
    lines = [TEXT[at : at + 30] for at in range(0, len(TEXT), 38)]
    (path := tmp_path / "scrap.txt").write_text("\n".join(lines), "utf-8")
    apparatus = of_pages(Manuscript("01", [read_page(TEXT)]), [examiner().read(path)])
    assert (
        entries(apparatus) == [] and apparatus.witnesses[1].hands[0].testimony.known.count(1) > 50
    )


def test_an_ending_that_is_absent_is_not_one_that_is_lost(made):
    absent, lost = [*VERSES[:6], "-", "-"], VERSES[:6]
    other = changed("εχαρη", "εκλαυσεν", "ωρας", "ωρας αμην")
    apparatus = made(absent, A=absent, B=other, C=lost, D=VERSES[:7])
    assert rows(apparatus) == [("A", "B D", "C", False)]
    assert apparatus.collations[0].differences[0].reference == "Mark 1:7\u20131:8"
    assert entries(apparatus) == [
        {" ".join(VERSES[6:]): "B D", "": "01 A", "lacunose": "C"},
        {"εχαρη": "D", "εκλαυσεν": "B", "lacunose": "C", "deficient": "01 A"},
        {"": "", "αμην": "B", "lacunose": "C D", "deficient": "01 A"},
    ]


def test_an_omission_between_two_columns_is_seen(made):
    assert rows(made(changed("παρα το τειχος και", "|και"), A=VERSES)) == [("", "A", "", True)]


def test_correctors_are_witnesses_apart(made):
    apparatus = made(
        changed("θυραν", "x{πυλην} {θυραν}"),
        A=changed("θυραν", "{θυραν} a{πυλην} b{οδον}", "εχαρη", "x{εχαρι} {εχαρη}"),
    )
    assert rows(apparatus) == [("Aa", "01C* A* Ab", "", False)]
    assert entries(apparatus) == [{"θυραν": "01C* A*", "πυλην": "01* Aa", "οδον": "Ab"}]


@pytest.mark.parametrize("order", [(2, 3, 0, 1), (0, 2, 1, 3)])
def test_pages_may_be_out_of_order(tmp_path, order):
    verses = changed("εχαρη", "εκλαυσεν")
    turned = ["\\" * (at % 2 == 0) + verse for at, verse in enumerate(verses)]
    pages = read_witness(mes_file(tmp_path, turned), GREEK).pages
    witness = examiner().examine(Manuscript("A", [pages[at] for at in order]))
    apparatus = of_pages(Manuscript("01", [read_page(TEXT)]), [witness])
    assert entries(apparatus) == [{"εχαρη": "01", "εκλαυσεν": "A"}]
    assert all(witness.hands[0].testimony.known[1::2])


def unsure(text, letter):
    page = read_page(text)
    return page.with_lines(
        lambda x: replace(
            x,
            glyphs=tuple(replace(g, confidence=0.5) if g.label == letter else g for g in x.glyphs),
        )
    )


def test_what_may_be_misread_is_not_cited():
    page = unsure(" ".join(changed("καμηλων", "καμηψων", "θυραν", "πυλην")), "Ψ")
    witness = examiner().examine(Manuscript("A", [page]))
    apparatus = of_pages(Manuscript("01", [page]), [witness])
    assert rows(apparatus) == [("A", "", "", False), ("", "", "A", False)]
    assert entries(apparatus) == [{"θυραν": "", "πυλην": "01 A"}] and apparatus.doubtful == 1


def test_a_doubtful_difference_is_settled_in_three_ways():
    page = unsure(" ".join(changed("βασταζοντων", "βασψαζονψων")), "Ψ")
    (found,) = collator().collate(1, page).differences

    def after(settle, *more):
        left = collator().collate(1, settle(page, found, collator(), *more)).differences
        return [(x.manuscript, x.is_confident) for x in left]

    assert after(settling.as_read) == [("ΒΑϹΨΑΖΟΝΨΩΝ", True)]
    assert after(settling.as_printed) == []
    assert after(settling.as_typed, "βασταζοντες") == [("ΒΑϹΤΑΖΟΝΤΕϹ", True)]
    with pytest.raises(UncialError, match="has no letter"):
        after(settling.as_typed, "βαστжζοντες")
    with pytest.raises(UncialError, match="have changed"):
        settling.as_read(settling.as_printed(page, found, collator()), found, collator())


def test_a_selection_keeps_its_entries_and_the_whole_agreement(made):
    own = changed("θυραν", "πυλην", "νυκτος ", "")
    apparatus = made(own, A=changed("θυραν", "πυλην", "εχαρη", "εκλαυσεν"), B=VERSES)
    for selection, lemmas in (
        (Selection(), ["θυραν", "νυκτος", "εχαρη"]),
        (Selection(singular=True), ["νυκτος"]),
        (Selection(kinds=["substitution"]), ["θυραν"]),
        (Selection(agree=["A"], differ=["B"]), ["θυραν"]),
        (Selection(agree=["B"]), []),
    ):
        assert [x.readings[0].text for x in apparatus.only(selection).entries] == lemmas
    table = rendered_apparatus("agreement", apparatus.only(selection), {}).decode("utf-8-sig")
    assert [*csv.reader(io.StringIO(table))][1:3] == [
        ["01", "A", "1", "3", "33.3"],
        ["01", "B", "1", "3", "33.3"],
    ]


def test_a_witness_that_cannot_serve_is_refused_with_the_cause(tmp_path):
    for name, content, cause in (
        ("luke.txt", f"42001001 {VERSES[0]}\n42001002 {VERSES[1]}", "a witness of Luke, which"),
        ("prose.txt", "ψαμμος ξανθη ζεφυρον δεχεται " * 9, "none of its text is in the edition"),
        ("english.txt", "Only English.", "none of its text|no letters"),
        ("broken.xml", "<TEI><text>", "not well-formed"),
        ("brace.txt", "41001001 εν {ταις", "brace without its fellow"),
        ("leaf.jpg", "", "a transcription or a project"),
        ("work.uncial", "nothing", "project"),
    ):
        (tmp_path / name).write_text(content, "utf-8")
        with pytest.raises(FileError, match=f"{name}: .*({cause})"):
            examiner().read(tmp_path / name)
    with pytest.raises(FileError, match="no such file"):
        witness_files([tmp_path / "gone.txt"])
    own = read_witness(path := mes_file(tmp_path), GREEK)
    with pytest.raises(FileError, match="its siglum, 01, is the manuscript's own"):
        of_pages(own, [examiner().read(path)])


def test_a_witness_of_the_editions_other_book_is_refused(tmp_path):
    books = [("Mark", VERSES[:4]), ("Luke", VERSES[4:])]
    text = "".join(f"{x} 1:{n}\t{y}\n" for x, own in books for n, y in enumerate(own, 1))
    both = Examiner(Collator(Edition([Text("gospels", text)], GREEK)))
    own = read_witness(mes_file(tmp_path, VERSES[:4]), GREEK)
    luke = both.read(mes_file(tmp_path, VERSES[4:], "A", book=42))
    with pytest.raises(FileError, match="a witness of Luke, and the manuscript is of Mark"):
        apparatus_of(both, own, [both.collator.collate(0, own.pages[0])], [luke])


@pytest.fixture
def nasty(made, tmp_path):
    own = changed("του θεου", "του", "λεγων", "x{λεγων} {λεγων αυτω}")
    apparatus = made(own, A=changed("του θεου", "θεου"), B=VERSES[2:])
    second, third = apparatus.witnesses[1:]
    manuscript = read_witness(tmp_path / "01.txt", GREEK)
    return of_pages(manuscript, [replace(second, siglum=NASTY), third])


def test_the_printed_apparatus_keeps_sigla_as_text(nasty):
    document = docx.Document(io.BytesIO(rendered_apparatus("docx", nasty, {})))
    printed = [x.text for x in document.paragraphs if x.style.name == "Apparatus"]
    assert [x.replace("\u00a0", " ") for x in printed] == [
        f"1:2 (lac. B) του ] 01 | om. {NASTY} • θεου ] {NASTY} | om. 01",
        f"1:3 λεγων ] 01* {NASTY} B | + αυτω 01C*",
    ]
    page = etree.HTML(rendered_apparatus("html", nasty, {}))
    assert ["".join(x.itertext()) for x in page.iterfind(".//p[@class='verse']")] == printed


@pytest.mark.slow
def test_the_apparatus_is_valid_tei_that_cites_only_listed_witnesses(nasty, shared):
    root = etree.fromstring(rendered_apparatus("tei", nasty, {}))
    schema("tei").assertValid(root)
    listed = [x.get("n") for x in root.iter("{*}witness")]
    for entry in root.iter("{*}app"):
        cited = [name for x in entry for name in x.get("wit", "").split()]
        assert sorted({*cited, "01C*"}) == sorted(listed) and len(cited) == len(set(cited))


def differences_of(collations):
    return [(x.edition, x.manuscript) for each in collations for x in each.differences]


@pytest.mark.parametrize(
    ("old", "own", "theirs"),
    [
        # The added words could be laid before either καί.
        ("πολιν και", "πολιν και κωμην και", "πολιν και κομην και"),
        ("ελαιον και σιτον", "σιτον και ελαιον", "σιτον και ελαιον και οινον"),
        ("απεκριθη λεγων", "ευθυς απεκριθη λεγων", "ευθυς λεγων"),
    ],
)
def test_a_reading_is_shared_however_it_is_aligned(made, old, own, theirs):
    apparatus = made(changed(old, own), A=changed(old, theirs), B=changed(old, own), C=VERSES)
    assert rows(apparatus) == [("A B", "C", "", False)]


def test_one_that_keeps_the_editions_word_does_not_share_its_substitute(made):
    apparatus = made(changed("θυραν", "πυλην"), A=changed("θυραν", "πυλην και την θυραν"))
    assert rows(apparatus) == [("", "A", "", True)]


def test_the_transcribers_words_stay_whole_at_a_columns_start(made):
    own = changed("εκαθισεν παρα το", "|εκαθισε ναρκων το", "ηκουσα τους", "ηκουσα κατασκηνουντας")
    words = [x for _, text in differences_of(made(own).collations) for x in text.split()]
    assert words == ["ΕΚΑΘΙϹΕ", "ΝΑΡΚΩΝ", "ΚΑΤΑϹΚΗΝΟΥΝΤΑϹ"]


@pytest.mark.parametrize("turn", ["|", "\\"])
def test_an_omission_between_columns_needs_no_witness(tmp_path, turn):
    manuscript = read_witness(mes_file(tmp_path, changed("παρα το τειχος ", turn)), GREEK)
    collations = [collator().collate(at, page) for at, page in enumerate(manuscript.pages)]
    for _ in range(2):
        collations = read_on(examiner(), manuscript, collations)
        assert differences_of(collations) == [("παρα το τειχος", "")]


def test_the_nu_of_the_shortest_verb_is_movable():
    assert collator().conventions.spelling("ΩϹΙ", "ΩϹΙΝ") == "movable letter"


def test_a_hebrew_siglum_does_not_reverse_those_after_it(made):
    apparatus = made(changed("θυραν", "πυλην"), **{"\u05d0": VERSES, "02": VERSES})
    assert "\u05d0\u200e 02" in rendered_apparatus("html", apparatus, {}).decode()
