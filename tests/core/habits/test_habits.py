import csv
import io
import json
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from lxml import html

from support.corrected_text import ALPHABET, page_of, proposal, spot, with_accepted
from support.xml_counts import counts_in
from uncial.collation.conventions import Conventions
from uncial.collation.edition import Text
from uncial.document.alphabet import load_alphabet
from uncial.document.correction_json import as_plain, from_plain
from uncial.document.corrections import records_on
from uncial.document.page import Origin
from uncial.habits.correctors import kind_of_change
from uncial.habits.counter import HabitCounter
from uncial.habits.differences import BACK, FORWARD, leap_in
from uncial.habits.instances import Habit, Standing
from uncial.habits.nomina_sacra import name_of
from uncial.habits.run import examine_pages, rendered
from uncial.habits.tally import Grouping, Tally
from uncial.workflows.collection import PageCollection

JOHN = """\
1:1 εν αρχη ην ο λογος και ο λογος ην προς τον θεον και θεος ην ο λογος
1:2 ουτος ην εν αρχη προς τον θεον
1:3 παντα δι αυτου εγενετο και χωρις αυτου εγενετο ουδε εν ο γεγονεν
1:4 εν αυτω ζωη ην και η ζωη ην το φως των ανθρωπων
1:5 και το φως εν τη σκοτια φαινει και η σκοτια αυτο ου κατελαβεν
1:6 εγενετο ανθρωπος απεσταλμενος παρα θεου ονομα αυτω ιωαννης
1:7 ουτος ηλθεν εις μαρτυριαν ινα μαρτυρηση περι του φωτος ινα παντες πιστευσωσιν δι αυτου
"""
WORDS = " ".join(line.partition(" ")[2] for line in JOHN.splitlines())


@cache
def counter(has_edition=True):
    return HabitCounter([Text("John", JOHN)] * has_edition, ALPHABET, None)


def tally_of(path, own=None):
    own = own or counter()
    return Tally(
        [x.habits for _, x in examine_pages(PageCollection([path], with_texts=True), own)],
        own.basis,
    )


@pytest.fixture
def copied(tmp_path):
    """The tally of a copy of the edition, with each first text changed to the second."""

    def copied(*changes):
        text = WORDS
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        words = text.split()
        lines = (" ".join(words[at : at + 4]) for at in range(0, len(words), 4))
        (tmp_path / "copy.txt").write_text("\n".join(lines), "utf-8")
        return tally_of(tmp_path / "copy.txt")

    return copied


def kinds(tally, habit, doubtful=False):
    own = tally.whole.count(habit).instances
    return Counter(x.kind for x in own if (x.standing == Standing.DOUBTFUL) == doubtful)


def tei(path, body):
    path.write_text(f"<TEI><text><body>{body}</body></text></TEI>", "utf-8")
    return path


def words(text):
    return "".join(f"<w>{x}</w> " for x in text.split())


def app(first, *readings):
    others = (f'<rdg type="corr" hand="{hand}">{words(x)}</rdg>' for hand, x in readings)
    return f'<app><rdg type="orig" hand="firsthand">{words(first)}</rdg>{"".join(others)}</app>'


def test_itacisms_have_a_kind_and_a_direction_and_are_no_omissions(copied):
    tally = copied(("φαινει", "φενι"), ("χωρις", "χωρεις"), ("κατελαβεν", "κατελαβε"))
    assert kinds(tally, Habit.ITACISMS) == {
        ("ΕΙ and Ι", "Ι for ΕΙ"): 1,
        ("ΕΙ and Ι", "ΕΙ for Ι"): 1,
        ("ΑΙ and Ε", "Ε for ΑΙ"): 1,
    }
    assert kinds(tally, Habit.SPELLINGS) == {("movable letter",): 1}
    assert not kinds(tally, Habit.OMISSIONS) + kinds(tally, Habit.ADDITIONS)
    count = tally.whole.count(Habit.ITACISMS)
    assert count.rates == (3000 / len(WORDS.split()),) * 2
    assert [x.reference for x in count.instances] == ["John 1:3", "John 1:5", "John 1:5"]


def test_a_leap_is_an_omission_too_but_not_every_omission_is_a_leap(copied):
    tally = copied(
        ("και χωρις αυτου εγενετο ", ""), ("ονομα ", ""), ("φαινει", "φαινει φαινει"),
        ("ουτος ηλθεν", "ουτος γαρ ηλθεν"),
    )  # fmt: skip
    assert kinds(tally, Habit.OMISSIONS) == {("four words or more",): 1, ("one word",): 1}
    assert kinds(tally, Habit.ADDITIONS) == {("one word",): 2}
    assert kinds(tally, Habit.LEAPS) == {(FORWARD,): 1, (BACK,): 1}


@pytest.mark.parametrize(
    ("before", "lacking", "after", "written", "leap"),
    [
        ("xxABC", "yyABC", "zz", "", (FORWARD, "ABC")),
        ("xx", "ABCyy", "ABCzz", "", (FORWARD, "ABC")),
        ("xxA", "BCyyA", "BCzz", "", (FORWARD, "ABC")),
        ("xx", "pABCyyABCq", "zz", "pABCq", (FORWARD, "ABC")),
        ("xxAB", "yyAB", "zz", "", None),
        ("xxABC", "yyABC", "zz", "w", None),
        ("xx", "pABCq", "zz", "pABCABCq", (BACK, "ABC")),
        ("xxABC", "", "zz", "yyABC", None),
    ],
)
def test_leaps(before, lacking, after, written, leap):
    span = range(len(before), len(before + lacking))
    assert leap_in(before + lacking + after, span, written) == leap


@pytest.mark.parametrize("lost", ["[…]", "[και χωρις αυτου εγενετο]", "[και χωρεις]", "και […]"])
def test_a_lacuna_is_no_omission_and_a_supplement_no_habit(copied, lost):
    tally = copied(("και χωρις αυτου εγενετο", lost), ("παρα θεου", "παρα [θεου]"))
    assert tally.whole.collated_words
    assert not any(tally.whole.count(x).instances for x in Habit if x.needs_edition)
    assert kinds(tally, Habit.IN_FULL)[("θεός",)] == 3


def test_a_word_that_may_have_moved_into_a_lacuna_is_doubtful(copied):
    tally = copied(("ανθρωπος απεσταλμενος παρα", "απεσταλμενος [ανθρωπος] παρα"))
    assert not kinds(tally, Habit.OMISSIONS)


def test_nomina_sacra_contracted_in_full_and_bare(copied):
    tally = copied(("θεον", "θ̅ν̅"), ("θεος", "θ̅ς̅"), ("θεου", "θυ"), ("ανθρωπων", "α̅ν̅ω̅ν̅"))
    assert kinds(tally, Habit.CONTRACTED) == {("θεός",): 2, ("ἄνθρωπος",): 1}
    assert kinds(tally, Habit.CONTRACTED, doubtful=True) == {("θεός",): 1}
    assert kinds(tally, Habit.IN_FULL) == {("θεός",): 1, ("ἄνθρωπος",): 1}
    assert not kinds(tally, Habit.OMISSIONS)
    names = [*map(name_of, ["ΙΗΛ", "ΙΛΗΜ", "ΙΗΝ", "ΠΡϹ", "ΠΝϹ", "ϹΡϹ", "ΕϹΤΡΩΘΗ"])]
    assert names == ["Ἰσραήλ", "Ἰερουσαλήμ", "Ἰησοῦς", "πατήρ", "πνεῦμα", "σωτήρ", "σταυρός"]


def test_checked_and_unchecked_readings_are_counted_apart():
    page = page_of(" ΘΕΟϹ ΚΑΙ| ΘΕΟΥ ΚΑΙ| ΘΕΩ ΚΑΙ")
    origins = {0: Origin.CONFIRMED, 1: Origin.ALIGNED}
    lines = [(line, origins[at]) for at, line in enumerate(page.main_lines[:2])]
    page = page.with_glyphs({x.id: tuple(replace(g, origin=y) for g in x.glyphs) for x, y in lines})
    found = counter(False).examine(0, page).habits
    whole = Tally([found], counter(False).basis).whole.count(Habit.IN_FULL)
    assert (whole.numbers, whole.words) == ({Standing.CHECKED: 1, Standing.UNCHECKED: 2}, 6)
    checked = Tally([found.by_hand_only()], counter(False).basis).whole.count(Habit.IN_FULL)
    assert (checked.total, checked.words) == (1, 2)


def test_an_accepted_correction_is_checked_though_its_letters_are_not():
    page = page_of(" ΚΑΙ ΕΧΙϹ ΖΩΗΝ")
    page = with_accepted(page, proposal(spot(page, 0, 5), "Ε", hand="ca"))
    (found,) = counter(False).examine(0, page).habits.instances
    assert (found.kind, found.standing) == (("ca", "spelling"), Standing.CHECKED)
    assert found.reading == "ΕΧΙϹ → ΕΧΕΙϹ"


@pytest.mark.parametrize(
    ("before", "after", "kind"),
    [
        ("Ο ΛΟΓΟϹ", "Ο ΔΕ ΛΟΓΟϹ", "words added"),
        ("Ο ΔΕ ΛΟΓΟϹ", "Ο ΛΟΓΟϹ", "words deleted"),
        ("ΛΟΓΟϹ", "ΛΟΓΟΙϹ", "letters added"),
        ("ΕΑΥΤΟΥ", "ΑΥΤΟΥ", "letters deleted"),
        ("ΔΕ Ο", "Ο ΔΕ", "transposition"),
        ("ΔΕ", "ΓΑΡ", "substitution"),
        ("ΔΕ", "ΔΕ", "no letter changed"),
    ],
)
def test_kinds_of_correction(before, after, kind):
    assert kind_of_change(before.split(), after.split(), Conventions(ALPHABET)) == kind


def test_each_reading_of_a_file_is_one_correction(tmp_path):
    """Though two may be neighbours, and one may change words far apart, or run over a page."""
    over_a_page = app("ονομα αυτω", ("ca", "")).replace(
        "<w>αυτω", '<pb n="1v" hand="D"/><lb/><w>αυτω'
    )
    body = (
        f'<pb n="1r" hand="A"/><lb/>{words("εν αρχη")}{app("ην", ("ca", "η"))}'
        f"{app('ο', ('ca', 'το'), ('ca', 'ο'), ('S1', ''))}{app('', ('S1', 'δε'))}{words('λογος')}"
        f"{app('και προς τον λογον ην', ('ca', 'ην προς τον λογον και'))}{words('παρα')}"
        f"{over_a_page}{words('ιωαννης')}"
    )
    path = tei(tmp_path / "codex.xml", body)
    tally = tally_of(path, counter(False))
    hands = {x.title: x.total for x in tally.whole.count(Habit.CORRECTIONS).parts}
    assert hands == counts_in(path)[1] == {"ca": 5, "S1": 2}
    assert kinds(tally, Habit.CORRECTIONS)["ca", "transposition"] == 1
    first, _ = (x.page for x in PageCollection([path], with_texts=True).pages())
    parts = [x.part for record in records_on(first) for x in record.held]
    assert [from_plain(json.loads(json.dumps(as_plain(x)))) for x in parts] == parts


@pytest.fixture
def two_books(tmp_path):
    sacred = '<w><abbr type="nomSac">θς</abbr></w>'
    body = (
        f'<pb n="1r" localfol="1" scribeid="=A&lt;b>"/><lb/>'
        f'<ab n="B04K21V25">{sacred}{words("αμην")}</ab>'
        f'<ab n="B05K1V1">{sacred}{words("τον")}'
        f'<pb n="1v" localfol="1" scribeid="D"/><lb/>{words("μεν πρωτον λογον")}{sacred}</ab>'
    )
    return tally_of(tei(tmp_path / "codex.xml", body), counter(False))


def test_groups_have_their_own_words(two_books):
    def rates(by):
        return {x.title: x.count(Habit.CONTRACTED).rates[0] for x in two_books.groups(by)}

    assert rates(Grouping.BOOK) == {"John": 500, "Acts": 2000 / 6}
    assert rates(Grouping.SCRIBE) == {"=A<b>": 500, "D": 250}
    assert [*rates(Grouping.PAGE).values()] == [500, 250]


def test_every_format_has_the_counts_and_says_what_is_not_counted(two_books):
    def written(kind, lists=False):
        return rendered(kind, two_books, Grouping.SCRIBE, "<i>", {}, lists).decode("utf-8-sig")

    assert "Not counted without an edition: itacisms" in written("text")
    assert "John 21:25" in written("text", lists=True)
    data = json.loads(written("json"))
    assert data["not_counted"]["omissions"] == "needs an edition"
    (own,) = (x for x in data["counts"] if (x["group"], x["kind"]) == ("D", "θεός"))
    assert [data["instances"][at]["reference"] for at in own["instances"]] == ["Acts 1:1"]
    rows = [x for x in csv.DictReader(io.StringIO(written("csv"))) if x["kind"]]
    assert [(x["group"], x["imported"]) for x in rows] == [
        ("all pages", "3"),
        ("'=A<b>", "2"),
        ("D", "1"),
    ]
    page = html.fromstring(written("html"))
    assert not page.xpath("//b | //i") and page.xpath("//main//img")
    places = [x.text_content() for x in page.xpath("//aside//tr")]
    (link,) = page.xpath("//a[@title='Nomina sacra, contracted: θεός, D, imported']")
    assert link.text == "1" and "Acts 1:1" in places[int(link.get("data-rows"))]


def test_a_count_that_could_not_be_made_is_not_a_zero(tmp_path):
    (tmp_path / "other.txt").write_text("μηνιν αειδε θεα πηληιαδεω αχιληος\n" * 3, "utf-8")
    assert (
        tally_of(tmp_path / "other.txt").need_of(Habit.OMISSIONS) == "an edition that has the text"
    )
    latin = HabitCounter([], load_alphabet("latin"), None)
    assert Tally([], latin.basis).need_of(Habit.CONTRACTED) == "a Greek text"


@pytest.mark.slow
def test_sinaiticus_has_the_counts_of_its_xml(shared):
    path = shared / "scholars-files" / "sinaiticus-paul-v191.xml"
    whole, (sacred, hands) = tally_of(path, counter(False)).whole, counts_in(path)
    assert whole.count(Habit.CONTRACTED).total == sacred
    assert {x.title: x.total for x in whole.count(Habit.CORRECTIONS).parts} == hands
