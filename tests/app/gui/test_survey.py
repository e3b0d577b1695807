from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from support import leaves
from support.collection import script_page
from support.mixed_pages import mixed_page
from support.scholar import LEFT, wait_until
from support.scripts import SCRIPTS
from uncial.project.store import Project
from uncial.survey.zones import ZoneKind
from uncial_app.gui.views.survey.routing import RoutingDialog
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.views.survey.view import SurveyView


def surveyed(scholar):
    scholar.choose("survey")
    scholar.wait()
    wait_until(lambda: scholar.bench.view(SurveyView).preview.zones)
    scholar.wait()
    return scholar.bench.view(SurveyView)


def on_screen(view, point):
    return view.preview.to_screen.map(QPointF(*point)).toPoint()


def test_wrong_and_missed_regions_are_marked_and_kept(sit_down, tmp_path):
    path = leaves.save(mixed_page()[0], tmp_path / "mixed.png")
    view = surveyed(scholar := sit_down().open(path))
    line = next(zone for zone in view.preview.zones if zone.kind == ZoneKind.PRINT)
    view.preview.setFocus()
    scholar.press("Down", "Down")
    assert view.preview.box == view.preview.zones[1].box
    QTest.mouseClick(view.preview, LEFT, pos=on_screen(view, line.box.centre))
    view.kinds[ZoneKind.HANDWRITING].click()
    QTest.mousePress(view.preview, LEFT, pos=on_screen(view, (2, 2)))
    QTest.mouseMove(view.preview, on_screen(view, (60, 40)))
    QTest.mouseRelease(view.preview, LEFT, pos=on_screen(view, (60, 40)))
    view.kinds[ZoneKind.PICTURE].click()
    scholar.wait()
    scholar.window.close()
    view = surveyed(scholar := sit_down().open(path))
    assert [x.kind for x in view.preview.zones if x.is_marked] == [
        ZoneKind.PICTURE,
        ZoneKind.HANDWRITING,
    ]
    assert [x.kind for x in view.preview.zones if x.box == line.box] == [ZoneKind.HANDWRITING]
    view.unmark.click()
    scholar.wait()
    assert line in scholar.state.tool(Surveying).of(1).zones
    scholar.choose("undo")
    scholar.wait()
    assert sum(zone.is_marked for zone in view.preview.zones) == 2


def test_naming_two_pages_sorts_the_others_and_routes_them(sit_down, tmp_path, answer):
    names = [*SCRIPTS[:2]] * 2
    pages = [leaves.save(script_page(x, at), tmp_path / f"p{at}.png") for at, x in enumerate(names)]
    view = surveyed(scholar := sit_down().open(*pages))
    for row in 0, 1:
        view.table.selectRow(row)
        view.script.setCurrentText(names[row])
        view.name.click()
    scholar.wait()
    assert [scholar.state.tool(Surveying).of(x.id).script for x in scholar.session.entries] == names
    view.table.refresh()
    view.table.sorter.sort_by(5, is_descending=True)
    shown = [view.table.model().index(row, 5).data().removesuffix(" ✓") for row in range(4)]
    assert shown == sorted(names, reverse=True)
    answer(tmp_path)
    scholar.choose("route")
    dialog = scholar.dialog(RoutingDialog)
    dialog.names.item(0, 2).setText("Specialist")
    dialog.names.item(1, 2).setText("")
    dialog.accept()
    scholar.wait()
    assert [path.name for path in tmp_path.glob("*.uncial")] == ["Specialist.uncial"]
    with Project(tmp_path / "Specialist.uncial") as project:
        assert [names[int(entry.name[1])] for entry in project.entries()] == [min(names)] * 2


def test_a_line_marked_as_print_is_not_read_but_a_checked_one_stays(scholar):
    scholar.click(scholar.glyph(1, 0))
    scholar.type("y")
    view, count = surveyed(scholar), len(scholar.page.main_lines)
    for line in scholar.page.main_lines[:2]:
        QTest.mouseClick(view.preview, LEFT, pos=on_screen(view, line.letters[4].anchor))
        view.kinds[ZoneKind.PRINT].click()
    scholar.choose("read-handwriting")
    scholar.wait()
    assert scholar.glyph(0, 0).label == "Ψ"
    scholar.choose("undo")
    assert len(scholar.page.main_lines) == count
