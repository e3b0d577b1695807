"""Projects of version 0.2, whose loader took some PDFs too small and scrambled some TIFFs."""

from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import pytest
from PIL import Image

from support import leaves, scans
from support.projects import leaf_page
from uncial.document.geometry import mapped, rescaled, turning
from uncial.document.page import Box
from uncial.imaging.loader import Source, load_grey, sizes_of
from uncial.imaging.orientation import upright
from uncial.parallel.workers import Workers
from uncial.project import edits
from uncial.project.brushes import hint_rows, hints_of
from uncial.project.images import digest
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.project.training import LineGatherer
from uncial.survey.storage import marks_in
from uncial.workflows.reading import project_pages

GREY = leaves.grey_of(leaves.leaf())


def confirm_line(project, number, page_id=1):
    page = project.page(page_id)
    project.edit(
        "Confirm", {page_id: edits.confirm(page, [g.id for g in page.lines[number].glyphs])}
    )


def released(image, page, confirmed=()):
    """The path of a project that was saved with no regard to the image's true size."""
    path = image.with_name("old.uncial")
    with (
        Project.create(path) as project,
        patch("uncial.project.contents.refit_of", lambda *_: None),
    ):
        project.add_pages([(Source(image), digest(image))])
        project.store_reading(1, page)
        for number in confirmed:
            confirm_line(project, number)
    return path


def in_a_form(folder, confirmed=(), turns=0, shrunk=5):
    image = scans.in_a_form(np.rot90(GREY, -turns), folder / "scan.pdf", shrunk)
    size = turning(sizes_of(Source(image))[1], turns)[1]
    assert size[0] < leaf_page().width / 3
    return released(image, rescaled(replace(leaf_page(), quarter_turns=turns), size), confirmed)


def assert_on_its_letters(page, checked_lines):
    assert (page.height, page.width) == GREY.shape
    assert page.pitch == pytest.approx(leaf_page().pitch, rel=0.02)
    boxes = [[g.box for g in x.glyphs()] for x in (page, leaf_page())]
    assert np.abs(np.subtract(*boxes)).max() <= 3
    assert [at for at, x in enumerate(page.lines) if x.glyphs[0].is_fixed] == checked_lines


@pytest.mark.parametrize("turns", [0, 1])
def test_boxes_follow_the_larger_image_and_the_file_is_left_alone(tmp_path, turns):
    path = in_a_form(tmp_path, [0], turns)
    before = path.read_bytes()
    with Project(path) as project:
        assert_on_its_letters(project.page(1), [0])
    assert path.read_bytes() == before


def test_boxes_follow_an_image_whose_pixels_are_now_made_square(tmp_path):
    size = GREY.shape[1], len(GREY) // 2
    Image.fromarray(GREY).resize(size).save(image := tmp_path / "fax.png", dpi=(400, 200))
    with Project(released(image, rescaled(leaf_page(), size), [0])) as project:
        assert_on_its_letters(project.page(1), [0])


def test_old_and_new_steps_are_undone_and_redone_in_place(tmp_path):
    path = in_a_form(tmp_path, [0, 1])
    steps = [lambda project: confirm_line(project, 2), *[Project.undo] * 3, *[Project.redo] * 3]
    for step, count in zip(steps, [3, 2, 1, 0, 1, 2, 3], strict=True):
        with Project(path, writable=True) as project:
            step(project)
        with Project(path) as project:
            assert_on_its_letters(project.page(1), [*range(count)])


@pytest.mark.parametrize("is_refitted", [False, True])
def test_work_while_the_image_is_missing_is_in_place_once_it_is_found(tmp_path, is_refitted):
    path, image = in_a_form(tmp_path, [0, 1]), tmp_path / "scan.pdf"
    if is_refitted:
        with Project(path, writable=True) as project:
            confirm_line(project, 5)
            project.undo()
    moved = image.rename(tmp_path / "elsewhere.pdf")
    with Project(path, writable=True) as project:
        project.undo()
        confirm_line(project, 3)
        project.relink({project.entries()[0]: moved})
        assert_on_its_letters(project.page(1), [0, 3])


def test_the_model_learns_from_the_right_ink(tmp_path, project):
    confirm_line(project, 0)
    with Project(in_a_form(tmp_path, [0])) as old:
        (labelled,), (expected,) = LineGatherer().gather(old), LineGatherer().gather(project)
    length = min(labelled.ink.shape[1], expected.ink.shape[1])
    assert np.corrcoef(*(x.ink[:, :length].ravel() for x in (labelled, expected)))[0, 1] > 0.9


def test_strokes_and_survey_marks_grow_with_the_image_once(tmp_path):
    stroke, zone = (True, 2, "[[10, 20]]", False), ("print", 10, 10, 50, 50, False)
    with Project(in_a_form(tmp_path, [0]), writable=True) as project:
        rows = {(PageTable.BRUSH_STROKE, 1): [stroke], (PageTable.SURVEY_ZONE, 1): [zone]}
        project.store_reading(1, None, rows)
        hints, scale = hints_of(project, 1), project.refit(1).scale
        assert hints.strokes[0].points[0] == pytest.approx((10 * scale, 20 * scale), rel=0.02)
        assert marks_in(project)[1].zones[0].box == pytest.approx(
            [x * scale for x in zone[1:5]], rel=0.02
        )
        project.edit("Brush", {}, hint_rows(project, 1, hints))
        assert hints_of(project, 1) == hints


def scrambled(folder, confirmed=()):
    image = scans.on_its_side(GREY, folder / "turned.tif")
    page = mapped(leaf_page(), lambda point: point, GREY.shape)
    return released(image, page, confirmed)


@pytest.mark.parametrize("make", [partial(in_a_form, shrunk=8), scrambled])
def test_a_useless_reading_that_nobody_touched_is_made_again(tmp_path, make):
    path = make(tmp_path)
    (page,) = project_pages(path, leaves.starter(), None, Workers(1), reread=False)
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 1
    with Project(path, writable=True) as project:
        assert (project.entries()[0].is_read, project.revisions()) == (False, {})
        project.store_reading(1, page)
        assert project.entries()[0].is_read
    with Project(path) as project:
        assert project.page(1) == page
        assert sum(count for count, _ in project.tallies().values()) == len([*page.glyphs()])


def test_labels_on_a_scrambled_image_are_kept(tmp_path):
    with Project(scrambled(tmp_path, [0])) as project:
        page = project.page(1)
        grey = upright(load_grey(project.source(project.entries()[0])), page.orientation)
    assert all(glyph.is_fixed for glyph in page.lines[0].glyphs)
    assert grey.shape == (page.height, page.width)


def test_lines_imported_onto_a_scrambled_image_now_lie_on_their_letters(tmp_path):
    image = scans.on_its_side(GREY, tmp_path / "turned.tif")
    with Project(released(image, replace(leaf_page(), quarter_turns=1), [0])) as project:
        assert not any(project.page(1).orientation)
        assert_on_its_letters(project.page(1), [0])


def test_a_pyramid_keeps_the_pages_it_was_given_and_is_not_added_again(tmp_path):
    image = scans.write_tiff(tmp_path / "pyramid.tif", GREY, leaves.scaled(GREY, 0.5))
    with Project.create(tmp_path / "old.uncial") as project:
        project.add_pages([(Source(image, frame), digest(image)) for frame in (0, 1)])
        assert project.add_pages([(Source(image), digest(image))]) == [1]
        sizes = [len(load_grey(project.source(entry))) for entry in project.entries()]
    assert sizes == pytest.approx([len(GREY), len(GREY) / 2], abs=1)


def test_only_what_is_set_of_a_page_s_framing_is_saved_and_all_of_it_is_undone(project):
    def outline():
        return project._db.execute("SELECT outline FROM page").fetchone()[0]

    fields = {"is_mirrored": True, "is_negative": True, "crop": Box(1, 2, 90, 80)}
    fields["is_palimpsest"] = True
    project.edit("Hold", {1: replace(leaf_page(), **fields)})
    project.undo()
    assert not [name for name in fields if name in outline()]
    project.redo()
    with Project(project.path) as reader:
        assert reader.page(1) == replace(leaf_page(), **fields)
