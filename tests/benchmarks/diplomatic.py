"""Words and marks, from the `igntp` export, against the published transcriptions."""

import os
import sys
from collections import Counter
from statistics import median

import uncial as library
from benchmarks.common import process, report, uncial
from benchmarks.unlabelled import REVELATION, WAYS, learned
from support.diplomatic import f_measure, scored, summary, true_tokens
from support.shared import leaves_in, photograph
from uncial.collation.edition import read_texts
from uncial.collation.versifying import Versifier
from uncial.document.alphabet import load_alphabet
from uncial.document.page import NO_BOX, WORD_MARKS, Glyph, Mark
from uncial.document.review import doubtful_lines
from uncial.formats.writers.export_page import ExportPage
from uncial.reading.words import divided
from uncial.workflows.exporting import ExportOptions, describe

WITHOUT_MARKS = """
from uncial.reading import line_image, reader
from uncial_app.__main__ import main
reader.with_marks = lambda lines, inks, *_: {x.id: list(x.glyphs) for x in lines if x.id in inks}
reader.look_for_marks = line_image.head_odds = lambda *_: None
main()
"""
WITH_MARKS = "\n".join(x for x in WITHOUT_MARKS.splitlines() if "lambda" not in x)


def cost_of_marks(names, turns=2):
    """Whole processes on one thread, in turn with marks and without, by their CPU time."""

    def seconds(script, name):
        before = sum(os.times()[2:4])
        process(sys.executable, "-c", script, "read", photograph(name), OPENBLAS_NUM_THREADS="1")
        return sum(os.times()[2:4]) - before

    seconds(WITH_MARKS, names[0])
    pairs = [(seconds(WITH_MARKS, x), seconds(WITHOUT_MARKS, x)) for x in names * turns]
    marked, bare = (sum(own) / len(own) for own in zip(*pairs, strict=True))
    longer = median(one / other for one, other in pairs) - 1
    return f"{marked:.2f} s against {bare:.2f} s; {longer:.0%} longer, as the median of the pairs"


def counts_of(names, folder, *options):
    options = "--format", "igntp", "--out", folder, "--again", *options
    uncial("read", *map(photograph, names), *options)
    return sum((scored(x, (folder / f"{x}.xml").read_text("utf-8")) for x in names), Counter())


def mending_the_doubtful(names, texts):
    """With no window and no retraining: each doubtful line becomes the true one."""
    model, counts, looked, lines = library.load_model(), Counter(), 0, 0
    header, versify = describe(model, "starter", "leaves"), Versifier(texts, model.alphabet)
    for name in names:
        page = divided(versify(library.read(photograph(name))[0]), model.alphabet, model.language)
        truth, doubtful = true_tokens(name, page), doubtful_lines(page)
        page = page.with_glyphs({key: _glyphs(truth[key]) for key in doubtful})
        export = ExportOptions("igntp").render([ExportPage(page, header, name)])
        counts += scored(name, export.decode())
        looked, lines = looked + len(doubtful), lines + len(page.main_lines)
    wrong, words = counts["wrong words"], counts["word", "true"]
    return f"{wrong / words:.2%} ({wrong} of {words}); {looked} of {lines} lines"


def _glyphs(tokens):
    return tuple(
        Glyph(
            NO_BOX,
            (0, 0),
            label,
            marks=marks | {Mark.JOINED} if Mark.WORD_START not in marks else marks,
        )
        for label, marks in tokens
    )


def from_true_letters(names):
    """Word breaks alone, with no misread letter in their way."""
    model, counts = library.load_model(), Counter()
    for name in names:
        (page,) = library.read(photograph(name))
        truth = true_tokens(name, page)
        bare = {
            key: tuple(Glyph(NO_BOX, (0, 0), x, marks=marks - WORD_MARKS) for x, marks in tokens)
            for key, tokens in truth.items()
        }
        leaf = ExportPage(page.with_glyphs(bare), describe(model, "starter", "leaves"), name)
        counts += scored(name, ExportOptions("igntp").render([leaf]).decode())
    return f"{f_measure(counts, 'word'):.1%}"


def run(folder):
    names, out, edition = leaves_in("sinaiticus"), folder / "igntp", ("--edition", REVELATION)
    if not (model := folder / "sinaiticus--edition.uncial-model").exists():
        learned(names, model, WAYS["--edition"])
    ways = {
        "first reading": ["--no-verses"],
        "with the edition": edition,
        "having learned the manuscript, with the edition": [*edition, "--model", model],
    }
    for how, options in ways.items():
        counts = counts_of(names, out, *options)
        report(how, f"word breaks {f_measure(counts, 'word'):.1%}; {summary(counts)}")
    report("word breaks, from the true letters and marks", from_true_letters(names))
    for how, texts in ("", []), (", with the edition", read_texts([REVELATION], load_alphabet())):
        report(f"wrong words outside the doubtful lines{how}", mending_the_doubtful(names, texts))
    report("a plain reading, with its marks and without", cost_of_marks(names))
    for title in "alexandrinus", "p47":
        counts = counts_of(leaves_in(title), out, "--no-verses")
        report(
            title, ", ".join(f"{x} {f_measure(counts, x):.0%}" for x in ("overline", "final nu"))
        )
