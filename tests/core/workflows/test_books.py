"""One transcription of many pages, and photographs with any names."""

import shutil

import numpy as np
import pytest

import uncial
from support import leaves
from support.exchange import Imported
from support.projects import leaf_page
from support.shared import SHARED, errors_in, photograph
from uncial.alignment.finding import PageFinder
from uncial.alignment.laying import Misfit
from uncial.document.alphabet import load_alphabet
from uncial.document.page import RegionKind
from uncial.document.text import written
from uncial.document.verses import passage_of
from uncial.formats.text import page_text
from uncial.imaging.loader import Source, load_for_reading
from uncial.reading.first_reading import read_new_page
from uncial.workflows.inputs import expand
from uncial.workflows.pasting import paste
from uncial.workflows.training_set import gather

GREEK = load_alphabet()
LINES = list(leaves.leaf_lines())
OTHER = [line[::-1] for line in LINES]


def book(path, pages):
    def page(number, lines):
        margin = '<seg type="margin" subtype="lineleft"><num>ψξ</num></seg>'
        text = "".join(f"<lb/>{margin * (at == 3)}{line}" for at, line in enumerate(lines))
        return f'<pb n="{number}"/><ab n="B04K1V{number}">{text}</ab>'

    body = "".join(page(number, lines) for number, lines in enumerate(pages, 1))
    path.write_text(f"<TEI><text><body>{body}</body></text></TEI>", "utf-8")
    return path


def has_the_text(page):
    return leaves.letters_of(page) == LINES and all(x.glyphs[0].teaches for x in page.main_lines)


def test_the_ink_counts_for_more_than_a_name(tmp_path):
    leaves.save(leaves.leaf(), tmp_path / "in" / "book-1.png")
    leaves.save(np.full((300, 200), 230, np.uint8), tmp_path / "in" / "book-2.png")
    result = Imported(
        tmp_path, book(tmp_path / "book.xml", [OTHER, LINES, OTHER[:5]]), tmp_path / "in"
    )
    page = result.pages[1]
    assert not result.failures and has_the_text(page)
    assert [(x.citation, x.is_text_only) for x in result.pages[:3]] == [
        ("1", True),
        ("2", False),
        ("3", True),
    ]
    assert (passage_of(page), len(result.pages)) == ("John 1:2", 4)
    (note,) = (x.lines[0] for x in page.asides if x.kind == RegionKind.MARGIN)
    assert written(note.glyphs) == "ΨΞ" and not note.glyphs[0].teaches
    assert abs(note.path[0][1] - page.main_lines[3].path[0][1]) < 5
    assert result.notes[-2:] == [
        f"{tmp_path / 'book.xml'}: no image shows 2 of its pages: 1, 3.",
        "No text was found for 1 image: book-2.png.",
    ]


@pytest.mark.parametrize("step", [1, -1])
def test_the_text_or_the_images_may_come_first(tmp_path, leaf_file, step):
    for path in [book(tmp_path / "book.xml", [OTHER, LINES]), leaf_file][::step]:
        result = Imported(tmp_path, path)
    assert sorted(map(has_the_text, result.pages)) == [False, True]
    assert len(Imported(tmp_path, tmp_path / "book.xml").pages) == 2


def test_an_image_of_parts_of_two_pages_loses_none_of_their_lines(tmp_path, leaf_file):
    pages = [OTHER[:4] + LINES[:6], LINES[6:] + OTHER[4:]]
    laid, *rests = Imported(tmp_path, book(tmp_path / "book.xml", pages), leaf_file).pages
    assert has_the_text(laid) and (laid.citation, passage_of(laid)) == ("1–2", "John 1:1–1:2")
    assert [leaves.letters_of(page) for page in rests] == [OTHER[:4], OTHER[4:]]
    assert [passage_of(page) for page in rests] == ["John 1:1", "John 1:2"]


def test_the_same_text_in_other_lines_is_another_manuscript():
    text = "".join(LINES)
    for width in 11, 17, 30:
        other = [text[at : at + width] for at in range(0, len(text), width)]
        assert PageFinder([OTHER, other]).find([LINES]) is None
    assert PageFinder([OTHER, [text]]).find([LINES]).is_running


def test_an_edition_in_the_folder_is_not_taken_for_the_pages_text(tmp_path):
    image = leaves.save(leaves.leaf(), tmp_path / "in" / "leaf.png")
    image.with_name("John.txt").write_text(f"1:1 {''.join(LINES)}", "utf-8")
    result = Imported(tmp_path, image.parent)
    assert result.pages == [None] and "John.txt: passed over" in result.notes[0]
    assert not gather(expand([image]), GREEK, leaves.starter()).labelled_lines


def test_a_book_trains_and_is_pasted(tmp_path, leaf_file):
    path = book(tmp_path / "book.xml", [OTHER, LINES])
    assert "leaf" in uncial.train([leaf_file, path], base=leaves.starter()).provenance["pages"]
    _, reader = leaves.read_pixels(leaves.leaf(), leaves.starter())
    page, lines = leaf_page(), leaf_page().main_lines
    for text in path, path.read_text("utf-8"):
        laid, notes = paste(page, lines, text, reader, GREEK, leaves.starter())
        assert has_the_text(laid) and notes[0] == "this page is 2 of the text"
    with pytest.raises(Misfit, match="None of the text's 2 pages"):
        paste(page, lines, book(path, [OTHER, OTHER]), reader, GREEK, leaves.starter())


@pytest.mark.slow
def test_mark_in_mes_and_a_folder_of_photographs(shared, tmp_path):
    (folder := tmp_path / "photos").mkdir()
    for name, new in ("2john-detail", "a.jpg"), ("mark-08", "b.jpg"):
        shutil.copy(photograph(name), folder / new)
    shutil.copy(shared / "scholars-files" / "cntr-sinaiticus-mark.txt", folder)
    result = Imported(tmp_path, folder)
    page = result.pages[9]
    assert (page.name, passage_of(page), errors_in("mark-08", page_text(page))[0]) == (
        "b",
        "Mark 8:11–8:26",
        0,
    )
    assert len(page.main_lines) + len(result.pages[10].main_lines) == 192
    assert "no image shows 21 of its pages" in result.notes[-2] and "a.jpg" in result.notes[-1]


def test_mes_and_leiden_text_are_laid_on_the_page(shared):
    grey, model = load_for_reading(Source(photograph("mark-08"))), leaves.starter()
    page, reader = read_new_page(grey, "page", GREEK, model, 0.3)
    for name, left_out in ("06-mes.txt", "text lines 1"), ("08-leiden.txt", "vac"):
        laid, notes = paste(
            page, page.columns[0].lines, SHARED / "cases" / name, reader, GREEK, model
        )
        # A text that has no diaeresis leaves the model's.
        lines = page_text(laid).replace("\u0308", "").replace("Ϊ", "Ι").splitlines()
        assert [lines[at] for at in (0, 1, 2, 5, 12)] == [
            *("ΖΗΤΟΥΝΤΕϹ ΠΑΡ ΑΥ", "ΤΟΥ ϹΗΜΙΟΝ ΙΔΙΝ ΑΠΟ", "ΤΟΥ ΟΥΡΑΝΟΥ ΠΙΡΑΖΟ¯"),
            *("Π̅Ν̅Ι̅ ΑΥΤΟΥ ΛΕΓΕΙ ΤΙ Η", "ΕΙϹ ΤΟ ΠΕΡΑΝ"),
        ]
        assert notes[0].endswith(left_out)


def test_of_two_pages_beside_an_image_the_one_that_fits_is_learned(shared, tmp_path):
    shutil.copy(photograph("mark-08"), tmp_path / "in.jpg")
    shutil.copy(SHARED / "cases" / "21-two-pages.xml", tmp_path / "in.xml")
    gathered = gather(expand([tmp_path / "in.jpg"]), GREEK, leaves.starter())
    assert (len(gathered.labelled_lines), gathered.failures) == (33, [])
    assert "".join(gathered.labelled_lines[0].labels) == "ΖΗΤΟΥΝΤΕϹΠΑΡΑΥ"


def test_a_detail_that_comes_later_names_its_page_and_the_rest_alike(tmp_path, leaf_file):
    path = book(tmp_path / "book.xml", [LINES + OTHER, OTHER[:5]])
    for name in "once", "turn":
        (tmp_path / name).mkdir()
    at_once = Imported(tmp_path / "once", path, leaf_file)
    Imported(tmp_path / "turn", path)
    in_turn = Imported(tmp_path / "turn", leaf_file)
    for result in at_once, in_turn:
        assert sorted(x.title for x in result.entries) == ["1", "1, rest", "2"]
        assert "book-1 rest" in [x.name for x in result.entries]
        assert result.notes[0] == f"{leaf_file}: it shows 1 (John 1:1)."
        assert result.notes[-1].endswith("no image shows 1 of its pages: 2.")
