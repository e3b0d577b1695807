"""Error rates on pages that the model never saw."""

from collections import Counter
from dataclasses import replace

from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.common import model_from, others, rate, report, uncial
from support.shared import SINAITICUS, TRANSCRIBED, photograph, scorer, truth_of
from uncial.alignment import matching
from uncial.document.alphabet import load_alphabet
from uncial.document.leiden import parse_transcription
from uncial.document.page import Line, Mark, Page, Region, RegionKind
from uncial.document.text import read_text
from uncial.document.typed import glyphs_of, runs_in
from uncial.reading.words import word_chances
from uncial.workflows.inputs import expand
from uncial.workflows.training import fit
from uncial.workflows.training_set import gather

GREEK = load_alphabet()


def compared_lines(name, folder, context=0.3):
    """(letters read, transcribed tokens) for each transcribed line of a page left out of training.
    Letters read from a later hand's addition are dropped, as the scorer ignores them too."""
    model = library.load_model(model_from(others(name), folder))
    (page,) = library.read(photograph(name), model=model, context=context)
    read = [[g for g in line.letters if g.label.isalpha()] for line in page.main_lines]
    text = parse_transcription(read_text(SINAITICUS / f"{name}.txt", GREEK), GREEK)
    added = [
        bool(extra) for _, extra, is_cut in scorer().expected_lines(truth_of(name)) if not is_cut
    ]
    alike = matching.similarities([[g.label for g in x] for x in read], [x.labels for x in text])
    for i, j in matching.in_order(alike - 0.15):
        yield read[i][: len(text[j].tokens) if added[j] else None], text[j].tokens


def edit_operations(glyphs, tokens):
    return Levenshtein.editops([glyph.label for glyph in glyphs], [token.label for token in tokens])


def pages(folder):
    runs = {}
    for context in 0.3, 0:
        runs[context] = [
            uncial(
                "read",
                photograph(name),
                "--model",
                model_from(others(name), folder),
                "--context",
                context,
            )
            for name in TRANSCRIBED
        ]
        texts = zip(TRANSCRIBED, (run.text for run in runs[context]), strict=True)
        report(f"leave one page out, context {context}", rate(texts))
    for name, run in zip(TRANSCRIBED, runs[0.3], strict=True):
        report(
            f"  {name}", f"{rate([(name, run.text)])}, {run.seconds:.2f} s, {run.megabytes:.0f} MB"
        )
    detail = uncial("read", photograph("2john-detail")).text
    report("starter model on 2john-detail", rate([("2john-detail", detail)]))
    lines = [line for name in TRANSCRIBED for line in compared_lines(name, folder)]
    _marks(lines)
    _confidence(lines)
    _words()


def _marks(lines):
    for mark in Mark.OVERLINE, Mark.FINAL_NU:
        counts = Counter()
        for glyphs, tokens in lines:
            counts["found"] += sum(mark in glyph.marks for glyph in glyphs)
            counts["true"] += sum(mark in token.marks for token in tokens)
            if mark == Mark.FINAL_NU:
                pairs = zip(glyphs[-1:], tokens[-1:], strict=False)
            else:
                blocks = edit_operations(glyphs, tokens).as_opcodes()
                spans = (
                    (glyphs[b.src_start : b.src_end], tokens[b.dest_start : b.dest_end])
                    for b in blocks
                )
                pairs = (pair for span in spans for pair in zip(*span, strict=False))
            counts["right"] += sum(mark in glyph.marks & token.marks for glyph, token in pairs)
        precision, recall = (counts["right"] / counts[total] for total in ("found", "true"))
        report(f"{mark}: precision, recall", f"{precision:.0%}, {recall:.0%} (of {counts['true']})")


def _words():
    """Within lines, from the transcriptions' letters. The corpus lacks these chapters."""
    counts = Counter()
    for name in TRANSCRIBED:
        texts = read_text(SINAITICUS / f"{name}.txt", GREEK).split("\n")
        rows = [glyphs_of(runs_in(text), GREEK)[0] for text in texts if text.strip()]
        bare = ([replace(g, marks=g.marks - {Mark.WORD_START}) for g in row] for row in rows)
        lines = tuple(Line((), 0, tuple(row)) for row in bare)
        page = Page(name, 0, 0, (Region(RegionKind.COLUMN, lines),))
        chances = word_chances(page, GREEK, library.load_model().language)
        starts = {key for key, chance in chances.items() if chance > 0.5}
        counts.update((g.id in starts, Mark.WORD_START in g.marks) for x in rows for g in x[1:])
    right, wrong = counts[True, True], counts[True, False] + counts[False, True]
    total = right + counts[False, True]
    report("word breaks within lines: F1", f"{2 * right / (2 * right + wrong):.1%} (of {total})")


def _confidence(lines):
    letters = []
    for glyphs, tokens in lines:
        wrong = {op.src_pos for op in edit_operations(glyphs, tokens) if op.tag != "insert"}
        letters += [(glyph.confidence, at in wrong) for at, glyph in enumerate(glyphs)]
    letters.sort()
    caught, total = (
        sum(wrong for _, wrong in part) for part in (letters[: len(letters) // 20], letters)
    )
    report("wrong letters among the least confident 5%", f"{caught / total:.0%} ({caught}/{total})")
    report("wrong letters that the confidences predict", f"{sum(1 - c for c, _ in letters):.0f}")


def few_examples(folder):
    """Each page in turn is the only teacher, and the other four are read."""
    readings = []
    for name in TRANSCRIBED:
        model = model_from([name], folder)
        readings += [
            (x, uncial("read", photograph(x), "--model", model).text) for x in others(name)
        ]
    report("one page and its transcription, from nothing", rate(readings))
    # Letters placed by aligning their own page stand in for those that a scholar would confirm.
    placed = {
        name: gather(expand([photograph(name)]), GREEK, None).labelled_lines for name in TRANSCRIBED
    }
    for title, count in (
        ("one column of confirmed letters", None),
        ("ten lines of confirmed letters", 10),
    ):
        readings = []
        for name, labelled_lines in placed.items():
            model = fit(labelled_lines[: count or len(truth_of(name)["columns"][0])], GREEK, None)
            for other in others(name):
                (page,) = library.read(photograph(other), model=model)
                readings.append((other, library.page_text(page)))
        report(title, rate(readings))
