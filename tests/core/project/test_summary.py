"""A page's progress, and the look at a project that is not open."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from support import leaves
from uncial.document.page import Origin, Region, RegionKind
from uncial.document.page_progress import errors_in_words, progress_of, share_in_words, total_of
from uncial.errors import FileError
from uncial.imaging.loader import Source
from uncial.project import edits
from uncial.project.database import DamagedProject
from uncial.project.images import digest
from uncial.project.store import Project
from uncial.project.summary import summary_of
from uncial.project.thumbnails import thumbnail


@pytest.fixture(scope="module")
def page():
    """Its last line is a sliver of the next page."""
    read = leaves.read_pixels(leaves.leaf(4))[0]
    *lines, last = read.main_lines
    regions = Region(RegionKind.COLUMN, tuple(lines)), Region(RegionKind.FRAGMENT, (last,))
    return replace(read, regions=regions)


def proofread(page):
    for line in page.main_lines:
        page = edits.accept_line(page, line)
    return page


def saved(page, folder):
    image = leaves.save(leaves.leaf(4), folder / "leaf.png")
    with Project.create(folder / "leaf.uncial") as project:
        project.store_reading(project.add_pages([(Source(image), digest(image))])[0], page)
    return project.path


def test_a_page_is_finished_without_the_slivers_of_its_neighbours(page, tmp_path):
    assert not progress_of(page).is_finished
    done = progress_of(proofread(page))
    assert (done.is_finished, errors_in_words(done)) == (True, "no doubts left")
    assert done.letters == sum(len(line.letters) for line in page.main_lines)
    summary = summary_of(saved(proofread(page), tmp_path))
    assert (summary.checked, summary.letters) == (done.letters, done.letters)


def test_errors_are_not_known_where_the_model_has_not_judged(page):
    def imported(line):
        return replace(line, glyphs=tuple(replace(x, origin=Origin.ALIGNED) for x in line.glyphs))

    unknown = page.with_lines(imported), replace(page, is_read_anyway=True), page.framing
    assert {errors_in_words(progress_of(x)) for x in unknown} == {"errors not known"}
    assert total_of(map(progress_of, unknown)).errors is None
    assert total_of(map(progress_of, (*unknown, page))).errors == progress_of(page).errors > 0


def test_a_share_is_not_rounded_to_all_or_nothing():
    shares = [share_in_words(checked, 1000) for checked in (0, 1, 415, 999, 1000)]
    assert shares == ["0%", "<1%", "41%", "99%", "100%"]


@pytest.mark.parametrize(
    "name", ["format_1/everything", "format_1/leaf", "format_2/leaf", "format_2/corrected"]
)
def test_an_older_project_has_true_figures_and_is_left_as_it_was(name, tmp_path):
    path = Path(shutil.copy(Path(__file__).parent / f"{name}.uncial", tmp_path))
    before = path.read_bytes(), set(tmp_path.glob("*.uncial*"))
    summary = summary_of(path)
    assert (path.read_bytes(), set(tmp_path.glob("*.uncial*"))) == before
    with Project(path) as project:
        total = total_of(progress_of(project.page(i)) for i in project.revisions())
    assert (summary.checked, summary.letters) == (total.checked, total.letters)
    assert summary.letters


def test_a_look_needs_no_lock_and_trusts_no_file_that_is_being_written(page, tmp_path):
    path = saved(page, tmp_path)
    with Project(path, writable=True):
        assert summary_of(path).pages == 1
    journal = path.with_name(f"{path.name}-journal")
    journal.write_bytes(b"left by a crash")
    with pytest.raises(FileError, match="being saved"):
        summary_of(path)
    assert journal.exists()
    journal.unlink()
    path.write_bytes(path.read_bytes()[:-5000])
    with pytest.raises(DamagedProject):
        summary_of(path)


def test_a_thumbnail_outlasts_its_image_but_not_a_turn_of_the_page(page, tmp_path):
    path = saved(page, tmp_path)
    cover = summary_of(path).cover
    first = thumbnail(path, cover.id, cover.image, page, 100)
    (tmp_path / "leaf.png").unlink()
    assert thumbnail(path, cover.id, cover.image, page, 100).shape == first.shape
    with pytest.raises(FileError, match="missing"):
        thumbnail(path, cover.id, cover.image, page.held(page.orientation.turned(1)), 100)
