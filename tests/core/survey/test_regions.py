import subprocess
import sys
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from support import leaves
from support.mixed_pages import PAPER, WORDS, mixed_page
from support.shared import truth_of
from training.regions.fitting import fit_regions
from training.regions.pages import Stock, draw_page
from training.regions.samples import samples_of
from uncial.document.page import Box
from uncial.errors import FileError, UncialError
from uncial.imaging.loader import Source, load_grey
from uncial.survey.regions import model as model_file
from uncial.survey.regions.finding import find_zones, handwriting_only
from uncial.survey.regions.lines import reading_order
from uncial.survey.regions.model import METHODS, load_regions, save_regions
from uncial.survey.regions.teaching import examples_of, taught
from uncial.survey.zones import Zone, ZoneKind

shipped, page = cache(load_regions), cache(mixed_page)


def kinds(zones):
    return [zone.kind for zone in zones]


def found(grey, model=None, **options):
    return find_zones(grey, model or shipped(), **options)


def marked(seed, was, now, model=None):
    grey, truth = page(seed)
    zones = [replace(zone, kind=now, is_marked=True) for zone in truth if zone.kind is was]
    return examples_of(grey, zones, model or shipped())


@pytest.mark.parametrize("method", METHODS)
def test_each_line_and_picture_is_found_in_reading_order(method):
    grey, truth = page()
    zones = found(grey, method=method)
    assert kinds(zones) == kinds(truth)
    for zone, true in zip(zones, truth, strict=True):
        assert np.abs(np.subtract(zone.box, true.box)).max() < 25
        assert 0.5 < zone.confidence <= 1


@pytest.mark.parametrize(
    "change",
    [
        lambda grey: leaves.turned(grey, 6),
        lambda grey: leaves.scaled(grey, 0.7),
        np.rot90,
        lambda grey: np.pad(grey, 150, constant_values=15),
    ],
    ids=["turned", "small", "on its side", "dark backing"],
)
def test_the_way_it_was_scanned_changes_no_kind(change):
    grey, truth = page(1)
    assert kinds(found(change(grey))) == kinds(truth)


def test_boxes_are_in_the_pixels_of_a_large_page():
    grey, truth = page()
    centres = [zone.box.centre for zone in found(leaves.scaled(grey, 4))]
    assert np.allclose(np.divide(centres, 4), [zone.box.centre for zone in truth], atol=15)


def test_light_writing_on_a_dark_ground():
    grey, truth = page()
    assert kinds(found(255 - grey[270:])) == kinds(truth[1:])


@pytest.mark.parametrize("shape", [(1, 1), (1, 9000), (3000, 2), (500, 400)])
@pytest.mark.parametrize("level", [0, 255])
def test_a_blank_image_has_no_zones(shape, level):
    assert found(np.full(shape, level, np.uint8)) == []


def test_grain_and_creases_are_not_writing():
    grey = np.random.default_rng(0).normal(200, 5, (900, 700)).astype(np.uint8)
    cv2.line(grey, (0, 300), (700, 306), 120, 2)
    cv2.line(grey, (350, 0), (345, 900), 120, 2)
    assert found(grey) == []


def test_columns_are_read_one_after_the_other():
    zones = found(leaves.grey_of(leaves.leaf(12, 2)))
    assert kinds(zones) == [ZoneKind.HANDWRITING] * 12
    assert max(x.box.right for x in zones[:6]) < min(x.box.left for x in zones[6:])
    assert (np.diff([zone.box.top for zone in zones[:6]]) > 0).all()


def test_a_date_at_the_right_comes_before_the_greeting():
    assert reading_order(np.array([[0, 40, 100, 50], [500, 10, 600, 20]])) == [1, 0]


def test_handwriting_on_a_picture_is_found_on_request():
    grey, truth = page()
    line = truth[-1].box
    note = grey[line.top : line.bottom, line.left : line.left + 260]
    grey = grey.copy()
    grey[50:250, 70:370] = 90 + grey[50:250, 70:370] // 2
    place = grey[130 : 130 + len(note), 90:350]
    place[:] = place * np.minimum(1, note / PAPER) ** 1.5
    assert kinds(found(grey)) == kinds(truth)
    (extra,) = set(found(grey, over_pictures=True)) - set(found(grey))
    assert extra.kind is ZoneKind.HANDWRITING
    assert abs(extra.box.centre[1] - 130 - len(note) / 2) < 20


def test_a_printed_line_continued_by_hand_is_parted():
    grey, truth = page()
    printed, written = truth[4].box, truth[-1].box
    words = leaves.scaled(grey[written.top - 5 : written.bottom + 5, written.left :], 0.85)[:, :330]
    top = round(printed.centre[1] - len(words) / 2)
    grey = grey[:480].copy()
    grey[printed.top - 3 :, 350:] = PAPER
    place = grey[top : top + len(words), 372:702]
    np.minimum(place, words, out=place)
    zones = found(grey)
    assert kinds(zones[4:]) == [ZoneKind.PRINT, ZoneKind.HANDWRITING]
    assert abs(zones[5].box.left - 372) < 25


def with_note(degrees):
    grey, truth = page()
    left, top, _, bottom = truth[-1].box
    note = leaves.turned(grey[top - 5 : bottom + 5, left : left + 330], degrees)
    grey = grey.copy()
    grey[490:] = PAPER
    grey[520 : 520 + len(note), 200 : 200 + note.shape[1]] = note
    return grey, (200 + note.shape[1] / 2, 520 + len(note) / 2)


@pytest.mark.parametrize("degrees", [40, 90])
def test_a_note_at_a_slant_is_one_line(degrees):
    grey, centre = with_note(degrees)
    (note,) = found(grey)[5:]
    assert note.kind is ZoneKind.HANDWRITING
    assert np.allclose(note.box.centre, centre, atol=25)
    labelled = examples_of(grey, [replace(note, kind=ZoneKind.NOTHING)], shipped())
    assert found(grey, taught(shipped(), [labelled]))[5:] == []


def test_only_the_handwriting_is_left_for_the_reader():
    grey, truth = page()
    left = handwriting_only(grey, truth)
    for (x0, y0, x1, y1), kind in ((zone.box, zone.kind) for zone in truth):
        if kind is ZoneKind.HANDWRITING:
            assert np.array_equal(left[y0:y1, x0:x1], grey[y0:y1, x0:x1])
        else:
            assert np.abs(left[y0:y1, x0:x1].astype(int) - PAPER).max() < 4
    assert np.ptp(handwriting_only(grey, [])) == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_corrected_kind_carries_over_to_other_pages(method):
    model = taught(shipped(), [marked(0, ZoneKind.HANDWRITING, ZoneKind.PRINT)])
    assert (
        kinds(found(page(1)[0], model, method=method)) == [ZoneKind.PICTURE] + [ZoneKind.PRINT] * 8
    )


def test_a_lesson_leaves_other_hands_alone():
    model = taught(shipped(), [marked(0, ZoneKind.HANDWRITING, ZoneKind.PRINT)])
    assert set(kinds(found(leaves.grey_of(leaves.leaf(12, 2)), model))) == {ZoneKind.HANDWRITING}


@pytest.mark.parametrize("kind", [ZoneKind.PRINT, ZoneKind.PICTURE])
def test_false_detections_go_and_missed_ones_return(kind):
    grey, truth = page(0)
    blind = taught(shipped(), [marked(0, kind, ZoneKind.NOTHING)])
    assert kinds(found(grey, blind)) == [x for x in kinds(truth) if x is not kind]
    assert kinds(found(grey, taught(blind, []))) == kinds(truth)


def test_boxes_drawn_round_what_was_missed_teach_it():
    machine = shipped().cuts
    doubting = replace(
        shipped(), cuts=replace(machine, bias=machine.bias + np.float32([0, 0, 0, 2]))
    )
    grey, truth = page(1)
    assert found(grey, doubting, method="cuts") == []
    model = taught(doubting, [examples_of(*page(0), doubting)])
    assert kinds(found(grey, model, method="cuts"))[-8:] == kinds(truth[1:])


def test_boxes_off_the_page_teach_nothing():
    zones = [Zone(box, ZoneKind.PRINT) for box in (Box(900, 0, 990, 40), Box(50, 50, 50, 90))]
    assert taught(shipped(), [examples_of(page()[0], zones, shipped())]).correction is None


def test_a_taught_model_is_saved_whole(tmp_path):
    model = taught(shipped(), [marked(0, ZoneKind.PRINT, ZoneKind.HANDWRITING)])
    save_regions(model, tmp_path / "own")
    again = load_regions(tmp_path / "own")
    assert found(page(1)[0], again) == found(page(1)[0], model) != found(page(1)[0])
    assert "CC BY 4.0" in again.provenance["credit"]


def test_damaged_and_newer_models_are_refused(tmp_path, monkeypatch):
    save_regions(replace(shipped(), centre=shipped().centre[1:]), tmp_path / "damaged")
    with pytest.raises(FileError, match="damaged"):
        load_regions(tmp_path / "damaged")
    monkeypatch.setattr(model_file, "FORMAT_VERSION", 0)
    with pytest.raises(FileError, match="newer"):
        load_regions()


def test_an_unknown_method_is_named():
    with pytest.raises(UncialError, match="guess"):
        found(page()[0], method="guess")


def test_finding_and_teaching_need_no_heavy_library():
    script = """
import sys, numpy
from uncial.survey.regions import finding, model, teaching
finding.find_zones(numpy.eye(99, dtype="uint8"), model.load_regions())
sys.exit(len({"torch", "sklearn", "scipy"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_model_can_be_trained_from_drawn_pages():
    pages = (draw_page(Stock(WORDS), np.random.default_rng(seed)) for seed in range(10))
    samples = [sample for grey, labels in pages for sample in samples_of(grey, labels)]
    model = fit_regions(samples[::2], {}, epochs=2)
    strips, truth = zip(*samples[1::2], strict=True)
    scores = model.scores(model.features([np.float32(x) / 255 for x in strips]), "cuts")
    assert np.mean(scores.argmax(axis=1) == truth) > 0.7


def test_a_regular_book_hand_is_handwriting(shared):
    zones = found(load_grey(Source(shared / "sinaiticus" / "2john-detail.png")))
    assert kinds(zones) == [ZoneKind.HANDWRITING] * len(truth_of("2john-detail")["columns"][0])
