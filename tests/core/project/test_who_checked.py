"""A check is signed by whoever is at work, and a signature never outlives what it vouched for."""

import pytest

from support.corrected_text import page_of, proposal, spot, with_accepted
from support.two_transcribers import project_of
from uncial.document.checks import with_checks_from
from uncial.document.page import Mark
from uncial.document.signatures import checkers_of, countersigned, signed
from uncial.errors import UncialError
from uncial.project import edits
from uncial.project.at_work import edit_as, set_at_work, who_is_at_work
from uncial.project.source import source_of
from uncial.project.store import Project


def first(page):
    return page.lines[0].letters[0]


def done(name, page, change, *more, **fields):
    return signed(page, change(page, [first(page).id], *more, **fields), name)


def test_each_signs_only_his_own_checks():
    page = done("Ada", page_of(" ΘΕΟϹ"), edits.confirm)
    page = done(
        "Ben", done("Ben", page, edits.toggle_mark, Mark.OVERLINE), edits.set_word_start, False
    )
    assert checkers_of(first(page)) == {"letters": ["Ada"], "marks": ["Ben"], "words": ["Ben"]}
    assert checkers_of(first(countersigned(page, [first(page).id], "Ben")))["letters"] == [
        "Ada",
        "Ben",
    ]
    assert checkers_of(first(done("Ben", page, edits.confirm, label="Ο")))["letters"] == ["Ben"]
    assert "letters" not in checkers_of(first(done("", page, edits.confirm, label="Ο")))
    assert not first(done("", page, edits.release)).signatures


def test_a_mark_keeps_its_signature_when_its_letter_is_read_again():
    marked = first(done("Ada", page_of(" ΘΕΟϹ"), edits.toggle_mark, Mark.OVERLINE))
    assert checkers_of(with_checks_from(marked, first(page_of("Ο")))) == {"marks": ["Ada"]}


def test_accepting_a_correction_signs_no_letter():
    page = page_of(" ΘΕΟϹ")
    assert not first(
        signed(page, with_accepted(page, proposal(spot(page, 0, 0, 1), "Τ")), "Ada")
    ).signatures


def test_whoever_signs_becomes_a_transcriber_until_that_is_undone(tmp_path):
    path = project_of(tmp_path / "a.uncial", page_of(" ΘΕΟϹ"), transcribers=["Ada"])
    with Project(path, writable=True) as project:
        edit_as("Ben", project, "Confirm", {1: done("", project.page(1), edits.confirm)}, {})
    with Project(path, writable=True) as project:
        assert checkers_of(first(project.page(1))) == {"letters": ["Ben"]}
        assert source_of(project).transcribers == ("Ada", "Ben")
        project.undo()
        assert source_of(project).transcribers == ("Ada",)


def test_the_name_is_one_line_of_a_sensible_length():
    assert who_is_at_work() == ""
    set_at_work(" Ἄννα\n<Κ> ")
    with pytest.raises(UncialError, match="at most 100"):
        set_at_work("x" * 101)
    assert who_is_at_work() == "Ἄννα <Κ>"
