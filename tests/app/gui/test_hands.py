import csv
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from support import leaves
from support.scholar import LEFT, NO_KEYS, rest, wait_until
from support.scribes import save_pages
from uncial_app.gui.state import jobs
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.views.hands.page_tree import LOOKS_LIKE, SHOW
from uncial_app.gui.views.hands.view import HandsView, NameDialog


def show(scholar, figure):
    scholar.choose("view-hands")
    scholar.bench.view(HandsView).tabs.setCurrentWidget(figure)
    scholar.wait()
    rest(0.05)


def click_on(figure, target):
    plot, point, place = target
    at = figure.plots.mapFromScene(plot.vb.mapViewToScene(pg.Point(*point)))
    QTest.mouseClick(figure.plots.viewport(), LEFT, NO_KEYS, at)
    return place


def test_a_scholar_compares_names_visits_and_saves(sit_down, tmp_path, answer):
    pages = save_pages(tmp_path / "pages", f1=0, f2=0, f3=1)
    blank = leaves.save(np.full((500, 400), 230, np.uint8), tmp_path / "pages" / "f4.png")
    scholar = sit_down().open(*pages, blank)
    view, tree = scholar.bench.view(HandsView), scholar.bench.view(HandsView).pages
    scholar.choose("hands")
    wait_until(lambda: scholar.state.tool(Hands).comparison)
    assert view.verdict.text().startswith("2 hands in 3 pages.")
    assert "f4 has too few" in view.remarks.text()

    tree.setCurrentItem(tree.topLevelItem(0).child(0))
    view.name.click()
    scholar.dialog(NameDialog).name.setCurrentText("=<b>A")
    scholar.dialog(NameDialog).accept()
    scholar.wait()
    stranger = tree.topLevelItem(1).child(0)
    assert tree.topLevelItem(0).child(1).text(LOOKS_LIKE).startswith("=<b>A, ")
    assert stranger.text(LOOKS_LIKE).startswith("none of these")

    for command, names in ("undo", {}), ("redo", {1: "=<b>A"}):
        scholar.choose(command)
        scholar.wait()
        hands = scholar.state.tool(Hands)
        assert (hands.comparison.names, hands.is_stale) == (names, False)
    stranger = tree.topLevelItem(1).child(0)
    link = tree.visualRect(tree.indexFromItem(stranger, SHOW)).center()
    QTest.mouseClick(tree.viewport(), LEFT, NO_KEYS, link)
    assert scholar.session.entry.name == "f3" and scholar.bench.transcribe.isVisible()

    for figure, target in (view.map, 0), (view.contrast, 1), (view.alphabet, 3), (view.sequence, 3):
        show(scholar, figure)
        for suffix in "png", "svg", "csv":
            figure.save(tmp_path / f"plot.{suffix}")
        assert QImage(str(tmp_path / "plot.png")).width() > 800
        assert b"<svg" in (tmp_path / "plot.svg").read_bytes()
        assert len(list(csv.reader((tmp_path / "plot.csv").read_text("utf-8").splitlines()))) > 5
        scholar.session.turn_to(4)
        place = click_on(figure, figure.targets[target])
        assert scholar.bench.transcribe.isVisible()
        assert scholar.session.entry.id == place.page
        assert scholar.session.selection == place.glyphs

    show(scholar, view.alphabet)
    scholar.activate()
    view.alphabet.plots.setFocus()
    place = view.alphabet.targets[1][2]
    scholar.press("Right", "Right", "Return")
    assert scholar.bench.transcribe.isVisible() and scholar.session.selection == place.glyphs

    plates = answer(tmp_path / "plates.pdf")
    scholar.choose("hand-plates")
    scholar.wait()
    assert plates.read_bytes().startswith(b"%PDF")


def test_a_comparison_can_be_stopped_and_says_when_it_is_out_of_date(scholar):
    view, hands = scholar.bench.view(HandsView), scholar.state.tool(Hands)
    scholar.choose("hands")
    scholar.session.work.stop(*scholar.session.work.tickets_of(jobs.READ_PAGES, jobs.COMPARE_HANDS))
    scholar.wait()
    assert hands.comparison is None and view.start.isEnabled()
    view.start.click()
    wait_until(lambda: hands.comparison)
    for tab in range(view.tabs.count()):
        show(scholar, view.tabs.widget(tab))
    assert view.verdict.text().startswith("One page")
    assert "compare again" not in view.remarks.text()
    scholar.choose("view-transcribe")
    scholar.click(scholar.glyph(0, 1))
    scholar.type("y")
    scholar.choose("view-hands")
    assert "compare again" in view.remarks.text()


def test_the_plate_leads_to_its_specimens_and_follows_the_scale(scholar, tmp_path, answer):
    tab = scholar.bench.view(HandsView).plate

    def words():
        show(scholar, tab)
        return " ".join(getattr(x, "text", "") for sheet in tab.sheets.sheets for x in sheet)

    scholar.choose("hands")
    wait_until(lambda: scholar.state.tool(Hands).comparison)
    assert "no scale is set" in words()
    frame, place = tab.sheets.targets[0]
    QTest.mouseClick(tab.sheets, LEFT, NO_KEYS, (frame.center() * tab.sheets.zoom).toPoint())
    assert scholar.bench.transcribe.isVisible() and scholar.session.selection == place.glyphs
    scholar.session.edit("Set the scale", lambda page: replace(page, pixels_per_mm=10))
    assert "Measures in mm" in words()
    tab.sheets.setFocus()
    place = tab.sheets.targets[1][1]
    scholar.press("Right", "Right", "Return")
    assert scholar.bench.transcribe.isVisible() and scholar.session.selection == place.glyphs
    show(scholar, tab)
    tab.beside.click()
    assert words().count("measures in mm") == 2
    for name, start in ("plate.pdf", b"%PDF"), ("plate.csv", b"Group 1,line pitch,,mm"):
        saved = answer(tmp_path / name)
        tab.save.click()
        scholar.wait()
        assert start in saved.read_bytes()
