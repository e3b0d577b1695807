"""A simulated scholar brings the corrections of a library leaf to the truth in the real window.

Its first hand is given, and the keys that proofreading that would take are not counted.
"""

import json

from benchmarks.common import report
from benchmarks.window import start
from support.corrector import Corrector
from support.scholar import Scholar
from support.shared import photograph, transcription
from support.teaching import with_line_mended, with_lines_accepted
from uncial.document.leiden import parse_transcription
from uncial.document.page import Mark
from uncial.document.text import read_text
from uncial.project import edits
from uncial_app.gui.state import library
from uncial_app.gui.widgets.memory import memory

LEAF = "sinaiticus-rev-01-01"


def proofread(page, name, alphabet, sheet):
    text = parse_transcription(read_text(transcription(name), alphabet), alphabet)
    for number, own in enumerate(text):
        page = with_line_mended(page, page.main_lines[number].id, own.labels, sheet)
        letters = [glyph for glyph in page.main_lines[number].letters if glyph.label.isalpha()]
        for glyph, token in zip(letters, own.tokens, strict=True):
            if Mark.FINAL_NU in glyph.marks ^ token.marks:
                page = edits.set_mark(page, [glyph.id], Mark.FINAL_NU, Mark.FINAL_NU in token.marks)
    page = edits.reject(page, [glyph.id for glyph in page.glyphs() if glyph.is_unread])
    return with_lines_accepted(page, {line.id for line in page.main_lines})


def correct(name, folder, with_proposals):
    library.projects_folder = lambda: folder / f"{name}-{with_proposals}"
    memory().clear()
    scholar = Scholar().open(photograph(name))
    alphabet, sheet = scholar.session.choices.alphabet, scholar.state.reading.sheet
    scholar.session.edit("Proofread", lambda page: proofread(page, name, alphabet, sheet))
    truth = transcription(name).with_name(f"{name}.corrections.json")
    scholar.press("Ctrl+2")
    corrector = Corrector(scholar, json.loads(truth.read_text("utf-8")))
    if with_proposals:
        corrector.press("Ctrl+Shift+F3")
    scholar.wait()
    before = corrector.errors()
    corrector.decide_proposals()
    corrector.type_the_rest()
    done = ", ".join(f"{count} {what}" for what, count in corrector.done.items())
    report(
        f"{name}, {'with' if with_proposals else 'without'} proposals",
        f"{len(corrector.changes)} changes in {corrector.keys} keys ({done});"
        f" wrong letters {before} to {corrector.errors()}",
    )
    if with_proposals:
        corrector.name_hands()
        report("naming the hands", f"{corrector.hands_named()} right in {corrector.hand_keys} keys")
    scholar.close()


def run(folder):
    start(folder)
    for with_proposals in False, True:
        correct(LEAF, folder, with_proposals)
