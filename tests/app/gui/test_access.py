"""Every control of the real window has a name, and can be reached from the keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenuBar,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QScrollBar,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QToolButton,
    QWidget,
)

from support.dialogs import every_dialog
from support.leaf_edition import LEAF_EDITION
from support.scholar import rest, wait_until
from uncial_app.gui.widgets.form import FormDialog

STANDARD = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QTabBar,
)
# Parts of another control, and containers, whose contents are judged.
PARTS = QHeaderView, QScrollBar, QMenuBar, QTabWidget, QScrollArea
MOUSE_HANDLERS = "mousePressEvent", "mouseReleaseEvent", "mouseDoubleClickEvent"
# Controls that Tab passes over, by class, and the commands that do their work.
BY_COMMAND = {"Transcription": {"left", "right", "up", "down"}}
# The page and its lines take Tab for the next doubt, and are left with the last of these.
LEAVING = "Tab", "Ctrl+Tab", "Shift+F6"
# A letter is typed with its key, and a drawing is only another way to type one.
BY_TYPING = {"LetterButton", "Pad"}
LARGEST_VIEW, LARGEST_DIALOG = (1180, 600), (1200, 660)


def controls_in(root):
    """Hidden ones too, since most are shown at some time."""

    def is_control(widget):
        own = [kind for kind in type(widget).__mro__ if kind.__module__.startswith("uncial_app")]
        takes_clicks = any(name in vars(kind) for kind in own for name in MOUSE_HANDLERS)
        takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy()
        return isinstance(widget, STANDARD) or takes_clicks or takes_keys

    def is_part(widget):
        is_qts = widget.objectName().startswith(("qt_menubar", "qt_toolbar", "qt_tableview"))
        holder = widget.parentWidget()
        is_inner = isinstance(holder, QComboBox | QAbstractSpinBox | QLineEdit | QTabBar)
        return isinstance(widget, PARTS) or is_qts or is_inner

    inside = (x for x in root.findChildren(QWidget) if x.window() is root)
    return [x for x in inside if is_control(x) and not is_part(x)]


def name_of(widget):
    labels = (x for x in widget.window().findChildren(QLabel) if x.buddy() is widget)
    names = [widget.accessibleName(), *(label.text() for label in labels)]
    if isinstance(widget, QAbstractButton) and any(map(str.isalnum, widget.text())):
        names.append(widget.text())
    if isinstance(widget, QTabBar) and all(map(widget.tabText, range(widget.count()))):
        names.append("tabs")
    return next(filter(None, names), "")


def is_reached(widget, actions):
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus or isinstance(widget, QRadioButton):
        return True
    if isinstance(widget, QToolButton) and widget.defaultAction() in actions.values():
        return True
    kind = type(widget).__name__
    return kind in BY_TYPING or (kind in BY_COMMAND and BY_COMMAND[kind] <= set(actions))


def holds_the_keys(widget):
    widget.setFocus()
    if (held := QApplication.focusWidget()) is not widget:
        return False
    for key in (QKeySequence(x)[0] for x in LEAVING):
        QTest.keyClick(held, key.key(), key.keyboardModifiers())
        if QApplication.focusWidget() is not held:
            return False
    return True


def where(widget):
    holders = []
    while widget:
        if type(widget).__module__.startswith("uncial_app") or not holders:
            holders.append(type(widget).__name__)
        widget = widget.parentWidget()
    return " in ".join(holders[:3])


def faults_in(root, actions):
    """A control that is hidden may have no text yet, so only its reach is judged."""
    faults, controls = set(), controls_in(root)
    usable = [x for x in controls if x.isVisible() and x.isEnabled()]
    has_others = sum(bool(x.focusPolicy() & Qt.FocusPolicy.TabFocus) for x in usable) > 1
    for widget in controls:
        is_unfilled = isinstance(widget, QAbstractButton) and not widget.isVisible()
        if not (name_of(widget) or is_unfilled):
            faults.add(f"{where(widget)} has no name")
        if not is_reached(widget, actions):
            faults.add(f"{where(widget)} ({name_of(widget)}) is reached only by the mouse")
        elif widget in usable and has_others and holds_the_keys(widget):
            faults.add(f"{where(widget)} ({name_of(widget)}) does not let the keys go")
    return faults


def each_face(view):
    """Brings each of a view's tabs to the front, and its invitation too."""
    for at in range(view.count()) if isinstance(view, QStackedWidget) else [None]:
        if at is not None:
            view.setCurrentIndex(at)
        yield
        for tabs in [x for x in view.findChildren(QTabWidget) if x.isVisible()]:
            for tab in range(1, tabs.count()):
                tabs.setCurrentIndex(tab)
                yield


def fits(size, largest):
    return size.width() <= largest[0] and size.height() <= largest[1]


class Trap(QPushButton):
    def focusNextPrevChild(self, is_next):
        return False

    def keyPressEvent(self, event):
        event.accept()


def test_the_check_finds_each_kind_of_fault(qapp):
    dialog = QDialog()
    QLineEdit(dialog)
    QPushButton("Far", dialog).setFocusPolicy(Qt.FocusPolicy.NoFocus)
    Trap("Near", dialog)
    dialog.show()
    dialog.activateWindow()
    wait_until(dialog.isActiveWindow)
    assert faults_in(dialog, {}) == {
        "QLineEdit has no name",
        "QPushButton (Far) is reached only by the mouse",
        "Trap (Near) does not let the keys go",
    }
    dialog.close()


def test_the_first_screen(sit_down, leaf_file):
    scholar = sit_down()
    faults = faults_in(scholar.window, scholar.window.menus.actions)
    scholar.open(leaf_file).choose("close")
    rest(0.05)
    assert not faults | faults_in(scholar.window, scholar.window.menus.actions)


def test_every_view_and_panel(scholar, answer, tmp_path):
    scholar.state.learner.pause(True)
    answer(tmp_path / "john.txt").write_text(LEAF_EDITION, "utf-8")
    scholar.choose_edition()
    scholar.wait()
    scholar.session.select([scholar.glyph(0, 1).id])
    window, bench, faults = scholar.window, scholar.bench, set()
    actions = window.menus.actions
    for title, view in bench.titled_views.items():
        scholar.choose(f"view-{title.lower()}")
        for _ in each_face(view):
            faults |= faults_in(window, actions)
            if not fits(view.minimumSizeHint(), LARGEST_VIEW):
                faults.add(f"{title} needs {view.minimumSizeHint().toTuple()}")
        for panel in filter(bench.frame.offers, bench.frame.panels):
            bench.frame.show_panel(panel)
            faults |= faults_in(window, actions)
    assert not faults, "\n".join(sorted(faults))
    assert window.width() == 1366


def kinds_of(kind):
    own = {x for x in kind.__subclasses__() if x.__module__.startswith("uncial_app")}
    return own.union(*map(kinds_of, kind.__subclasses__()))


def test_every_dialog(scholar):
    scholar.state.learner.pause(True)
    faults, seen = set(), {FormDialog}
    for name, dialog in every_dialog(scholar):
        seen.add(type(dialog))
        dialog.activateWindow()
        wait_until(dialog.isActiveWindow)
        faults |= {f"{name}: {x}" for x in faults_in(dialog, scholar.window.menus.actions)}
        rooms = LARGEST_DIALOG, dialog.size().toTuple()
        if not all(fits(dialog.minimumSizeHint(), room) for room in rooms):
            faults.add(f"{name} needs {dialog.minimumSizeHint().toTuple()}")
        if dialog.layout().minimumHeightForWidth(dialog.width()) > dialog.height():
            faults.add(f"{name} is squeezed")
    assert not faults, "\n".join(sorted(faults))
    assert kinds_of(QDialog) <= seen
