from dataclasses import replace

import pytest

from support.projects import leaf_page, relabel
from uncial.document.folios import FoliosDiffer, Numbering
from uncial.errors import UncialError
from uncial.project.images import ImageLink
from uncial.project.source import NUMBER_FOLIOS, numbered_rows
from uncial.workflows.imported_page import ImportedPage, store


@pytest.mark.parametrize(
    ("first", "leaves", "expected"),
    [
        ("1r", None, "1r|1v|2r|2v"),
        (" f. 9v ", None, "f. 9v|f. 10r|f. 10v|f. 11r"),
        ("009 V", None, "009 V|010 R|010 V|011 R"),
        ("p. 99", None, "p. 99|p. 100|p. 101|p. 102"),
        ("76-7v", 8, "76-7v|76-8r|76-8v|77-1r"),
        ("Q76-f6v", 6, "Q76-f6v|Q77-f1r|Q77-f1v|Q77-f2r"),
        ("Q76-f6r", None, "Q76-f6r|Q76-f6v"),
    ],
)
def test_folios_go_on_in_the_form_of_the_first(first, leaves, expected):
    assert Numbering(first, leaves).folios(expected.count("|") + 1) == expected.split("|")


@pytest.mark.parametrize(
    ("first", "leaves", "cause"),
    [
        ("Q76-f6v", None, "how many leaves"),
        ("Q76-f9r", 8, "not in a quire of 8"),
        ("1r", 8, "names no quire"),
        *((x, None, "cannot be numbered on") for x in ("", "iv", "12a", "76-6", "1r-2v-3r")),
    ],
)
def test_nothing_is_guessed(first, leaves, cause):
    with pytest.raises(UncialError, match=cause):
        Numbering(first, leaves).folios(2)


def number(project, ids, first, replaces=False):
    project.edit(NUMBER_FOLIOS, {}, numbered_rows(project, ids, Numbering(first, None, replaces)))


def folios_in(project):
    """The list of pages and the pages themselves must agree."""
    entries = project.entries()
    assert all(project.page(x.id).citation == x.folio for x in entries if x.is_read)
    return [entry.folio for entry in entries]


@pytest.fixture
def book(project):
    for name in "cover", "unread":
        project.add_page(name, ImageLink.awaiting(f"{name}.jpg"))
    return project


def test_pages_read_or_not_are_numbered_in_one_step_which_outlasts_their_reading(book):
    number(book, [1, 3], "7v")
    assert folios_in(book) == ["7v", "", "8r"]
    # Both readings began before the numbering.
    book.store_reading(3, leaf_page())
    book.store_reading(1, leaf_page())
    relabel(book)
    book.undo()
    assert folios_in(book) == ["7v", "", "8r"]
    numbered = book.page(1)
    book.undo()
    book.store_reading(1, numbered)
    assert folios_in(book) == ["", "", ""]
    book.redo()
    assert folios_in(book) == ["7v", "", "8r"]


def test_folios_that_differ_give_way_only_by_leave(book):
    book.edit("Cite", {1: replace(book.page(1), citation="3r")})
    with pytest.raises(FoliosDiffer, match="leaf is 3r, not 1r"):
        number(book, [1, 2, 3], "1r")
    number(book, [1, 2], "3r")
    number(book, [2, 3], "1r", replaces=True)
    assert folios_in(book) == ["3r", "1r", "1v"]
    book.undo()
    assert folios_in(book) == ["3r", "3v", ""]


def test_an_import_into_a_numbered_page_says_that_its_own_folio_differs(book):
    number(book, [3], "8r")
    stored = store(book, ImportedPage("unread", page=replace(leaf_page(), citation="9r"), entry=3))
    assert (folios_in(book)[2], "8r, where the import has 9r" in stored.notes[0]) == ("8r", True)
