"""A writer at work while its project is replaced, moved, removed or copied, and it is killed.

Each edit adds its number to the page's citation, and writes it on every line, as the name of the
hand and as the title of its step. So a file tells which edits it has, and if they are whole.
"""

import multiprocessing
import os
import random
import shutil
import threading
import time
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import count

from support.projects import new_project
from uncial.errors import FileError
from uncial.hands.storage import hand_names, name_rows
from uncial.project import backups, database, edits
from uncial.project.database import DamagedProject
from uncial.project.store import Project
from uncial.project.working_copy import Displaced

MISHAPS = "nothing", "replace", "replace", "overwrite", "move", "remove", "copy", "copy"
# A page remembers so many edits.
REMEMBERED = 400


def edit(project, number):
    page = project.page(1)
    citation = " ".join([*page.citation.split()[-REMEMBERED:], str(number)])
    page = edits.confirm(page, [line.glyphs[0].id for line in page.lines], note=str(number))
    project.edit(str(number), {1: replace(page, citation=citation)}, name_rows({1: str(number)}))


def edits_in(path):
    """Raises DamagedProject if the file is refused, and fails if it opens in part."""
    with Project(path) as project:
        page = project.page(1)
        numbers = page.citation.split()
        marks = {line.glyphs[0].note for line in page.lines}
        assert marks | {hand_names(project)[1], project.next_step(False).title} == {numbers[-1]}
    return set(map(int, numbers))


def write(path, first, is_deferred, saved, stop):
    """As a command does, or as the window does, with another thread to save."""
    with suppress(Displaced), Project(path, writable=True) as project:
        copy, latest = project.working_copy, [0]

        def save():
            with suppress(Displaced):
                while not stop.value:
                    number = latest[0]
                    copy.save()
                    saved.value = number
                    time.sleep(0.001)
            stop.value = True

        saver = threading.Thread(target=save, daemon=True)
        if is_deferred:
            copy.on_change = lambda: None
            saver.start()
        for number in range(first, first + REMEMBERED // 2):
            if stop.value:
                break
            edit(project, number)
            latest[0] = number
            if not is_deferred:
                saved.value = number
        stop.value = True
        if is_deferred:
            saver.join()


def copy_slowly(path, target, chance):
    """As a sync client does, with no lock."""
    with path.open("rb", buffering=0) as source, target.open("wb") as copy:
        pause = chance.choice([0, 0.0002, 0.002])
        while chunk := source.read(1 << 16):
            copy.write(chunk)
            time.sleep(pause)


class Storm:
    """`tally` counts what happened. Any loss fails an assertion."""

    def __init__(self, folder, seed=0):
        self.chance, self.tally, self.numbers = random.Random(seed), Counter(), count(1, 1000)
        self.folder, self.other = folder / "synced", folder / "other.uncial"
        with new_project(self.folder) as project:
            edit(project, next(self.numbers))
        self.path, self.start = project.path, folder / "start.uncial"
        shutil.copy(self.path, self.start)

    def run(self, rounds):
        for done in range(rounds):
            if done % 10 == 0:
                # The history must not grow without end.
                self._go_on_from(self.start)
            self.round()
        return self.tally

    def round(self):
        chance, path, processes = self.chance, self.path, multiprocessing.get_context("fork")
        mishap, is_killed = chance.choice(MISHAPS), chance.random() < 0.5
        theirs, ours = self._other_version(), {max(edits_in(path))}
        saved, stop = (processes.Value("i", 0, lock=False) for _ in range(2))
        first = next(self.numbers)
        arguments = path, first, chance.random() < 0.5, saved, stop
        writer = processes.Process(target=write, args=arguments)
        writer.start()
        while not saved.value:
            assert writer.is_alive() or saved.value
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.02))
        self._strike(mishap)
        time.sleep(chance.choice([0, 0.02]) * chance.random())
        if is_killed:
            writer.kill()
        stop.value = True
        writer.join()
        assert is_killed or writer.exitcode == 0
        ours |= set(range(first, saved.value + 1))
        self.tally.update({mishap: 1, "kills": is_killed, "saved edits": len(ours) - 1})
        self._check(mishap, ours, theirs)

    def _other_version(self):
        """An older copy, or one that another computer has worked on."""
        shutil.copyfile(self.chance.choice([self.start, self.path]), self.other)
        if self.chance.random() < 0.5:
            with Project(self.other, writable=True) as project:
                edit(project, next(self.numbers))
            shutil.rmtree(backups.folder_of(self.other))
        return edits_in(self.other)

    def _strike(self, mishap):
        path = self.path
        if mishap == "replace":
            os.replace(self.other, path)  # noqa: PTH105 (as sync clients do)
        elif mishap == "overwrite":
            shutil.copyfile(self.other, path)
        elif mishap == "move":
            path.rename(path.with_name("moved.uncial"))
        elif mishap == "remove":
            path.unlink()
        elif mishap == "copy":
            copy_slowly(path, self.other, self.chance)

    def _check(self, mishap, ours, theirs):
        path = self.path
        if mishap == "copy":
            try:
                edits_in(self.other)
            except DamagedProject:
                self.tally["torn copies refused"] += 1
        try:
            Project(path, writable=True).close()
        except FileError as error:
            # Another program wrote into the file during a commit, or it is gone.
            assert mishap in ("overwrite", "move", "remove"), error
            self.tally["left damaged"] += path.exists()
            if not list(self.folder.glob("*kept*")):
                backups.restore(path, backups.sound_backups(path, 1)[0])
                self.tally["restored"] += 1
        versions = {}
        for file in self.folder.glob("*.uncial"):
            with suppress(DamagedProject):
                versions[file] = edits_in(file)
        holders = [file for file, has in versions.items() if ours <= has]
        assert holders, f"a saved edit was lost after {mishap}"
        if mishap == "replace":
            assert versions[path] == theirs
        if mishap in ("nothing", "copy"):
            assert list(versions) == [path]
        self._go_on_from(holders[0])

    def _go_on_from(self, file):
        if file != self.path:
            shutil.copyfile(file, self.other)
            database.remove(self.path)
            shutil.copyfile(self.other, self.path)
            database.remove(backups.working_path(self.path))
        for other in set(self.folder.glob("*.uncial*")) - {self.path}:
            other.unlink()
