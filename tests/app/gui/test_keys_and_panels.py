"""Drags are made by keys, and the page and its panels say only what is known of a letter."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from support.scholar import rest
from uncial.document.page import (
    NO_BOX,
    UNLABELLED,
    Alternative,
    Box,
    Glyph,
    Line,
    Mark,
    Origin,
)
from uncial.reading.explanation import Contribution
from uncial_app.gui.docks.frame import TEXT, WHY
from uncial_app.gui.docks.why import remarks_on
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.widgets.inspector import _Readings, describe
from uncial_app.gui.widgets.page.layers import Layer
from uncial_app.gui.widgets.page.overlay import READING, UNDER, Overlay, _DrawnLine

SUPPLIED = frozenset({Mark.SUPPLIED})


def change(scholar, glyph, **fields):
    line = scholar.page.find(glyph.id)[0]
    glyphs = tuple(replace(x, **fields) if x.id == glyph.id else x for x in line.glyphs)
    scholar.session.edit("Change", lambda page: page.with_glyphs({line.id: glyphs}))


def test_no_rival_is_shown_as_likelier_than_the_reading(qapp):
    options = tuple(map(Alternative, "ΤΜΙΠ", (0.51, 0.13, 0.1, 0.06)))
    glyph = Glyph(NO_BOX, (0, 0), "Ι", confidence=0.02, alternatives=options)
    (readings := _Readings()).offer(glyph, True)
    assert [x.text() for x in readings.buttons] == ["Τ", "Μ", "Ι 2%", "Π"]
    assert describe(glyph) == "Ι, 2% sure · by shape alone Τ"


@pytest.mark.parametrize(
    ("context", "fields", "said"),
    [
        (2.4, {"confidence": 0.02}, "The 2% also weighs"),
        (2.4, {"confidence": 0.99}, "The 99% also weighs"),
        (0, {"confidence": 0.17}, "Ι was chosen in reading the line"),
        (0, {"origin": Origin.CONFIRMED}, "Ι is your label"),
        (9, {"confidence": 0.99}, ""),
    ],
)
def test_odds_that_differ_from_the_reading_or_its_chance_are_explained(context, fields, said):
    voices = Contribution("shape", -1.6), Contribution("context", context)
    answer = SimpleNamespace(
        explanation=SimpleNamespace(label="Ι", rival="Τ", voices=voices),
        model=SimpleNamespace(letter_classifier=None),
    )
    text = " ".join(remarks_on(answer, Glyph(NO_BOX, (0, 0), "Ι", **fields)))
    assert said in text and bool(text) == bool(said)


def test_boxes_are_drawn_moved_and_resized_by_keys(scholar):
    scholar.choose("pause")
    scholar.click(glyph := scholar.glyph(1, 3))
    before = scholar.page
    scholar.press("Ctrl+B", "Right", "Return", "Del", "Space", "2")
    scholar.type("w")
    assert scholar.page is before and scholar.session.selection == (glyph.id,)
    assert "Return finishes" in scholar.canvas.hint
    scholar.press("Esc", "Shift+F8", "Return")
    assert scholar.page is before and scholar.canvas.tool is None
    step = round(8 / scholar.canvas.zoom)
    scholar.press("Shift+F8", "Right", "Return")
    left, top, right, bottom = glyph.box
    assert scholar.now(glyph).box == Box(left + step, top, right + step, bottom)
    scholar.press("Shift+F9", "Down", "Return")
    assert scholar.now(glyph).box == Box(left + step, top, right + step, bottom + step)
    scholar.press("Ctrl+B", "Up", "Return", *["Right", "Down"] * 3, "Return")
    drawn = scholar.session.current[1]
    assert drawn.label == UNLABELLED and drawn.box.width == pytest.approx(3 * step, abs=2)
    scholar.type("w")
    assert scholar.now(drawn).label == "Ω"


def test_a_measure_a_line_a_stroke_and_a_crop_are_made_by_keys(scholar):
    scholar.choose("pause")
    canvas, said, lines = scholar.canvas, [], len(scholar.page.lines)
    scholar.session.said.connect(said.append)
    scholar.click(scholar.glyph(0, 0))
    scholar.press("Ctrl+R", "Return", "Ctrl+Right", "Return")
    assert said[-1].startswith(f"{64 / canvas.zoom:.0f} pixels")
    scholar.press("Ctrl+L", "Ctrl+Up", "Return", *["Ctrl+Right"] * 4, "Return")
    assert len(scholar.page.lines) == lines + 1
    scholar.press("F7")
    scholar.wait()
    assert canvas.layers.shown == Layer.BINARY
    bar = scholar.bench.transcribe.binarization
    bar.ink.click()
    scholar.press("Return", "Right", "Return", "Esc")
    scholar.wait()
    assert len(canvas.layers.binarizing.strokes) == 1
    scholar.press("F5", "Ctrl+Shift+X", *["Ctrl+Left", "Ctrl+Up"] * 30, "Return")
    assert canvas.crosshair.point == (0, 0) and canvas.visible.contains(0, 0)
    scholar.press(*["Ctrl+Right"] * 30, *["Ctrl+Down"] * 5, "Return")
    assert scholar.state.by_hand.pending
    scholar.press("Esc")


def test_what_has_no_ink_is_not_analysed_and_tabbing_chooses_nothing(scholar):
    scholar.choose("pause")
    frame, glyph = scholar.bench.frame, scholar.glyph(1, 3)
    frame.show_panel(WHY)
    scholar.click(glyph)
    for marks, summary in (
        (SUPPLIED, f"{glyph.label}, supplied by the editor"),
        (frozenset({Mark.GAP, Mark.LOST}), "A broken edge"),
        (frozenset({Mark.GAP}), "A lacuna"),
    ):
        change(scholar, glyph, marks=marks, origin=Origin.CONFIRMED)
        scholar.wait()
        assert describe(scholar.now(glyph)) == summary and frame.why.why.answer is None
        assert frame.letter.no_ink.isVisible() and not frame.letter.rebuilt.isVisible()
        assert frame.why.title == frame.letter.no_ink.text()

    scholar.press("Ctrl+3")
    view = scholar.bench.view(LettersView)
    label = view.label
    view.kinds.setFocus(Qt.FocusReason.TabFocusReason)
    assert view.label == label
    scholar.press("Space")
    assert view.label == Mark.OVERLINE
    view.classes.setFocus(Qt.FocusReason.BacktabFocusReason)
    assert view.label == Mark.OVERLINE
    scholar.press("Down")
    assert view.label == view.classes.rows[1].label
    scholar.wait()


@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_supplement_stands_in_its_own_line_clear_of_the_readings(at):
    glyphs = [Glyph(Box(x, 80, x + 30, 120), (x + 15, 100), "Α") for x in (100, 200)]
    x = (99, 165, 231)[at]
    glyphs.insert(at, Glyph(Box(x, 80, x + 1, 120), (x, 100), "Ν", marks=SUPPLIED, source="NA"))
    ((x, top, text, _),) = _DrawnLine(
        Line(((0, 100), (300, 100)), 60, tuple(glyphs)), False
    ).supplements
    assert text == "[Ν]" and 100 - (1 - UNDER - READING) * 60 < top < 100 + (UNDER - READING) * 60
    assert all(abs(x - centre) > 30 for centre in (115, 215))


def test_sure_boxes_show_on_papyrus_and_underdots_stand_clear(scholar):
    scholar.choose("pause")
    glyph = scholar.glyph(0, 3)
    change(scholar, glyph, confidence=1.0)
    overlay, area = Overlay(), QRectF(0, 0, scholar.page.width, scholar.page.height)
    overlay.set_page(scholar.page, area)
    image = QImage(area.size().toSize(), QImage.Format.Format_RGB32)
    image.fill(papyrus := QColor("#6b5738"))
    with QPainter(image) as painter:
        overlay.draw(painter, QTransform(), area, None, True)
    edge = image.pixelColor(round(glyph.box.centre[0]), glyph.box.top)
    assert edge.lightness() > papyrus.lightness() + 40

    scholar.bench.frame.show_panel(TEXT)
    rest(0.02)
    text, pictures = scholar.bench.transcribe.transcription, []
    for marks in frozenset(), frozenset({Mark.UNCERTAIN}):
        change(scholar, glyph, marks=marks, confidence=0.3)
        pictures.append(text.viewport().grab().toImage())
    cell = text.place_of(scholar.now(glyph)).toRect()
    dot = [
        (x, y)
        for x in range(cell.left(), cell.right())
        for y in range(cell.top() + 18, cell.bottom() + 1)
        if abs(pictures[0].pixelColor(x, y).value() - pictures[1].pixelColor(x, y).value()) > 100
    ]
    assert len(dot) >= 6 and max(y for _, y in dot) < cell.bottom() - 2
