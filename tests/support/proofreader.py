"""Mends the caret's line through the Proofread view's own keys, as a scholar who reads it
rightly."""

from itertools import product

from rapidfuzz.distance import Levenshtein

from uncial.document.page import Mark
from uncial.document.review import doubts_on
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.views.proofread.view import ProofreadView


class Proofreader:
    def __init__(self, scholar):
        self.scholar, self.view, self.keys = scholar, scholar.bench.view(ProofreadView), 0
        self.editor, self.alphabet = self.view.editor, scholar.session.choices.alphabet

    def press(self, *keys):
        self.keys += len(keys)
        self.scholar.press(*keys)

    def type(self, labels):
        self.keys += len(labels)
        self.scholar.type("".join(self.alphabet.letter(label).key for label in labels))

    def _go_to(self, slot):
        """By whichever is fewer: arrows from here or from the end, or a Tab first."""
        if self.editor.selected:
            self.press("Left")
        letters = self.editor.letters
        doubts = [span.start for span in doubts_on(letters) if span.start >= self.editor.caret]
        if doubts and abs(doubts[0] - slot) + 2 < abs(slot - self.editor.caret):
            self.press("Tab", "Left")
        if len(letters) - slot + 1 < abs(slot - self.editor.caret):
            self.press("End")
        steps = slot - self.editor.caret
        self.press(*["Right" if steps > 0 else "Left"] * abs(steps))

    def mend(self, labels, with_signs=False):
        """Points and fillers are left as they are, unless the labels are given `with_signs`."""
        while True:
            letters = self.editor.letters
            own = [
                at
                for at, x in enumerate(letters)
                if with_signs or not self.alphabet.letter(x.label).punctuation
            ]
            steps = Levenshtein.opcodes([letters[at].label for at in own], list(labels))
            step = next((x for x in steps if x.tag != "equal"), None)
            if step is None:
                return
            start = own[step.src_start] if step.src_start < len(own) else (own or [-1])[-1] + 1
            before = [x.label for x in letters]
            self._go_to(start)
            self.press(*["Del"] * (step.src_end > step.src_start))
            self.type(
                labels[step.dest_start : step.dest_end][: 1 if step.tag == "replace" else None]
            )
            assert before != [x.label for x in self.editor.letters], self.scholar.notice

    def mend_marks(self, tokens):
        """The line's marks and word breaks, once its letters are those of the tokens. An overline
        counts as right if it is over any part of its word."""
        for at, token in enumerate(tokens):
            if token.label.isalpha() and Mark.WORD_START in self._differing(at, token):
                self._go_to(at)
                self.press("Space")
        starts = [at for at, x in enumerate(tokens) if not at or Mark.WORD_START in x.marks]
        for word in map(range, starts, [*starts[1:], len(tokens)]):
            true, read = (
                [at for at in word if Mark.OVERLINE in side[at].marks]
                for side in (tokens, self.editor.letters)
            )
            for at in [] if true and read else true or read:
                self._flip(at, tokens[at], Mark.OVERLINE)
            for at, mark in product(word, (Mark.DIAERESIS, Mark.FINAL_NU, Mark.APOSTROPHE)):
                self._flip(at, tokens[at], mark)
        if tokens and Mark.EKTHESIS in self._differing(0, tokens[0]):
            self.press(MARKS[Mark.EKTHESIS].key)

    def _differing(self, at, token):
        return token.marks ^ self.editor.letters[at].marks

    def _flip(self, at, token, mark):
        if mark in self._differing(at, token):
            self._go_to(at + 1)
            self.press(MARKS[mark].key)
