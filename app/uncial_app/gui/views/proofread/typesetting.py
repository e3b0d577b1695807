"""A line's text as it is drawn: letters, words, and the marks clear of them."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPalette, QPen

from uncial.document.alphabet import FILLER, POINT
from uncial.document.page import ABSENT_MARKS, STRUCK_MARKS, Glyph, Mark
from uncial.document.review import doubtful_marks_on
from uncial.document.text import pieces
from uncial.document.verses import UNKNOWN
from uncial_app.gui.state.marks import without_book
from uncial_app.gui.widgets.fonts import letter_font
from uncial_app.gui.widgets.look import State, draw_doubt, state_of

# In sizes of the type, from the top of the text: the strokes over the letters, the top and foot of
# a word's ground, and the letters' feet.
STROKES, TOP, BASELINE, FOOT = 0.44, 0.2, 1.48, 1.8
# The same, across: the least room between two words.
WORD_SPACE = 0.62
# Marks that the letter's own text shows.
_SPELLED = frozenset({Mark.GAP, Mark.LOST, Mark.SUPPLIED, *STRUCK_MARKS})
_KINDS = {Mark.NOMEN_SACRUM: "n.s.", Mark.NUMERAL: "num."}
# How firmly a letter keeps to its place: one without ink gives way to those with it.
_INKED, _INKLESS = 1.0, 1e-3


def legible(colour: QColor, palette: QPalette) -> QColor:
    """A state's colour as text: darker on a light theme, and lighter on a dark one."""
    return colour.lighter(140) if palette.base().color().lightness() < 128 else colour.darker(125)


def _spread(wanted: list[float], apart: list[float], weights: list[float]) -> list[float]:
    """The places nearest to those wanted that are at least so far apart, by pooling adjacent
    violators."""
    offsets = [0.0]
    for distance in apart:
        offsets.append(offsets[-1] + distance)
    pools: list[tuple[float, float, int]] = []
    for x, offset, weight in zip(wanted, offsets, weights, strict=True):
        mean, count = x - offset, 1
        while pools and pools[-1][0] > mean:
            other, more, others = pools.pop()
            mean = (mean * weight + other * more) / (weight + more)
            weight, count = weight + more, count + others
        pools.append((mean, weight, count))
    means = (mean for mean, _, count in pools for _ in range(count))
    return [mean + offset for mean, offset in zip(means, offsets, strict=True)]


class SetLine:
    """Each letter stands as near as it can to its ink, which is at `inks`. `way` is -1 for a script
    that runs leftwards. Nothing stands left of `margin`. `headroom` is free above it."""

    def __init__(
        self,
        letters: Sequence[Glyph],
        inks: Sequence[float],
        way: int,
        top: float,
        size: int,
        margin: float,
        headroom: float = 0.0,
    ) -> None:
        self._headroom = headroom
        self.letters, self._way, self.top, self.size = letters, way, top, size
        self.baseline, self.foot = top + BASELINE * size, top + FOOT * size
        self._font = letter_font(size)
        metrics = QFontMetricsF(self._font)
        self._texts = pieces([x.marked(x.marks & _SPELLED, ()) for x in letters])
        self._halves = [metrics.horizontalAdvance(text) / 2 + 1 for text in self._texts]
        before = [self._room_before(at) for at in range(len(letters))]
        # Each word draws a little together, which parts it from the next.
        wanted = [
            way * x + 0.3 * ((own if at else 0) - following)
            for at, (x, own, following) in enumerate(
                zip(inks, before, [*before[1:], 0], strict=False)
            )
        ]
        apart = [a + b + x for (a, b), x in zip(pairwise(self._halves), before[1:], strict=True)]
        weights = [_INKLESS if x.marks & ABSENT_MARKS else _INKED for x in letters]
        places = [way * x for x in _spread(wanted, apart, weights)] if letters else []
        edges = (x - half for x, half in zip(places, self._halves, strict=True))
        shift = max(margin - min(edges, default=margin), 0)
        self.places = [x + shift for x in places]

    def _room_before(self, at: int) -> float:
        glyph, last = self.letters[at], self.letters[at - 1]
        room = WORD_SPACE if Mark.WORD_START in glyph.marks else 0.0
        if Mark.SPACE in glyph.marks:
            room += 0.6
        if at and Mark.APOSTROPHE in last.marks:
            room += 0.25
        return self.size * room

    def edge(self, at: int, side: int, beyond: float = 0.0) -> float:
        """Of a letter: before it for a `side` of -1, and after it for 1."""
        return self.places[at] + self._way * side * (self._halves[at] + beyond * self.size)

    def slot(self, at: int) -> float:
        """Where the caret stands before a letter, or after the last."""
        if at in (0, len(self.letters)):
            return self.edge(at - 1, 1, 0.3) if at else self.edge(0, -1, 0.3)
        return (self.edge(at - 1, 1) + self.edge(at, -1)) / 2

    def ring_round(self, at: int) -> QRectF:
        half = max(self._halves[at] + 2, 0.6 * self.size)
        return QRectF(self.places[at] - half, self._y(BASELINE - 1.04), 2 * half, 1.36 * self.size)

    def _y(self, sizes: float) -> float:
        return self.top + sizes * self.size

    def draw(self, painter: QPainter, lead: str, is_accepted: bool, palette: QPalette) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._draw_words(painter, palette)
        for at in range(len(self.letters)):
            self._draw_letter(painter, at, is_accepted, palette)
            self._draw_marks(painter, at, palette)
            self._draw_verse(painter, at, palette)
        self._draw_lead(painter, lead, palette)
        for span, mark in doubtful_marks_on(self.letters):
            size, is_read = max(0.27 * self.size, 5), mark in self.letters[span.start].marks
            if mark == Mark.WORD_START:
                tip, size = QPointF(self.slot(span.start), self.foot - size), -size
            else:
                tip = QPointF(self._x_of(mark, span), self._y(STROKES - 0.14))
            draw_doubt(painter, tip, size, is_read)
        painter.restore()

    def _x_of(self, mark: Mark, span: range) -> float:
        if mark in (Mark.FINAL_NU, Mark.APOSTROPHE):
            return self.edge(span.start, 1, 0.15)
        if mark in (Mark.EKTHESIS, Mark.SPACE):
            return self.edge(span.start, -1, 0.6)
        return (self.places[span.start] + self.places[span.stop - 1]) / 2

    def _words(self) -> list[range]:
        starts = [at for at, x in enumerate(self.letters) if not at or Mark.WORD_START in x.marks]
        words = []
        for start, stop in pairwise([*starts, len(self.letters)]):
            own = [at for at in range(start, stop) if self.letters[at].label not in (POINT, FILLER)]
            words += [range(own[0], own[-1] + 1)] if own else []
        return words

    def _draw_words(self, painter: QPainter, palette: QPalette) -> None:
        ground = QColor(palette.text().color())
        ground.setAlpha(24)
        for word in self._words():
            left, right = sorted((self.edge(word[0], -1, 0.14), self.edge(word[-1], 1, 0.14)))
            area = QRectF(QPointF(left, self._y(TOP)), QPointF(right, self.foot))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(ground)
            painter.drawRoundedRect(area, 4, 4)
            for mark in _KINDS.keys() & self.letters[word[0]].marks:
                self._draw_badge(painter, _KINDS[mark], area.center().x(), palette, False)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _draw_letter(
        self, painter: QPainter, at: int, is_accepted: bool, palette: QPalette
    ) -> None:
        glyph, text, x = self.letters[at], self._texts[at], self.places[at]
        state = state_of(glyph)
        is_plain = state in (State.PREDICTED, State.CONFIRMED, State.ALIGNED)
        ink = palette.placeholderText() if glyph.marks & ABSENT_MARKS else palette.text()
        font = letter_font(self.size)
        font.setBold(Mark.INITIAL in glyph.marks or glyph.label == POINT)
        if Mark.INITIAL in glyph.marks:
            font.setPixelSize(round(1.15 * self.size))
        painter.setFont(font)
        painter.setPen(ink.color() if is_plain else legible(state.colour, palette))
        width = QFontMetricsF(font).horizontalAdvance(text)
        painter.drawText(QPointF(x - width / 2, self.baseline), text)
        if state != State.PREDICTED and not is_accepted:
            half = max(self._halves[at] if glyph.is_illegible else 0, 0.42 * self.size)
            painter.setPen(state.pen)
            painter.drawLine(QLineF(x - half, self.foot - 1, x + half, self.foot - 1))

    def _draw_marks(self, painter: QPainter, at: int, palette: QPalette) -> None:
        glyph, x, size, y = self.letters[at], self.places[at], self.size, self._y(STROKES)
        following, middle = self.letters[at + 1 : at + 2], self._y(BASELINE - 0.36)
        for mark in glyph.marks:
            is_doubted = mark in glyph.doubtful_marks
            colour = State.DOUBTFUL.colour if is_doubted else palette.text().color()
            painter.setPen(QPen(colour, max(size / 15, 1.2)))
            if mark == Mark.OVERLINE:
                runs_on = any(mark in g.marks and Mark.WORD_START not in g.marks for g in following)
                end = self.edge(at + 1, -1) if runs_on else self.edge(at, 1)
                painter.drawLine(QLineF(self.edge(at, -1), y, end, y))
            elif mark == Mark.FINAL_NU:
                # Beyond its letter and with a hook, so that it is not taken for an overline.
                end = self.edge(at, 1, 0.55)
                painter.drawLine(QLineF(self.edge(at, 1, -0.1), y, end, y))
                painter.drawLine(QLineF(end, y, end, y + 0.16 * size))
            elif mark == Mark.DIAERESIS:
                # Above an overline, if the letter has both.
                row = y - 0.18 * size if Mark.OVERLINE in glyph.marks else y + 0.03 * size
                self._dots(painter, colour, [QPointF(x + s * 0.16 * size, row) for s in (-1, 1)])
            elif mark == Mark.UNCERTAIN:
                self._dots(painter, colour, [QPointF(x, self.baseline + 0.16 * size)])
            elif mark == Mark.APOSTROPHE:
                painter.setFont(self._font)
                corner = QPointF(self.edge(at, 1, 0.15) - 0.16 * size, self.baseline - 0.15 * size)
                painter.drawText(corner, "’")
            elif mark == Mark.EKTHESIS:
                tail, tip, barb = self.edge(at, -1, 0.3), self.edge(at, -1, 0.95), 0.2 * size
                painter.drawLine(QLineF(tail, middle, tip, middle))
                for side in -1, 1:
                    painter.drawLine(
                        QLineF(tip, middle, tip + self._way * barb, middle + side * barb)
                    )
            elif mark == Mark.SPACE:
                near, far, low = self.edge(at, -1, 0.3), self.edge(at, -1, 0.75), self.baseline
                high = low - 0.2 * size
                corners = (near, high), (near, low), (far, low), (far, high)
                painter.drawPolyline([QPointF(*corner) for corner in corners])
            elif mark == Mark.PARAGRAPHOS:
                painter.setFont(letter_font(round(0.6 * size)))
                painter.drawText(QPointF(self.edge(at, -1, 0.5) - 0.2 * size, y + 0.2 * size), "¶")
        has_record = [bool(g.note) for g in (glyph, *following)]
        # One star for a whole stretch.
        if has_record[0] and not any(has_record[1:]):
            painter.setFont(letter_font(round(0.6 * size)))
            painter.setPen(palette.highlight().color())
            painter.drawText(QPointF(self.edge(at, 1, 0.1) - 0.15 * size, y + 0.35 * size), "*")

    def _dots(self, painter: QPainter, colour: QColor, points: list[QPointF]) -> None:
        painter.setPen(QPen(colour, max(0.15 * self.size, 2.5), c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints(points)

    def _draw_verse(self, painter: QPainter, at: int, palette: QPalette) -> None:
        verse = self.letters[at].verse
        if verse and verse != UNKNOWN:
            self._draw_badge(painter, without_book(verse), self.slot(at), palette, True)

    def _draw_badge(
        self, painter: QPainter, text: str, x: float, palette: QPalette, is_strong: bool
    ) -> None:
        """At the photograph's lower edge, where there is no ink of this line."""
        font = letter_font(max(round(0.42 * self.size), 9))
        width, height = QFontMetricsF(font).horizontalAdvance(text) + 6, font.pixelSize() + 3
        area = QRectF(x - width / 2, self.top - self._headroom - height, width, height)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(palette.highlight() if is_strong else palette.window())
        painter.drawRoundedRect(area, 3, 3)
        painter.setFont(font)
        painter.setPen((palette.highlightedText() if is_strong else palette.text()).color())
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_lead(self, painter: QPainter, lead: str, palette: QPalette) -> None:
        """The start of a word that runs on from the line before, which may not be in view."""
        first = next((x for x in self.letters if x.label not in (POINT, FILLER)), None)
        if not lead or first is None or Mark.WORD_START in first.marks:
            return
        # Across a gap, nobody knows that the word runs on.
        if Mark.GAP in first.marks or lead.endswith("…"):
            return
        font = letter_font(max(round(0.5 * self.size), 9))
        end = self.edge(0, -1, 1.1 if self.letters[0].marks & {Mark.EKTHESIS, Mark.SPACE} else 0.45)
        room = end - 26 if self._way > 0 else 6 * self.size
        text = QFontMetricsF(font).elidedText(f"{lead}-", Qt.TextElideMode.ElideLeft, room)
        painter.setFont(font)
        painter.setPen(palette.placeholderText().color())
        width = QFontMetricsF(font).horizontalAdvance(text) if self._way > 0 else 0
        painter.drawText(QPointF(end - width, self.baseline - 0.15 * self.size), text)
