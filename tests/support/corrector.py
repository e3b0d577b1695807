"""Brings a leaf's corrections to the truth through the real widgets, as a scholar who knows them.

Only letters and hands are judged, and not word division.

He has proofread the first hand. He goes through the proposals in Proofread, and accepts, edits or
rejects each; types what was missed on his way back up; and names the hands in the Corrections view.
"""

from collections import Counter
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein, Postfix, Prefix

from support.proofreader import Proofreader
from support.scholar import rest, wait_until
from support.shared import scorer
from uncial.corrections.alteration import Status, setting_of
from uncial.corrections.recording import with_proposals
from uncial.document.corrected import as_left_by
from uncial.document.text import in_full
from uncial_app.gui.dialogs.corrections import EditDialog, HandDialog
from uncial_app.gui.views.corrections.view import CorrectionsView

# In letters: how far from a change a proposal is still worth editing.
NEAR = 4


@dataclass(eq=False)
class Change:
    """`span` counts the letters of all the columns, and `size` is in letters changed."""

    span: range
    reading: str
    hand: str
    size: int


class Corrector(Proofreader):
    """`truth` is the content of a leaf's NAME.corrections.json."""

    def __init__(self, scholar, truth):
        super().__init__(scholar)
        self._fold, self.done, self.hand_keys = scorer().fold, Counter(), 0
        self._wanted = self._fold(truth["corrected"])
        self._places = [(x, at) for x in scholar.page.main_lines for at in range(len(x.letters))]
        self._positions = {x.letters[at].id: n for n, (x, at) in enumerate(self._places)}
        self.changes = list(self._changes(truth))
        self._open = list(self.changes)

    def _folded(self, letters):
        return self._fold("".join(in_full(letters, self.alphabet)))

    def _changes(self, truth):
        """Each with as few of the scribe's letters as will do."""
        spelled = [self._folded([line.letters[at]]) for line, at in self._places]
        text, owners = "".join(spelled), [n for n, own in enumerate(spelled) for _ in own]
        starts, count = set(), 0
        for word in truth["corrected"].split():
            starts.add(count)
            count += len(self._fold(word))
        first, places = "", []
        done = 0
        for change in truth["corrections"]:
            first += self._wanted[done : change["start"]]
            places.append(len(first))
            first += self._fold(change["first"])
            done = change["start"] + len(self._fold(change["last"]))
        steps = Levenshtein.opcodes(first + self._wanted[done:], text)
        for change, place in zip(truth["corrections"], places, strict=True):
            step = next(x for x in steps if place < x.src_end)
            start = step.dest_start + place - step.src_start
            old, new = self._fold(change["first"]), self._fold(change["last"])
            head = Prefix.similarity(old, new)
            tail = Postfix.similarity(old[head:], new[head:])
            # A sign or a final stroke is several letters, and is changed whole.
            while head and owners[start + head] == owners[start + head - 1]:
                head -= 1
            while tail and owners[start + len(old) - tail] == owners[start + len(old) - tail - 1]:
                tail -= 1
            begin, end = start + head, start + len(old) - tail
            span = range(owners[begin], owners[end - 1] + 1 if end > begin else owners[begin])
            own = range(change["start"] + head, change["start"] + len(new) - tail)
            reading = "".join(" " * (at in starts) + self._wanted[at] for at in own)
            reading += " " if own and own.stop in starts else ""
            yield Change(span, reading, change["hands"][-1], Levenshtein.distance(old, new))

    def errors(self, proposals=()):
        """Of the corrected text, were these proposals in it too."""
        page = as_left_by("corrected", with_proposals(self.scholar.page, proposals), self.alphabet)
        text = self._folded([glyph for line in page.main_lines for glyph in line.letters])
        return Levenshtein.distance(self._wanted, text)

    def _span_of(self, alteration):
        setting = setting_of(alteration, self.scholar.page)
        letters, covered = setting.letters, setting.covered
        if not covered:
            at = self._positions[letters[max(covered.start - 1, 0)].id] + bool(covered.start)
            return range(at, at)
        first, last = (self._positions[letters[at].id] for at in (covered[0], covered[-1]))
        return range(first, last + 1)

    def _nearest(self, alteration, changes):
        span = self._span_of(alteration)

        def apart(change):
            return max(change.span.start - span.stop, span.start - change.span.stop)

        return min((x for x in changes if apart(x) <= NEAR), key=apart, default=None)

    def _proposals(self):
        page_id, lines = self.scholar.session.entry.id, self.scholar.page.main_lines
        overs = (x for line in lines for x in self.view.corrections.on(page_id, line.id))
        return [x.item.alteration for x in overs if x.starts and not x.item.alteration.is_in_text]

    def decide_proposals(self):
        right = []
        while proposals := self._proposals():
            own = self._reach(proposals[0])
            change = self._nearest(own, self._open)
            if change and not any(map(own.is_same, right)):
                near = [x for x in proposals if self._nearest(x, self._open) == change]
                groups = (x for x in ([own], near) if self.errors() - self.errors(x) == change.size)
                right += next(groups, [])
                self._open.remove(change)
            if any(map(own.is_same, right)):
                self.press("Alt+Return")
                self.done["accepted"] += 1
            elif change:
                self._enter("Ctrl+Shift+R", change)
                self.done["edited"] += 1
            else:
                self.press("Alt+Del")
                self.done["rejected"] += 1
            assert not self.scholar.notice, self.scholar.notice

    def _reach(self, wanted):
        """Deciding one goes on to the next by itself."""
        for _ in self._places:
            over = self.view.corrections.current
            if over and over.item.alteration.is_same(wanted):
                return over.item.alteration
            line = self.scholar.session.line
            here = self._positions[line.letters[0].id] + min(self.editor.caret, self.editor.anchor)
            self.press("F3" if here <= self._span_of(wanted).start else "Shift+F3")
        raise AssertionError(f"F3 does not reach {wanted}")

    def type_the_rest(self):
        lines = [line.id for line in self.scholar.page.main_lines]
        for change in reversed(self._open):
            line, at = self._places[change.span.start]
            steps = lines.index(line.id) - lines.index(self.scholar.session.line_id)
            self.press(*["Down" if steps > 0 else "Up"] * abs(steps))
            self._go_to(at)
            self.press(*["Shift+Right"] * min(len(change.span), len(line.letters) - at))
            self._enter("Ctrl+Shift+B", change)
            self.done["typed"] += 1

    def _enter(self, key, change):
        self.press(key)
        dialog = self._opened(EditDialog)
        for _ in range(100):
            span = self._span_of(dialog.alteration)
            if len(span) != len(change.span):
                self.press("Alt+Shift+Right" if len(span) < len(change.span) else "Alt+Shift+Left")
            elif span.start != change.span.start:
                self.press("Alt+Right" if span.start < change.span.start else "Alt+Left")
            else:
                break
        wanted, shown = self._keys_for(change.reading), dialog.reading.typed
        if self.alphabet.in_script(wanted) != shown:
            if wanted and _ends(shown) == _ends(wanted):
                wanted = wanted.strip()
            elif shown != shown.strip() and (wanted or shown.strip()):
                self.press("Ctrl+A")
            self._write(wanted) if wanted else self.press(*["Del"] * bool(shown.strip()))
        self.press("Return")
        self._closed(dialog)

    def _keys_for(self, reading):
        letter = self.alphabet.letter
        return "".join(x if x == " " else letter(self.alphabet.spellings[x]).key for x in reading)

    def _write(self, text):
        self.keys += len(text)
        self.scholar.type(text)

    def _opened(self, kind):
        dialog = self.scholar.dialog(kind)
        dialog.activateWindow()
        wait_until(dialog.isActiveWindow)
        return dialog

    def _closed(self, dialog):
        assert not dialog.isVisible(), dialog.problem.text()
        self.scholar.delete_later()
        self.scholar.activate()

    def name_hands(self):
        before = self.keys
        self.press("Ctrl+7")
        rest(0.2)
        table = self.scholar.bench.view(CorrectionsView).table
        for _ in table.rows:
            own = table.current.item.alteration
            if own.status == Status.ACCEPTED and (change := self._nearest(own, self.changes)):
                self.press("H")
                dialog = self._opened(HandDialog)
                if dialog.hand.currentText() != change.hand:
                    self._write(change.hand)
                self.press("Return")
                self._closed(dialog)
            self.press("Down")
        self.hand_keys, self.keys = self.keys - before, before

    def hands_named(self):
        """How many changes have only their true hand."""
        items = self.view.corrections.correctors.on_page(self.scholar.session.entry.id)[1]
        hands = {change: set() for change in self.changes}
        for own in (x.alteration for x in items if x.alteration.is_in_text):
            hands.get(self._nearest(own, self.changes), set()).add(own.hand)
        return sum(own == {change.hand} for change, own in hands.items())


def _ends(text):
    return text.startswith(" "), text.endswith(" ")
