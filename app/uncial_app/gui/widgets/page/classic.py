"""The classic route on the open page, to watch: threshold, boxes, SVD and SVM."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from uncial.arrays import Array
from uncial.document.page import Box, Page
from uncial.imaging.ink import pyramid
from uncial.imaging.orientation import upright
from uncial.progress import Progress
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState
from uncial_app.gui.widgets.look import State
from uncial_app.gui.widgets.page.overlay import READING, SMALLEST_READING, TagStyle, rect_of, tag_of

TAUGHT, FEWEST, PAUSE = 800, 20, 0.5


class ClassicBox(NamedTuple):
    """A box with no `label` was left out, as letters that touch or as no letter."""

    box: Box
    label: str
    state: State


class Classic:
    """Runs the classic route while its layer is shown. It learns from the checked letters, made up
    to Kajenski's 800 with the model's sure ones. Its readings change no label."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._reading = state.session, state.reading
        self.levels: list[Array] = []
        self.reads: list[ClassicBox] = []
        self.summary, self.pitch = "", 1.0
        self.changed: Event[[]] = Event()
        self._is_wanted = False
        state.session.page_turned.connect(self._forget)
        state.session.reframed.connect(self._forget)
        state.session.edited.connect(lambda: self._run(PAUSE))
        state.reading.opened.connect(self._run)

    def want(self, is_wanted: bool) -> None:
        self._is_wanted = is_wanted
        self._run()

    def _forget(self) -> None:
        self._session.work.cancel(jobs.CLASSIC)
        self.levels, self.reads, self.summary = [], [], ""

    def _run(self, delay: float = 0.0) -> None:
        page, grey = self._session.page, self._reading.grey
        self._session.work.cancel(jobs.CLASSIC)
        if not (self._is_wanted and page and grey is not None):
            return

        def keep(result: tuple[list[Array], list[ClassicBox], str]) -> None:
            (self.levels, self.reads, self.summary), self.pitch = result, page.pitch
            self.changed.emit()

        self._session.work.submit(jobs.CLASSIC, lambda p: _route(grey, page, p), keep, delay=delay)


def _route(
    grey: Array, page: Page, progress: Progress
) -> tuple[list[Array], list[ClassicBox], str]:
    from uncial.lab.classic import RANK, classified, cuts_of, frames_of, thresholded

    progress(0, "Thresholding")
    binary = thresholded(upright(grey, page.orientation), page)
    progress(0.2, "Finding boxes")
    cuts = cuts_of(binary, page)
    single, levels = [cut for cut in cuts if cut.is_single], pyramid((1 - binary) * np.uint8(255))
    reads = [ClassicBox(cut.box, "", State.PREDICTED) for cut in cuts if not cut.is_single]
    summary = f"The threshold gave {len(cuts)} boxes; {len(reads)} are no single letter (dotted)."
    letters = [cut.letters[0] for cut in single]
    labels, random = np.array([x.label for x in letters]), np.random.default_rng(0)
    sure = [at for at in random.permutation(len(letters)).tolist() if not letters[at].is_doubtful]
    sure = [at for at in sure if letters[at].teaches or letters[at].alternatives]
    taught = sorted(sure, key=lambda at: not letters[at].is_fixed)[: min(TAUGHT, len(letters) // 2)]
    if len(taught) < FEWEST or len(set(labels[taught].tolist())) < 2:
        return levels, reads, f"{summary} Too few letters are known to train on."
    progress(0.5, "Training the SVMs")
    is_taught = np.isin(np.arange(len(letters)), taught)
    read = classified(frames_of(binary, single, page.pitch), labels, is_taught)
    states = np.where(read != labels, 2, is_taught).tolist()
    kinds = State.PREDICTED, State.CONFIRMED, State.DOUBTFUL
    reads += map(ClassicBox, (x.box for x in single), read.tolist(), (kinds[at] for at in states))
    agreeing = np.mean((read == labels)[~is_taught])
    own = sum(letters[at].is_fixed for at in taught)
    summary += (
        f" An SVD of rank {RANK} and SVMs learned {len(taught)} (thick boxes): {own} of yours,"
        f" and the model's sure ones. Of the other {np.sum(~is_taught)}, {agreeing:.1%}"
        " agree with the page's text, and the dashed ones do not."
    )
    return levels, reads, summary


def draw_classic(
    painter: QPainter, to_screen: QTransform, visible: QRectF, classic: Classic
) -> None:
    size = min(round(READING * classic.pitch * to_screen.m11()), 24)
    ratio = painter.device().devicePixelRatioF()
    left, top, right, bottom = visible.left(), visible.top(), visible.right(), visible.bottom()
    for box, label, state in classic.reads:
        if left < box.right and box.left < right and top < box.bottom and box.top < bottom:
            rect = to_screen.mapRect(rect_of(box))
            style = state.pen.style() if label else Qt.PenStyle.DotLine
            painter.setPen(QPen(state.colour, state.pen.width(), style))
            painter.drawRect(rect)
            if label and size >= SMALLEST_READING:
                tag = tag_of(label, state, size, ratio, TagStyle())
                painter.drawPixmap(
                    round(rect.center().x() - tag.width() / ratio / 2), round(rect.bottom()), tag
                )
    text = classic.summary or "Thresholding, finding boxes and training…"
    width, height, wrap = (
        painter.device().width(),
        painter.device().height(),
        Qt.TextFlag.TextWordWrap,
    )
    needed = painter.boundingRect(QRectF(8, 0, width - 16, 0), wrap, text).height()
    painter.fillRect(QRectF(0, height - needed - 8, width, needed + 8), QColor(40, 38, 35, 230))
    painter.setPen(QColor("white"))
    painter.drawText(QRectF(8, height - needed - 4, width - 16, needed), wrap, text)
