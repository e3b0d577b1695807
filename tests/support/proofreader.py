"""Mends the caret's line through the Proofread view's own keys, as a scholar who reads it
rightly."""

from rapidfuzz.distance import Levenshtein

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
        letters, edge = self.editor.letters, max(self.editor.caret, self.editor.anchor)
        doubts = [at for at, glyph in enumerate(letters) if glyph.is_doubtful and at >= edge]
        if doubts and abs(doubts[0] - slot) + 2 < abs(slot - self.editor.caret):
            self.press("Tab", "Left")
        if len(letters) - slot + 1 < abs(slot - self.editor.caret):
            self.press("End")
        steps = slot - self.editor.caret
        self.press(*["Right" if steps > 0 else "Left"] * abs(steps))

    def mend(self, labels):
        """Punctuation is left as it is."""
        while True:
            letters = self.editor.letters
            own = [
                at for at, x in enumerate(letters) if not self.alphabet.letter(x.label).punctuation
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
