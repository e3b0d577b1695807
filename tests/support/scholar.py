"""Drives the window with real clicks and keys."""

import time

from PySide6.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.dialogs.question import Question
from uncial_app.gui.window import Window

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def rest(seconds):
    """In a real event loop: QTest.qWait would hold the interpreter, and starve the workers."""
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop, loop.quit)
    loop.exec()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        rest(0.004)


class Scholar:
    def __init__(self):
        self.window = Window()
        self.window.resize(1366, 740)
        self.window.show()
        self.activate()
        # Qt remembers the modifiers of the last key, which may be an earlier test's.
        QTest.keyClick(self.window, Qt.Key.Key_F24)

    bench = property(lambda self: self.window.bench)
    state = property(lambda self: self.bench.state)
    session = property(lambda self: self.bench.session)
    canvas = property(lambda self: self.bench.canvas)
    page = property(lambda self: self.session.page)

    @property
    def notice(self):
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""

    def activate(self):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)

    def open(self, *paths):
        self.window.open_paths(paths)
        self.wait()
        return self

    def wait(self):
        """Until all work is done. The pauses that wait for more typing are skipped."""

        def is_idle():
            if self.bench:
                self.session.work.hurry()
            return not self.window.work.is_busy() and (not self.bench or self.state.is_idle)

        wait_until(is_idle)

    @property
    def question(self):
        return next((x for x in self.window.findChildren(Question) if x.isVisible()), None)

    def reply(self, answer):
        self.question.choices[answer].click()

    def glyph(self, line, at):
        return self.page.main_lines[line].letters[at]

    def now(self, glyph):
        return self.page.find(glyph.id)[1]

    def on_screen(self, point):
        return self.canvas.to_screen.map(QPointF(*point)).toPoint()

    def click(self, glyph, keys=NO_KEYS):
        self.canvas.look_at(QPointF(*glyph.anchor), self.canvas.zoom)
        QTest.mouseClick(
            self.canvas, LEFT, keys, self.on_screen((glyph.box.centre[0], glyph.anchor[1]))
        )

    def drag(self, start, end, keys=NO_KEYS):
        self.canvas.look_at(QPointF(*start), self.canvas.zoom)
        start, end = self.on_screen(start), self.on_screen(end)
        QTest.mousePress(self.canvas, LEFT, keys, start)
        QTest.mouseMove(self.canvas, (start + end) / 2)
        QTest.mouseMove(self.canvas, end)
        QTest.mouseRelease(self.canvas, LEFT, keys, end)

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(
                QApplication.focusWidget(), combination.key(), combination.keyboardModifiers()
            )

    def choose(self, command):
        action = self.window.menus.actions[command]
        assert action.isEnabled(), command
        action.trigger()

    def dialog(self, kind):
        return self.window.findChildren(kind)[-1]

    def choose_edition(self):
        """The one that the next file dialog gives, if it is understood."""
        self.choose("collate-edition")
        dialog = self.dialog(EditionDialog)
        dialog.files.click()
        self.wait()
        if dialog.use.isEnabled():
            dialog.use.click()
            self.activate()
        return dialog

    def close(self):
        self.window.close_at_once()
        QApplication.sendPostedEvents(self.window)
        self.window.deleteLater()
        self.delete_later()

    def delete_later(self):
        """What an event loop does as it returns to its top."""
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
