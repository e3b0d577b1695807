"""A colleague's project, or the other version of a sync conflict, is merged with nothing lost."""

import shutil
from dataclasses import replace
from random import Random

import pytest

from support.corrected_text import ALPHABET, decide, page_of, proposal, spot, with_accepted
from support.two_transcribers import (
    PLANTS,
    checked,
    compared,
    project_of,
    read_apart,
    read_leaf,
)
from uncial.comparison import merging, run, storage
from uncial.comparison.difference import Topic
from uncial.comparison.report import table_of_checkers
from uncial.comparison.settling import can_be_taken
from uncial.comparison.sides import said_start
from uncial.comparison.versions import opened
from uncial.corrections.alteration import Status
from uncial.corrections.storage import decisions
from uncial.document.page import WORD_MARKS, Mark
from uncial.document.signatures import signatures_of, signed
from uncial.document.text import written
from uncial.errors import FileError, UncialError
from uncial.project import edits, line_edits
from uncial.project.page_rows import folio_rows
from uncial.project.schema import PageTable
from uncial.project.source import set_source, source_of
from uncial.project.store import Project


def worked_on(page, random, name):
    """After a sitting of edits of all kinds, which may meet at one place."""
    for _ in range(random.randint(5, 25)):
        row = random.randrange(len(page.main_lines))
        line, before = page.main_lines[row], page
        if len(line.letters) < 4:
            continue
        at = random.randrange(len(line.letters) - 2)
        ids, choice = [x.id for x in line.letters[at : at + random.randint(1, 3)]], random.random()
        try:
            if choice < 0.55:
                page = random.choice(PLANTS)[0](page, row, at, random)
            elif choice < 0.75:
                page = checked(page, [line])
            elif choice < 0.85:
                page = edits.confirm(page, ids[:1], note=f"{name} {random.random()}")
            elif choice < 0.9:
                page = edits.reject(page, ids)
            elif choice < 0.95:
                page = edits.toggle_mark(page, ids, Mark.GAP)
            elif len(page.columns[0].lines) > 2:
                page = line_edits.remove_line(page, line.id)
        except UncialError:
            continue
        page = signed(before, page, name)
    return page


def undivided(page):
    def bare(line):
        glyphs = tuple(replace(x, marks=frozenset()) for x in line.glyphs)
        return replace(line, glyphs=glyphs, is_divided=False)

    return page.with_lines(bare)


def unsettled(project, page_id=1):
    return storage.unsettled_on(project, page_id, ALPHABET)


def said_by(side, own, other):
    """The differences in which that side's reading is a transcriber's."""
    return [x for x in compared(own, other).differences if x.said[side]]


def signatures_on(page):
    return {(g.id, *x) for g in page.glyphs() if g.is_letter for x in signatures_of(g)}


def check_merge(folder, seed):
    random = Random(seed)
    base = read_leaf(random, lines=8)
    base = undivided(base) if seed % 4 > 1 else base
    mine, theirs = worked_on(base, random, "Ada"), worked_on(base, random, "Ben")
    way = "copy", "apart", "another image"
    if (way := way[seed % 3]) == "apart":
        theirs = read_apart(theirs, random)
    elif way == "another image":
        theirs = replace(theirs, height=2 * theirs.height)
    other = project_of(
        folder / f"{seed} b.uncial",
        theirs,
        transcribers=["Ben"],
        images=[(way == "another image" and "other") or "leaf"],
    )
    own, untouched = (
        project_of(folder / f"{seed} a.uncial", mine, transcribers=["Ada"]),
        other.read_bytes(),
    )
    with Project(own, writable=True) as project:
        mine = project.page(1)
        merger = run.merge(project, other)
        merged, listed = project.page(1), unsettled(project)
        assert other.read_bytes() == untouched
        assert source_of(project).transcribers == ("Ada", "Ben")
        assert merger.counts["unsettled"] == len(listed)
        if merger.counts["added"]:
            # Too little was left to know it for the same page.
            assert (merged, project.page(2).regions) == (mine, theirs.regions)
            return
        # Nothing of mine has changed, and whatever he said is in the page or waits to be settled.
        changes = compared(mine, merged)
        assert all(
            changes.is_new_line(changes.pairs[x.span.start])
            for x in changes.differences
            if x.said[0]
        )
        assert signatures_on(mine) <= signatures_on(merged)
        assert {x.key for x in said_by(1, merged, theirs)} == {x.difference.key for x in listed}
        assert not [
            x for x in listed if not x.difference.said[0] and x.difference.topic == Topic.MARK
        ]
        held = [merged, *(x.side.page for x in storage.versions_of(project, 1))]
        for own_letter, his, _ in () if held[1:] else compared(merged, theirs).pairs:
            if his and his.glyph.checked:
                assert his.glyph.checked - WORD_MARKS <= own_letter.glyph.checked
                assert not his.glyph.checked & WORD_MARKS or said_start(own_letter) is not None
        notes = {g.note for page in held for g in page.glyphs()}
        assert {g.note for page in (mine, theirs) for g in page.glyphs()} <= notes
        assert len({g.id for g in merged.glyphs()}) == len([*merged.glyphs()])
    with Project(own, writable=True) as project:
        assert project.page(1) == merged
        assert [x.difference for x in unsettled(project)] == [x.difference for x in listed]
        steps, is_all_taken = 1, seed % 2
        while (listed := unsettled(project)) and (steps := steps + 1) < 200:
            item = listed[0] if is_all_taken else random.choice(listed)
            is_taken = is_all_taken or random.random() < 0.5
            is_possible = can_be_taken(item.compared, item.difference)
            storage.settle(project, item, bool(is_taken) and is_possible, "Ada")
        assert not listed
        assert not (is_all_taken and said_by(1, project.page(1), theirs))
        settled = project.page(1)
        assert not run.merge(project, other).counts["unsettled"] or not is_all_taken
        while project.next_step(redo=False):
            project.undo()
        assert project.page(1) == mine and not storage.versions_of(project, 1)
        assert source_of(project).transcribers == ("Ada",)
        for _ in range(steps):
            project.redo()
        assert project.page(1) == settled


@pytest.mark.parametrize("seed", range(9))
def test_merging_loses_nothing_of_either_and_can_be_settled_and_undone(tmp_path, seed):
    check_merge(tmp_path, seed)


TEXT = " ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ| ΚΑΙ Ο ΛΟΓΟϹ ΗΝ ΠΡΟϹ| ΤΟΝ ΘΕΟΝ ΚΑΙ ΘΕΟϹ"


def text_of(page):
    return "|".join(written(line.glyphs) for line in page.lines)


def relabelled(page, row, at, label, name=""):
    new = edits.confirm(page, [page.lines[row].letters[at].id], label=label)
    return signed(page, new, name)


@pytest.fixture
def pair(tmp_path):
    """An open project, and the path of a copy of it."""
    path = project_of(tmp_path / "mine.uncial", page_of(TEXT))
    shutil.copy(path, tmp_path / "theirs.uncial")
    with Project(path, writable=True) as project:
        yield project, tmp_path / "theirs.uncial"


def edit(path, change, rows=None):
    with Project(path, writable=True) as project:
        project.edit("Edit", {1: change(project.page(1))}, rows)


def test_what_only_one_checked_is_taken_and_what_both_did_waits(pair):
    project, other = pair
    project.edit("Edit", {1: relabelled(relabelled(project.page(1), 0, 0, "Ψ"), 1, 0, "Χ", "Ada")})
    edit(other, lambda x: relabelled(relabelled(x, 2, 0, "Φ"), 1, 0, "Ξ"))
    merger = run.merge(project, other, "Ben")
    assert merger.summary == "Merged with Ben: 1 page changed, and 1 difference to settle."
    assert [x.letters[0].label for x in project.page(1).lines] == ["Ψ", "Χ", "Φ"]
    (item,) = run.unsettled(project.path).items
    assert item[:6] + item[8:] == ("leaf", 1, 2, "letter", "Χ", "Ξ", ["Ada"], ["Ben"])
    storage.settle(project, unsettled(project)[0], False, "Ada")
    assert not run.merge(project, other, "Ben").counts["unsettled"] and not unsettled(project)
    assert [x[:2] + x[-1:] for x in table_of_checkers(project)[1:]] == [
        ["Ben", 1, 0], ["Ada", 1, 1], ["(unsigned)", 1, 0],
    ]  # fmt: skip


def test_checks_from_before_the_two_parted_are_not_put_down_to_the_colleague(pair):
    project, other = pair
    project.edit("Edit", {1: (page := relabelled(project.page(1), 0, 0, "Ψ"))})
    edit(other, lambda _: relabelled(page, 1, 0, "Ξ"))
    run.merge(project, other, "Ben")
    assert [x[1:] for x in signatures_on(project.page(1))] == [("Ben", "=Ξ")]


def test_a_rejected_correction_is_not_overruled_by_an_accepted_one(pair):
    project, other = pair
    proposed = proposal(spot(project.page(1), 1, 3, 4), "Ω", hand="ca")
    decide(project, proposed, Status.REJECTED)
    edit(other, lambda page: with_accepted(page, proposed))
    run.merge(project, other)
    assert [(x.difference.a, x.difference.b) for x in unsettled(project)] == [("", "ca: Ω for Ο")]


def test_his_rejections_pages_and_details_come_too_or_are_named(pair):
    project, other = pair
    project.edit("Number", {}, folio_rows({1: "1r"}))
    with Project(other, writable=True) as theirs:
        decide(theirs, proposal(spot(theirs.page(1), 1, 3, 4), "Ω"), Status.REJECTED)
        scaled = replace(theirs.page(1), pixels_per_mm=9.0, citation="2v")
        theirs.edit("Edit", {1: scaled}, {(PageTable.HAND, 1): [("Scribe D",)]})
        second = theirs.add_page("second", theirs.image(1)._replace(sha256="another"))
        theirs.store_reading(second, checked(page_of(" ΑΜΗΝ ΑΜΗΝ ΛΕΓΩ ΥΜΙΝ")))
    merger = run.merge(project, other)
    page = project.page(1)
    assert [x.status for x in decisions(project, 1, page)] == [Status.REJECTED]
    assert (page.pixels_per_mm, page.citation) == (9, "1r")
    assert project.rows(PageTable.HAND, 1) == [("Scribe D",)]
    assert text_of(project.page(2)) == "ΑΜΗΝ ΑΜΗΝ ΛΕΓΩ ΥΜΙΝ"
    assert merger.notes == run.unsettled(project.path).notes
    assert merger.notes == ["leaf: not taken from theirs: the folio 2v."]
    run.merge(project, other)
    assert len(project.entries()) == 2 and len(storage.versions_of(project, 1)) == 1


def test_a_page_that_only_he_has_read_is_taken(tmp_path):
    other = project_of(tmp_path / "theirs.uncial", checked(page_of(TEXT)))
    with Project.create(tmp_path / "mine.uncial") as project, Project(other) as theirs:
        project.add_page("my name for it", theirs.image(1))
        run.merge(project, other)
        assert project.page(1).regions == theirs.page(1).regions
        project.undo()
        assert not any(project.page(1).glyphs())


def test_an_edit_that_is_made_while_the_merge_is_worked_out_stands(pair):
    project, other = pair
    edit(other, lambda page: relabelled(page, 0, 0, "Ξ"))
    with opened(other, ALPHABET) as version:
        merger = merging.Merger.of(project, version, "", is_merged=True)
        (step,) = merger.steps(project, version)
    project.edit("Edit", {1: relabelled(project.page(1), 0, 0, "Ψ")})
    merger.store(project, step)
    assert [(x.difference.a, x.difference.b) for x in unsettled(project)] == [("Ψ", "Ξ")]


def test_the_two_versions_of_a_sync_conflict_become_one(tmp_path):
    path = project_of(tmp_path / "work.uncial", page_of(TEXT))
    elsewhere = shutil.copy(path, tmp_path / "elsewhere.uncial")
    edit(elsewhere, lambda page: relabelled(page, 0, 0, "Ξ"))
    edit(path, lambda page: relabelled(page, 1, 0, "Ψ"))
    shutil.copy(elsewhere, path)
    with Project(path, writable=True) as project:
        run.merge(project, project.working_copy.kept)
        assert [x.letters[0].label for x in project.page(1).lines] == ["Ξ", "Ψ", "Τ"]
        assert not storage.versions_of(project, 1)


def test_a_text_gives_its_letters_and_its_lines_to_an_unchecked_page(pair, tmp_path):
    text = "εν αρχη ην ο λογος\nκαι ο λογο ην επρος\nμια γραμμη\nτον θεον και θ̅ς̅\n"
    (tmp_path / "typed.txt").write_text(text, "utf-8")
    run.merge(pair[0], tmp_path / "typed.txt")
    assert text_of(pair[0].page(1)).split("|") == [
        "ΕΝ ΑΡΧΗ ΗΝ Ο ΛΟΓΟϹ", "ΚΑΙ Ο ΛΟΓΟ ΗΝ ΕΠΡΟϹ", "ΜΙΑ ΓΡΑΜΜΗ", "ΤΟΝ ΘΕΟΝ ΚΑΙ Θ̅Ϲ̅",
    ]  # fmt: skip
    assert not any(x.teaches for x in pair[0].page(1).lines[2].glyphs)


def test_a_text_of_part_of_the_page_deletes_none_of_the_rest(pair, tmp_path):
    (tmp_path / "part.txt").write_text("εν αρχη ην ο λογος\nκαι ο λογος ην προς", "utf-8")
    project, before = pair[0], text_of(pair[0].page(1))
    run.merge(project, tmp_path / "part.txt")
    (item,) = unsettled(project)
    assert (text_of(project.page(1)), item.difference.a) == (before, "ΤΟΝ ΘΕΟΝ ΚΑΙ ΘΕΟϹ")
    storage.settle(project, item, True, "")
    assert len(project.page(1).lines) == 2


def test_what_cannot_be_a_version_of_the_project_is_refused_and_changes_nothing(pair, tmp_path):
    project, other = pair
    set_source(project, source_of(project).changed(siglum="01"))
    with Project(other, writable=True) as theirs:
        set_source(theirs, source_of(theirs).changed(siglum="02"))
    (stranger := tmp_path / "stranger.txt").write_text("βιβλος γενεσεως ιησου", "utf-8")
    for path, cause in (
        (project.path, "it is this project itself"),
        (other, "it is of manuscript 02, and this is 01"),
        (stranger, "it has no page that mine.uncial has"),
    ):
        with pytest.raises(FileError) as refusal:
            run.merge(project, path)
        assert (refusal.value.path, refusal.value.cause) == (str(path), cause)
    assert not project.next_step(redo=False)
