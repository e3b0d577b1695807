"""Reading the lines of one page, as often as its labels or the model change."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import dist

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.cores import on_scoring_threads
from uncial.document.gaps import (
    differ_only_in_restorations,
    unrestored,
    without_intruders,
    without_restored_gaps,
)
from uncial.document.openings import with_opening_of, without_marks
from uncial.document.page import Glyph, Line, Mark, Page, RegionKind
from uncial.document.text import in_full
from uncial.features.windows import STEP
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import BODY, Strip
from uncial.progress import Progress, silent, tick
from uncial.reading.components import with_unknown_shapes
from uncial.reading.confidence import risks
from uncial.reading.evidence import Evidence
from uncial.reading.gaps import Caution, given_up, with_underdots
from uncial.reading.glyphs import Decoded, Judged, make_glyphs, with_old_ids
from uncial.reading.lacunae import (
    Damage,
    damage_of,
    letter_spacing,
    on_surface,
    with_edges_doubted,
    with_lacunae,
)
from uncial.reading.legibility import sample_of
from uncial.reading.line_image import (
    LineImage,
    look_for_marks,
    score,
    score_in_groups,
)
from uncial.reading.marks.finding import with_marks
from uncial.reading.marks.passage import OpenInk
from uncial.reading.model import FIRST_LABEL, Model, frame_at
from uncial.reading.passage import OpenLine, decode_passage
from uncial.reading.protrusion import with_protrusions_doubted
from uncial.reading.second_look import (
    Script,
    for_hard_pages,
    is_blank,
    is_hard,
    script_of,
    with_second_look,
)

# A line whose scores all moved by less than this is not decoded again.
NEGLIGIBLE = 0.06
TELLING = 0.15
LEAST_YOUNG_SCORE = 0.6
LEAST_LIKENESS = 0.89
# So many lines tell whether a page is hard, and in which script it is.
TELLING_LINES = 12


@dataclass(frozen=True)
class _Memory:
    """What a line was last read from, and the result."""

    outputs: Array
    setting: tuple[object, ...]
    glyphs: tuple[Glyph, ...]
    evidence: Evidence


class PageReader:
    """Reads a page from its `sheet`, and keeps each line's features so that it can soon read it
    again.

    With `text_only`, letters get neither boxes nor alternatives, and slivers of other pages are not
    read. It is not for two threads at once.
    """

    def __init__(self, sheet: Sheet, text_only: bool = False) -> None:
        self.sheet = sheet
        self._text_only = text_only
        self._images: dict[tuple[object, float], LineImage] = {}
        self._memories: dict[LineImage, _Memory] = {}

    def image(self, line: Line) -> LineImage:
        """Return the strip of a `line`, with whatever has been worked out from it before."""
        key = line.path, line.pitch
        if key not in self._images:
            size = self.sheet.width, self.sheet.height
            self._images[key] = LineImage(Strip.along(line, self.sheet), size)
        return self._images[key]

    def read(
        self,
        page: Page,
        model: Model | None,
        context: float,
        progress: Progress = silent,
        skip_unchanged: bool = False,
    ) -> Page:
        """Replace a page's predicted glyphs with a new reading. All others stay as they are.

        Args:
            page: The one whose ink this reader has. A line that is whole is not read.
            model: With None, every shape gets an unlabelled box.
            context: The weight of the language model; 0 reads by shape alone.
            progress: Is told how far the work is, and may raise Cancelled.
            skip_unchanged: Whether to leave alone the lines whose letters are unlikely to change,
                though their confidences would.
        """
        asides = [x for x in page.asides if not (self._text_only and x.kind == RegionKind.FRAGMENT)]
        notes = [line for aside in asides for line in aside.lines]
        lines = [line for line in (*page.main_lines, *notes) if not line.is_whole]
        if model is None:
            self._memories.clear()
            return page.with_glyphs({x.id: with_unknown_shapes(x, self.image(x)) for x in lines})
        outputs = self._score(lines, model, progress)
        script = self.script_if_hard(page, model)
        if script is Script.GREEK:
            for line in lines:
                outputs[line.id] = with_second_look(self.image(line), outputs[line.id], model)
            model = for_hard_pages(model)
        caution = _caution(page, script, model)
        glyphs: dict[int, tuple[Glyph, ...]] = {}
        for passage, own in (page.main_lines, caution), *(([x], Caution.NOTE) for x in notes):
            glyphs |= self._read_passage(passage, outputs, model, context, skip_unchanged, own)
        return page.with_glyphs(glyphs)

    def sample(self, page: Page) -> list[LineImage]:
        return [*map(self.image, sample_of(page, TELLING_LINES))] if page.main_lines else []

    def script_if_hard(self, page: Page, model: Model) -> Script | None:
        """Name the script of a `page` that the `model` finds hard, by a second look; else None.

        A palimpsest gets none: it would find Greek among the two texts, and neither would be read.
        """
        length = WORKING_PITCH * sum(dist(x.path[0], x.path[-1]) / x.pitch for x in page.main_lines)
        sample, is_broken = self.sample(page), self.sheet.lost is not None
        if page.is_palimpsest or not is_hard(sample, length, is_broken, model):
            return None
        return script_of(sample)

    def _as_cautious(
        self, line: Line, glyphs: Sequence[Glyph], caution: Caution
    ) -> tuple[Glyph, ...]:
        if caution is Caution.HARD:
            glyphs = [x for x in glyphs if not (x.is_unread and is_blank(self.image(line), x))]
        return with_underdots(glyphs) if caution in (Caution.HARD, Caution.NONE) else tuple(glyphs)

    def _damage(self, lines: Sequence[Line]) -> dict[int, Damage]:
        """By their ids; nothing, on a whole leaf."""
        if self.sheet.lost is None:
            return {}
        found = damage_of(lines, [self.image(line).strip for line in lines], self.sheet)
        return dict(zip((line.id for line in lines), found, strict=True))

    def _score(self, lines: Sequence[Line], model: Model, progress: Progress) -> dict[int, Array]:
        def scanned(group: slice) -> list[Array]:
            images = list(map(self.image, lines[group]))
            scores = score(images, model)
            look_for_marks([x for x in images if x.first_mark_odds(model) is None])
            return scores

        outputs = score_in_groups(len(lines), scanned, on_scoring_threads, progress)
        return dict(zip((line.id for line in lines), outputs, strict=True))

    def _read_passage(
        self,
        lines: Sequence[Line],
        outputs: dict[int, Array],
        model: Model,
        context: float,
        skip_unchanged: bool,
        caution: Caution,
    ) -> dict[int, tuple[Glyph, ...]]:
        taught = model.language, model.letter_classifier, model.mark_weights.tobytes()
        setting = *taught, context, caution
        open_lines = [line for line in lines if not line.is_whole]
        stale = {
            x.id for x in open_lines if self._is_stale(x, outputs[x.id], setting, skip_unchanged)
        }
        if not stale:
            return {}
        damage = {} if caution is Caution.NOTE else self._damage(lines)
        scores = {
            x: on_surface(outputs[x], damage[x].lost) if damage else outputs[x] for x in stale
        }
        found = self.decoded(lines, scores, model, context)
        evidence = [
            found[x.id][1] if x.id in stale else self._memories[self.image(x)].evidence
            for x in open_lines
        ]
        chances = risks(evidence, model, bool(context and model.language))
        strips = (self.image(line).strip for line in open_lines)
        centres = [
            x.spine[y.edges.mean(axis=0).astype(int).clip(0, x.length - 1), 0]
            for x, y in zip(strips, evidence, strict=True)
        ]
        tick()
        chances = with_protrusions_doubted(open_lines, centres, chances)
        if damage:
            chances = list(map(with_edges_doubted, chances, (damage[x.id] for x in open_lines)))
        unread = given_up(evidence, chances, caution, model.decoder.hopeless_end)
        judgements = map(Judged, evidence, chances, unread)
        letters, inks, evidences = {}, {}, {}
        for line, judged in zip(open_lines, judgements, strict=True):
            if line.id in stale:
                tick()
                decoded, evidences[line.id] = found[line.id]
                letters[line.id] = self._glyphs(line, outputs[line.id], decoded, judged, model)
                if any(glyph.checked and not glyph.is_fixed for glyph in line.glyphs):
                    # What was said bears on the marks of the letters around.
                    letters[line.id] = _in_place(line, letters[line.id])
                inks[line.id] = OpenInk(self.image(line), decoded.fit.final_odds)
        read = [replace(x, glyphs=letters[x.id]) if x.id in stale else x for x in lines]
        marked = letters if model.is_undertrained else with_marks(read, inks, model, bool(context))
        glyphs = {}
        for line in (x for x in open_lines if x.id in stale):
            tick()
            own = self._as_cautious(line, marked[line.id], caution)
            if damage:
                spacing = letter_spacing(evidence)
                own = with_lacunae(line, own, self.image(line), damage[line.id], spacing)
            own = glyphs[line.id] = _in_place(line, own)
            memory = _Memory(outputs[line.id], setting, own, evidences[line.id])
            self._memories[self.image(line)] = memory
        return glyphs

    def decoded(
        self, passage: Sequence[Line], outputs: dict[int, Array], model: Model, context: float
    ) -> dict[int, tuple[Decoded, Evidence]]:
        """The likeliest letters, however unlikely, of the lines whose `outputs` are given by id.
        The passage's other lines are their context."""
        # Context reaches no further than the next line.
        lines = [
            line
            for at, line in enumerate(passage)
            if any(x.id in outputs for x in passage[max(0, at - 1) : at + 2])
        ]
        given = [
            OpenLine(self.image(x), outputs[x.id], self.image(x).fixed(x))
            if x.id in outputs
            else in_full(unrestored(x.glyphs), model.alphabet)
            for x in lines
        ]
        ids = [line.id for line in lines if line.id in outputs]
        return dict(zip(ids, decode_passage(given, model, context), strict=True))

    def _glyphs(
        self, line: Line, outputs: Array, decoded: Decoded, judged: Judged, model: Model
    ) -> tuple[Glyph, ...]:
        image = self.image(line)
        if not model.is_undertrained:
            return make_glyphs(line, image, outputs, decoded, judged, model, self._text_only)
        judged = judged._replace(given_up=np.zeros_like(judged.given_up))
        glyphs = make_glyphs(line, image, outputs, decoded, judged, model, False)
        sure = tuple(glyph for glyph in glyphs if _is_sure(glyph, image, outputs, model))
        return with_unknown_shapes(line, image, sure)

    def _is_stale(
        self, line: Line, outputs: Array, setting: tuple[object, ...], skip_unchanged: bool
    ) -> bool:
        tick()
        last = self._memories.get(self.image(line))
        if (
            last
            and last.glyphs != line.glyphs
            and differ_only_in_restorations(last.glyphs, line.glyphs)
        ):
            # A restoration says nothing of the ink, so the reading stands.
            last = self._memories[self.image(line)] = replace(last, glyphs=line.glyphs)
        if last is None or last.setting != setting or last.glyphs != line.glyphs:
            return True
        old = np.zeros_like(outputs)
        old[:, : last.outputs.shape[1]] = last.outputs[:, : outputs.shape[1]]
        if skip_unchanged:
            return _could_change(old[:, FIRST_LABEL:], outputs[:, FIRST_LABEL:])
        return bool(np.abs(outputs - old).max() > NEGLIGIBLE)


def _caution(page: Page, script: Script | None, model: Model) -> Caution:
    if page.is_read_anyway:
        return Caution.NONE
    # The letters that a scholar has taught are no longer foreign.
    if script is Script.OTHER and len(model.machines) == 1:
        return Caution.FOREIGN
    return Caution.HARD if script is Script.GREEK else Caution.USUAL


def _in_place(line: Line, glyphs: Sequence[Glyph]) -> tuple[Glyph, ...]:
    """In order. A predicted glyph that stays in its place keeps its id and its checks."""
    predicted = with_old_ids([glyph for glyph in glyphs if not glyph.is_fixed], line)
    ordered = line.in_order([*predicted, *(glyph for glyph in glyphs if glyph.is_fixed)])
    kept = without_restored_gaps(without_intruders(ordered, line))
    return _with_checked_ekthesis(line, replace(line, glyphs=kept)).glyphs


def _with_checked_ekthesis(old: Line, new: Line) -> Line:
    """It was said of the line, so it passes to a letter that is now read before the first."""
    if not (old.letters and new.letters) or Mark.EKTHESIS not in old.letters[0].checked:
        return new
    giver, taker, kinds = old.letters[0], new.letters[0], {Mark.EKTHESIS}
    if giver.is_fixed or taker.is_fixed or taker.is_unread or giver.id == taker.id:
        return new
    glyphs = (without_marks(x, kinds) if x is taker else x for x in new.glyphs)
    return with_opening_of(old, replace(new, glyphs=tuple(glyphs)), kinds)


def _could_change(old: Array, new: Array) -> bool:
    """Whether a score has moved much where the choice between letters is close."""
    stops, kinds = np.nonzero(np.abs(new - old) > TELLING)
    if not len(stops):
        return False
    was, now = old[stops, kinds], new[stops, kinds]
    best = cv2.dilate(old.max(axis=1, keepdims=True), np.ones((7, 1), np.uint8))[stops, 0]
    is_rival = (now > was) & (now > 0.25) & (now > 0.5 * best) & (was < 0.5 * best)
    is_weakened = (now < was) & (was > 0.9 * best) & (was > 0.25) & (now < 0.4)
    return bool((is_rival | is_weakened).any())


def _is_sure(glyph: Glyph, image: LineImage, outputs: Array, model: Model) -> bool:
    """A young SVM scores shapes that it has never met too, so the ink must also look right."""
    if glyph.is_fixed or glyph.is_unread:
        return False
    column, kind = image.strip.column_of(glyph.anchor), model.index[glyph.label]
    if outputs[min(column // STEP, len(outputs) - 1), FIRST_LABEL + kind] < LEAST_YOUNG_SCORE:
        return False
    shape = model.footprints[kind].T
    ink = cv2.GaussianBlur(frame_at(image.strip.ink, column), (0, 0), 1.5)
    around = slice(BODY.start - 7, BODY.stop + 7), shape.max(axis=0) > 0.05
    return bool(np.corrcoef(ink[around].ravel(), shape[around].ravel())[0, 1] > LEAST_LIKENESS)
