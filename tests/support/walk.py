"""A scholar who never waits: a seeded walk of the window's commands."""

import random
from collections import Counter
from functools import partial

from support import leaves
from support.scholar import rest, wait_until
from uncial.document.page import Origin
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.state import jobs

LINES, IMAGES, TEXTS = 5, 3, 4
LONGEST_QUEUE = 6


class Walk:
    def __init__(self, scholar, folder, seed):
        self.scholar, self.folder, self.random = scholar, folder, random.Random(seed)
        # Apart, so that the moves are the same however fast the machine is.
        self._moves = random.Random(seed)
        scholar.open(
            *(leaves.save(leaves.leaf(LINES, seed=n), folder / f"p{n}.png") for n in range(IMAGES))
        )
        self.session, self.state = scholar.session, scholar.state
        self.text = "\n".join(leaves.leaf_lines(LINES))
        # By page and glyph, the label that was typed last.
        self.typed = {}
        self.asked, self.ended, self.notices = [], {}, []
        self.exports = {}
        self.session.noticed.connect(lambda notice: self.notices.append(notice.text))
        self.session.work.changed.connect(self._watch)
        self.counts = Counter()

    def _watch(self):
        for ticket in self.session.work.tickets:
            if ticket.job.is_queued and ticket not in self.ended:
                self.ended[ticket] = ""
                self.asked.append(ticket)
                ticket.done = partial(self._end, ticket, "done", ticket.done)
                ticket.failed = partial(self._end, ticket, "failed", ticket.failed)

    def _end(self, ticket, how, callback, outcome):
        told = len(self.notices)
        self.ended[ticket] = how
        callback(outcome)
        assert how == "done" or len(self.notices) > told

    def step(self):
        errands = self.export, self.bring_text, self.lay_text, self.paste, self.apply, self.find
        moves = {self.label: 10, self.turn: 1, self.rest: 8, self.travel: 1, self.show: 1}
        moves |= {self.save: 0.5, self.stop: 0.3}
        moves |= dict.fromkeys(errands, 0.6) | {self.learn: 0.4}
        (move,) = self._moves.choices([*moves], [*moves.values()])
        self.counts[move.__name__] += 1
        if move in errands and len(self.session.work.queue) >= LONGEST_QUEUE:
            wait_until(self._has_room)
        move()
        self._answer()

    def _has_room(self):
        self._answer()
        return len(self.session.work.queue) < LONGEST_QUEUE

    def _answer(self):
        if self.scholar.question:
            self.scholar.reply("Keep both")

    def _run(self, command):
        if self.scholar.window.menus.commands[command].enabled():
            self.scholar.window.menus.run(command)

    def label(self):
        page = self.session.page
        if page and not page.is_text_only:
            glyph = self.random.choice([g for g in page.glyphs() if g.label.isalpha()])
            label = glyph.label if self.random.random() < 0.8 else self.random.choice("ΑΛΨ")
            self.session.select([glyph.id])
            self.state.editing.label(label)
            self.typed[self.session.entry.id, glyph.id] = label

    def turn(self):
        self.session.turn_to(self.random.choice(self.session.entries[: IMAGES + 1]).id)

    def rest(self):
        rest(self.random.choice([0.001, 0.01, 0.05]))

    def travel(self):
        if self.session.project.next_step(False):
            self.session.travel(False)
            self.session.travel(True)

    def show(self):
        self._run(f"view-{self.random.choice(['transcribe', 'proofread', 'letters'])}")

    def save(self):
        self._run("save")

    def stop(self):
        for ticket in self.session.work.queue[-1:]:
            self.ended[ticket] = "stopped"
            self.scholar.bench.status.stop_ticket(ticket)

    def export(self):
        options = ExportOptions(self.random.choice(["text", "tei", "csv"]), is_one_file=True)
        path = self.folder / "out" / f"{self.counts['export']}{options.kind.suffix}"
        self.state.exchange.export(self.session.entries[:IMAGES], options, [path])
        self.exports[self.session.work.tickets_of(jobs.EXPORT)[-1]] = path

    def _import(self, name, text):
        if not (path := self.folder / "texts" / f"{name}.txt").exists():
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, "utf-8")
        self.scholar.window.open_paths([path])

    def bring_text(self):
        self._import(f"text{self.random.randrange(TEXTS)}", self.text[::-1])

    def lay_text(self):
        self._import(f"p{self.random.randrange(IMAGES)}", self.text)

    def paste(self):
        if self.state.reading.reader and (page := self.session.page):
            self.state.editing.paste(page.main_lines, self.text)

    def apply(self):
        self._run("apply")

    def find(self):
        self.state.exchange.find_images(self.folder / "out")

    def learn(self):
        self._run("learn-manuscript")

    def check(self):
        """Once all is done."""
        self.scholar.wait()
        self._answer()
        self.scholar.wait()
        dropped = [ticket.title for ticket in self.asked if not self.ended[ticket]]
        assert not dropped, dropped
        for ticket, path in self.exports.items():
            assert path.is_file() or self.ended[ticket] != "done"
        assert self.session.saving == "Saved"
        with Project(self.session.path) as project:
            pages = {entry.id: project.page(entry.id) for entry in project.entries()}
        for (page, key), label in self.typed.items():
            _, glyph = pages[page].find(key)
            assert (glyph.label, glyph.origin) == (label, Origin.CONFIRMED)
        self.counts.update(self.ended[ticket] for ticket in self.asked)
        self.asked, self.ended, self.exports = [], {}, {}
