"""Labelling a page's boxes from text that the scholar types or pastes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import NOT_A_LETTER, Box, Glyph, Line, Mark, Origin, Page
from uncial.document.text import TextLine, Token, parse_transcription, spell
from uncial.errors import UncialError
from uncial.features.windows import STEP
from uncial.layout.strips import BODY
from uncial.learning.lessons import nominal_widths
from uncial.learning.training import train
from uncial.learning.transcribed import ENDINGS, TranscribedPage, align_by, align_pages
from uncial.progress import Progress, silent
from uncial.reading import confidence
from uncial.reading.align import align, spread
from uncial.reading.boxes import box_round, fit_boxes
from uncial.reading.line_image import LineImage
from uncial.reading.model import FIRST_LABEL, Model, grown
from uncial.reading.reader import PageReader

BRACKET_MARKS = {"[": Mark.SUPPLIED, "]": Mark.SUPPLIED, "⟦": Mark.DELETED, "⟧": Mark.DELETED}
MOST_CHARACTERS = 200_000
FEWEST_LINES_FROM_NOTHING = 6


def _marked(text: str, alphabet: Alphabet) -> list[Token]:
    """The letters of a line as the window shows it, where spaces and brackets are marks too."""
    tokens: list[Token] = []
    open_marks: set[Mark] = set()
    starts_word = False
    for piece in re.split(r"([\s\[\]⟦⟧])", text.replace("[…]", "")):
        letters, strangers = spell(piece, alphabet)
        if strangers:
            raise UncialError(f"The alphabet has no letter {strangers[0]}.")
        starts_word |= piece.isspace() and bool(tokens)
        if piece in BRACKET_MARKS:
            open_marks ^= {BRACKET_MARKS[piece]}
        for token in letters:
            extra = open_marks | ({Mark.WORD_START} if starts_word else set())
            tokens.append(token._replace(marks=token.marks | extra))
            starts_word = False
    return tokens


def retype(
    line: Line, text: str, image: LineImage, alphabet: Alphabet, model: Model | None
) -> Line:
    """The line with exactly these letters, confirmed. What was recorded on a box stays with the
    letter that takes its place, and a box that none takes is deleted."""
    tokens = _marked(text, alphabet)
    if len(tokens) > image.strip.length / (3 * STEP):
        raise UncialError("That is more letters than the line has room for.")
    points = [g for g in line.letters if alphabet.letter(g.label).punctuation]
    for sign in (letter.label for letter in alphabet.letters if letter.punctuation):
        if text.count(sign) > sum(glyph.label == sign for glyph in points):
            raise UncialError(f"To add {sign}, draw its box on the page with Ctrl+drag.")
    gaps = [glyph for glyph in line.letters if Mark.GAP in glyph.marks]
    old = [glyph for glyph in line.letters if glyph not in points + gaps]
    laid = _laid(tokens, image, alphabet, model, old)
    new = _inheriting(laid, old, keep_places=True)
    if list(line.in_order(new)) != new:
        new = _inheriting(laid, old, keep_places=False)
    new += gaps + [glyph for glyph in points if glyph.label in text and glyph not in gaps]
    taken = {glyph.id for glyph in new}
    deleted = [
        replace(glyph, label=NOT_A_LETTER, marks=frozenset())
        for glyph in line.glyphs
        if glyph.id not in taken and not _covers(new, glyph)
    ]
    glyphs = (replace(g, origin=Origin.CONFIRMED, confidence=1.0) for g in new + deleted)
    return replace(line, glyphs=line.in_order(glyphs))


def _inheriting(laid: list[Glyph], old: list[Glyph], keep_places: bool) -> list[Glyph]:
    """With `keep_places`, a checked letter that was typed again also keeps its box."""
    new = laid[:]
    for block in Levenshtein.opcodes([g.label for g in old], [g.label for g in laid]):
        befores = old[block.src_start : block.src_end]
        for before, at in zip(befores, range(block.dest_start, block.dest_end), strict=False):
            marks = laid[at].marks | before.marks & {Mark.PARAGRAPHOS}
            if Mark.DELETED in marks and Mark.ERASED in before.marks:
                marks = marks - {Mark.DELETED} | before.marks & {Mark.DELETED, Mark.ERASED}
            place = before if keep_places and before.is_fixed and block.tag == "equal" else laid[at]
            new[at] = replace(
                before,
                box=place.box,
                anchor=place.anchor,
                label=laid[at].label,
                marks=marks,
                alternatives=laid[at].alternatives,
            )
    return new


def paste(
    page: Page,
    lines: Sequence[Line],
    text: str,
    reader: PageReader,
    alphabet: Alphabet,
    model: Model | None,
    progress: Progress = silent,
) -> tuple[Page, list[int]]:
    """The page with these lines aligned to the text, and the numbers of the text's lines that
    matched none. Confirmed letters stay; a letter that the ink disagrees with is left doubtful."""
    if len(text) > MOST_CHARACTERS:
        raise UncialError(f"That text is over the limit of {MOST_CHARACTERS} characters.")
    typed = parse_transcription(text, alphabet)
    if not typed or not lines:
        raise UncialError(f"The text has no letters of the {alphabet.name} alphabet.")
    model = grown(model)
    if model and max(len(x.tokens) for x in typed) > 2 * max(len(x.glyphs) for x in lines):
        typed = _broken(typed, lines)
    images = [reader.image(line) for line in lines]
    tops = np.array([any(line is c.lines[0] for c in page.columns) for line in lines])
    sheet = TranscribedPage(page.name, [image.strip.ink for image in images], tops, typed)
    if model is None and len(typed) < FEWEST_LINES_FROM_NOTHING:
        pairs = [(at, at) for at in range(min(len(lines), len(typed)))]
    else:
        found = (
            align_by(sheet, model) if model else align_pages([sheet], alphabet, None, progress)[0]
        )
        if not found.is_credible:
            raise UncialError("That text does not fit these lines, so nothing was changed.")
        pairs = list(found.lessons)
        model = model or train(list(found.lessons.values()), alphabet, ENDINGS)
    glyphs = {}
    for i, j in pairs:
        line = lines[i]
        kept = [g for g in line.glyphs if g.origin == Origin.CONFIRMED]
        laid = _laid(typed[j].tokens, images[i], alphabet, model, line.letters)
        glyphs[line.id] = line.in_order([*kept, *(g for g in laid if not _covers(kept, g))])
    matched = {j for _, j in pairs}
    return page.with_glyphs(glyphs), [x.number for j, x in enumerate(typed) if j not in matched]


def _covers(glyphs: Sequence[Glyph], other: Glyph) -> bool:
    return any(
        abs(g.anchor[0] - other.anchor[0]) < 0.4 * min(g.box.width, other.box.width) + 2
        for g in glyphs
    )


def _broken(typed: list[TextLine], lines: Sequence[Line]) -> list[TextLine]:
    """Running text, cut where the present reading has its line ends."""
    tokens = [token for line in typed for token in line.tokens]
    read = [glyph.label for line in lines for glyph in line.letters]
    places = np.zeros(len(read) + 1, int)
    for block in Levenshtein.opcodes(read, [token.label for token in tokens]):
        span = block.src_end - block.src_start + 1
        places[block.src_start : block.src_end + 1] = np.linspace(
            block.dest_start, block.dest_end, span
        )
    cuts = places[np.cumsum([0, *(len(line.letters) for line in lines)])].tolist()
    parts = (tuple(tokens[start:stop]) for start, stop in pairwise(cuts))
    return [TextLine(number, part) for number, part in enumerate(parts, 1) if part]


def _laid(
    tokens: Sequence[Token],
    image: LineImage,
    alphabet: Alphabet,
    model: Model | None,
    old: Sequence[Glyph],
) -> list[Glyph]:
    """Aligned glyphs for the letters of one line."""
    labels, strip = [token.label for token in tokens], image.strip
    if not labels:
        return []
    if (model := grown(model)) is None:
        if len(old) == len(tokens):
            places = [(glyph.box, glyph.anchor) for glyph in old]
        else:
            widths = nominal_widths(alphabet, labels)
            columns = spread(widths, strip.length)
            places = list(
                zip(_even_boxes(columns, widths, image), strip.anchors(columns), strict=True)
            )
        return [
            Glyph(*place, token.label, Origin.ALIGNED, 0.5, marks=token.marks)
            for place, token in zip(places, tokens, strict=True)
        ]
    outputs = image.outputs(model)
    scores = np.pad(outputs[:, FIRST_LABEL:], ((0, 0), (0, 1)))
    kinds = [model.index.get(label, -1) for label in labels]
    columns = align(scores[:, kinds], np.array(list(map(model.width_of, labels))), strip.ink)
    ranked = confidence.alternatives(
        confidence.scores_near(outputs, (columns // STEP).astype(int)), model
    )
    boxes = fit_boxes(strip, columns, labels, model, image.page_size)
    glyphs = []
    for token, box, anchor, options in zip(
        tokens, boxes, strip.anchors(columns), ranked, strict=True
    ):
        agreement = 1.0 if options[0].label == token.label else dict(options).get(token.label, 0.0)
        glyphs.append(
            Glyph(box, anchor, token.label, Origin.ALIGNED, agreement, options, token.marks)
        )
    return glyphs


def _even_boxes(columns: Array, widths: Array, image: LineImage) -> list[Box]:
    halves = 0.45 * widths * (np.ptp(columns) + widths[0] / 2 + widths[-1] / 2) / widths.sum()
    rows = np.repeat([BODY.start - 3, BODY.stop + 3], 2)
    return [
        box_round(image.strip.to_page(column + np.array([-half, half] * 2), rows), image.page_size)
        for column, half in zip(columns, halves, strict=True)
    ]
