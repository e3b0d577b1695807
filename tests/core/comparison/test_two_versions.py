"""Every difference between two versions of a leaf is found, and nothing else."""

import zipfile
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from support.corrected_text import page_of, proposal, spot, with_accepted
from support.two_transcribers import (
    checked,
    compared,
    found_in,
    planted,
    project_of,
    read_apart,
    read_leaf,
)
from uncial.comparison import run
from uncial.comparison.settling import taken
from uncial.document import geometry
from uncial.document.alphabet import load_alphabet
from uncial.document.page import Orientation, Region, RegionKind
from uncial.document.text import written
from uncial.errors import FileError
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions, export_pages_of_project

WAYS = {
    "a copy": lambda page, _: page,
    "read apart": read_apart,
    "turned": lambda page, _: geometry.reoriented(page, Orientation(2)),
    "on a larger image": lambda page, _: geometry.rescaled(page, (2 * page.width, 2 * page.height)),
    "a text": lambda page, _: replace(page, is_text_only=True),
}


def fifty(seed):
    page = checked(read_leaf(random := Random(seed)))
    return *planted(page, page, random), random


def exported(path, name, target):
    options = ExportOptions(name)
    with Project(path) as project:
        pages = [project.page(entry.id) for entry in project.entries()]
    options.write(export_pages_of_project(path, pages, options), target)
    return target


def listed(first, second):
    return [(x.page, x.kind, x.a, x.b) for x in run.compare(first, second).items]


def as_text(path, *pages):
    path.write_text("\n".join(written(x.glyphs) for page in pages for x in page.lines), "utf-8")
    return path


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("seed", range(2))
def test_fifty_planted_differences_are_found_and_no_others(seed, way):
    own, other, expected, random = fifty(seed)
    assert expected.total() == 50 and len({kind for *_, kind in expected}) == 4
    assert found_in(own, WAYS[way](other, random)) == expected


@pytest.mark.parametrize(("name", "suffix"), [("page", "xml"), ("igntp", "xml"), ("tei", "xml")])
def test_and_between_a_project_and_a_colleagues_export(tmp_path, name, suffix):
    own, other, expected, _ = fifty(7)
    file = exported(project_of(tmp_path / "b.uncial", other), name, tmp_path / f"b.{suffix}")
    items = run.compare(project_of(tmp_path / "a.uncial", own), file).items
    assert Counter((x.column, x.line, x.kind) for x in items) == expected


@pytest.mark.parametrize("way", ["read apart", "a text"])
def test_taking_a_reading_ends_that_difference_and_makes_no_other(way):
    own, other, _, random = fifty(4)
    both = compared(own, other := WAYS[way](other, random))
    for left in reversed(range(50)):
        both = compared(taken(both, [random.choice(both.differences)], True), other)
        assert len(both.differences) == left


@pytest.mark.parametrize("is_text", [False, True])
@pytest.mark.parametrize(
    ("own", "other", "found"),
    [
        (" ΚΑΙ ΟΘΕΟϹ", " ΚΑΙ ΘΕΟϹ", [(1, "Ο", "")]),
        (" ΤΟΝ ΑΛΛΟΝ", " ΤΟΝ ΑΛΟΝ", [(1, "Λ", "")]),
        (" ΑΥΤΟΝ ΕΙΠΕΝ", " ΑΥΤΟΝ ΙΕΠΕΝ", [(1, "ΕΙ", "ΙΕ")]),
        (" ΚΑΙ ΤΟΥ| ΥΙΟΥ ΜΟΥ", " ΚΑΙ ΤΟΥ|ΙΟΥ ΜΟΥ", [(2, "Υ", "")]),
        (" ΚΑΙ ΕΙΠΕΝ| ΚΑΙ ΗΛΘΕΝ| ΚΑΙ ΕΙΔΕΝ", " ΚΑΙ ΕΙΠΕΝ|| ΚΑΙ ΕΙΔΕΝ", [(2, "ΚΑΙ ΗΛΘΕΝ", "")]),
    ],
)  # fmt: skip
def test_one_slip_is_one_difference_on_its_own_line(own, other, found, is_text):
    both = compared(page_of(own), replace(page_of(other), is_text_only=is_text))
    assert [(both.place(x)[1], x.a, x.b) for x in both.differences] == found


def test_corrections_differ_by_their_hand_their_place_or_their_words_but_not_by_their_form():
    page = page_of(" ΚΑΙ ΙΔΕΝ ΤΟΝ ΘΕΟΝ")

    def corrected(start, stop, reading, hand="ca"):
        return with_accepted(page, proposal(spot(page, 0, start, stop), reading, hand=hand))

    own = corrected(4, 4, "Ε")
    assert not compared(own, corrected(4, 5, "ΕΔ")).differences
    for other in corrected(4, 4, "Ε", "cb1"), corrected(5, 5, "Α"), corrected(4, 4, " Ε "), page:
        (difference,) = compared(own, other).differences
        assert difference.kind == "correction" and difference.a != difference.b


def test_a_title_counts_once_somebody_has_checked_it():
    def titled(text):
        page = page_of(f" ΕΝ ΑΡΧΗ ΗΝ‖{text}")
        return replace(
            page, regions=(page.regions[0], Region(RegionKind.TITLE, page.regions[1].lines))
        )

    own, other = titled(" ΚΑΤΑ ΙΩΑΝΝΗΝ"), titled(" ΚΑΤΑ ΙΩΑΝΝΕΝ")
    assert not found_in(own, other)
    assert found_in(checked(own), other) == {(0, 1, "letter"): 1}
    assert found_in(page_of(" ΕΝ ΑΡΧΗ ΗΝ"), checked(other)) == {(0, 1, "letter"): 1}


def test_a_word_break_that_one_has_said_is_compared_with_the_others_proposal(tmp_path):
    read = page_of("ΚΑΙΕΙΠΕΝΑΥΤΟΙϹ|ΠΡΟϹΤΟΝΘΕΟΝ").with_lines(lambda x: replace(x, is_divided=False))
    (tmp_path / "b.txt").write_text("και ειπεν αυτοις\nπρος τον θε ον", "utf-8")
    assert listed(project_of(tmp_path / "a.uncial", read), tmp_path / "b.txt") == [
        ("leaf", "word", "ΘΕΟΝ", "ΘΕ ΟΝ")
    ]


def test_a_point_is_the_same_as_a_glyph_and_in_a_text(tmp_path):
    own = project_of(tmp_path / "a.uncial", checked(page_of(" ΚΑΙ ΕΙΠΕΝ· ΑΥΤΟΙϹ ΑΜΗΝ· ΛΕΓΩ")))
    (file := tmp_path / "b.txt").write_text("και ειπεν· αυτοις· αμην λεγω", "utf-8")
    assert [x[2:] for x in listed(own, file)] == [("Ϲ", "Ϲ·"), ("·", "")]
    file.write_text("και ειπεν αυτοις αμην λεγω", "utf-8")
    listing = run.compare(own, file)
    assert not listing.items and "sign" in listing.notes[0]


@pytest.fixture
def pages():
    return [replace(read_leaf(Random(at), 12), name=f"p{at}") for at in range(4)]


def test_pages_are_matched_by_image_or_text_and_never_by_name_alone(tmp_path, pages):
    own = project_of(tmp_path / "a.uncial", *pages[:3])
    theirs = [
        replace(pages[3], name="p0"),
        replace(pages[1], name="x"),
        replace(pages[2], name="y"),
    ]
    other = project_of(tmp_path / "b.uncial", *theirs, images=["other", "p1", "photograph"])
    assert listed(own, other) == [("p0", "page", "a page", ""), ("p0", "page", "", "a page")]


def test_a_page_that_one_has_not_read_is_named(tmp_path, pages):
    with (
        Project.create(tmp_path / "b.uncial") as other,
        Project(project_of(tmp_path / "a.uncial", pages[0])) as own,
    ):
        other.add_page("p0", own.image(1))
    assert listed(own.path, other.path) == [("p0", "page", "a page", "a page, not yet read")]


def test_a_text_with_no_page_breaks_is_shared_out_and_its_rest_is_named(tmp_path, pages):
    own, text = project_of(tmp_path / "a.uncial", *pages[:3]), as_text(tmp_path / "b.txt", *pages)
    rest = f"{len([*pages[3].glyphs()])} more letters"
    assert [x for x in listed(own, text) if x[1] != "word"] == [("b", "page", "", rest)]
    text = as_text(text, *pages[:3])
    assert {x[1] for x in listed(text, own)} <= {"word"}


def test_a_folder_or_a_zip_of_pages_is_one_version(tmp_path, pages):
    own, folder = project_of(tmp_path / "a.uncial", *pages[:2]), tmp_path / "theirs"
    folder.mkdir()
    with zipfile.ZipFile(tmp_path / "theirs.zip", "w") as archive:
        for page in pages[1:3]:
            archive.write(as_text(folder / f"{page.name}.txt", page), f"{page.name}.txt")
    for other in folder, tmp_path / "theirs.zip":
        assert [x[:2] for x in listed(own, other) if x[1] != "word"] == [
            ("p0", "page"),
            ("p2", "page"),
        ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("missing.uncial", None, "no such file"),
        ("missing.xml", None, "no such file"),
        ("empty.txt", b"", "empty"),
        ("leaf.jpg", b"\xff\xd8", "neither a project nor a transcription"),
        ("torn.uncial", b"SQLite format 3\0" + bytes(200), "project"),
        ("latin.txt", b"in principio erat verbum", "alphabet"),
        ("other.xml", b"<mets/>", "<mets>"),
        ("cut.xml", b"<TEI><text>", "XML"),
    ],
)
def test_bad_input_is_refused_with_its_file_and_cause(tmp_path, pages, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError) as refusal:
        run.compare(project_of(tmp_path / "a.uncial", pages[0]), tmp_path / name)
    assert refusal.value.path == str(tmp_path / name) and cause in refusal.value.cause


def test_a_project_in_another_alphabet_is_refused(tmp_path, pages):
    with Project.create(tmp_path / "b.uncial") as other:
        Choices(load_alphabet("hebrew")).save(other)
    with pytest.raises(FileError, match=r"b\.uncial: its alphabet is hebrew"):
        run.compare(project_of(tmp_path / "a.uncial", pages[0]), other.path)
