"""What the page, the text and Proofread show of the model's changes, and to the keyboard."""

from dataclasses import replace
from unittest.mock import Mock

import numpy as np
from PySide6.QtCore import QObject, QPointF, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QSlider

from support.scholar import wait_until
from uncial.document.page import UNLABELLED, Box, Glyph, Line
from uncial.project import training
from uncial_app.gui import application
from uncial_app.gui.state import model_changes
from uncial_app.gui.state.model_changes import LetterChange, changes_between
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.widgets.page.rings import RING


def line_of(labels):
    glyphs = (Glyph(Box(at, 0, at + 1, 1), (at, 0), x) for at, x in enumerate(labels))
    return Line(((0, 0), (9, 0)), 40, tuple(glyphs))


def has_ring(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4).astype(int)
    return (np.abs(pixels - RING.getRgb()).max(axis=1) < 12).sum() > 8


def test_only_labels_count_as_changes():
    old = line_of("ΚΑΙΟ")
    assert changes_between(old, line_of("ΚΑΙΟ")) == ({}, 0)
    new = line_of("ΚΛΙΟΝ")
    letters, withdrawn = changes_between(old, new)
    assert letters == {new.glyphs[1].id: ("Α", "Λ"), new.glyphs[4].id: ("", "Ν")}
    assert not withdrawn
    given_up = replace(old, glyphs=(*old.glyphs[:3], replace(old.glyphs[3], label=UNLABELLED)))
    assert changes_between(old, given_up) == ({}, 1)


def test_the_likes_of_a_mended_letter_are_ringed_in_every_view(scholar, monkeypatch):
    scholar.session.choose(context=0.0)
    changes, text = scholar.state.reading.changes, scholar.bench.transcribe.transcription
    assert not has_ring(scholar.canvas) and not has_ring(text)
    for glyph in [x for x in scholar.page.glyphs() if x.label == "Κ"][:2]:
        scholar.click(glyph)
        scholar.type("&")
    scholar.wait()
    spread = {x.id for x in scholar.page.glyphs() if x.label == "ϗ" and not x.is_fixed}
    ringed = {key: x for line in changes.ringed.values() for key, x in line.items()}
    assert spread and all(ringed[key] == LetterChange("Κ", "ϗ") for key in spread)
    assert "Shift+F2" in scholar.bench.status.remark.text()
    visited = []
    for _ in ringed:
        scholar.press("Shift+F2")
        visited += scholar.session.selection
    assert sorted(visited) == sorted(ringed)
    assert has_ring(scholar.canvas) and has_ring(text)
    scholar.choose("view-proofread")
    assert has_ring(scholar.bench.view(ProofreadView).sheet)
    scholar.choose("view-transcribe")
    scholar.press("Return")
    assert sum(map(len, changes.ringed.values())) == len(ringed) - 1
    monkeypatch.setattr(model_changes, "RINGED_FOR", 0)
    scholar.press("Return")
    assert not changes.ringed


def test_one_mended_omega_on_the_practice_leaf_mends_its_likes(sit_down):
    scholar = sit_down()
    scholar.choose("practice")
    scholar.wait()
    assert "Ω" not in {glyph.label for glyph in scholar.page.glyphs()}
    scholar.press("Tab")
    scholar.type("w")
    scholar.wait()
    ringed = [x for line in scholar.state.reading.changes.ringed.values() for x in line.values()]
    assert len(ringed) >= 6 and {change.label for change in ringed} == {"Ω"}


def test_a_correction_that_changes_nothing_else_is_answered(scholar):
    said = []
    scholar.session.said.connect(said.append)
    scholar.click(scholar.glyph(1, 1))
    scholar.press("Return")
    scholar.wait()
    assert said == [model_changes.UNCHANGED]
    scholar.press("Ctrl+Z")
    scholar.wait()
    assert said[1:] == ["Undid: Confirm"]
    scholar.state.learner.pause(True)
    scholar.click(scholar.glyph(2, 1))
    scholar.press("Return")
    scholar.wait()
    assert said[2:] == [model_changes.PAUSED]


def test_a_newly_labelled_line_is_learned_without_opening_the_image_again(scholar, monkeypatch):
    opened = []
    monkeypatch.setattr(training, "load_for_reading", opened.append)
    scholar.click(scholar.glyph(3, 1))
    scholar.press("Return")
    scholar.wait()
    assert len(scholar.state.learner.fit.labelled_lines) == 1 and not opened


def test_old_garbage_is_collected_once_all_is_idle(qapp, monkeypatch):
    monkeypatch.setattr(application, "FULL_SOONEST", 0)
    monkeypatch.setattr(application, "IDLE", 0.1)
    generations, owner = [], QObject()
    monkeypatch.setattr(application, "gc", Mock(collect=lambda age=2: generations.append(age)))
    application.GarbageCollector(owner).start()
    wait_until(lambda: 2 in generations, 20)
    owner.findChild(QTimer).stop()
    assert generations[0] == 1


def test_the_page_and_its_controls_serve_the_keyboard_and_a_screen_reader(scholar):
    canvas, first = scholar.canvas, scholar.page.main_lines[0]
    assert all(canvas.visible.contains(QPointF(*glyph.anchor)) for glyph in first.letters)
    scholar.click(glyph := scholar.glyph(1, 2))
    assert canvas.accessibleDescription().startswith("Column 1, line 2, letter 3 of ")
    scholar.type(scholar.session.choices.alphabet.letter(glyph.label).key)
    assert f"{glyph.label}, checked" in canvas.accessibleDescription()
    bar = scholar.bench.transcribe.binarization
    scholar.press("Ctrl+F7")
    assert QApplication.focusWidget() is bar.method
    before = scholar.session.choices.binarization.strictness
    scholar.press("Tab", "Right")
    assert scholar.session.choices.binarization.strictness > before
    for kind in QAbstractButton, QComboBox, QSlider:
        assert all(control.accessibleName() for control in bar.findChildren(kind))
    scholar.press("Esc")
    assert QApplication.focusWidget() is canvas
    scholar.press("Ctrl+F7", "F5")
    assert QApplication.focusWidget() is canvas
    scholar.press("Ctrl+2", "Down")
    sheet = scholar.bench.view(ProofreadView).sheet
    assert sheet.accessibleDescription().startswith("Column 1, line 3")
