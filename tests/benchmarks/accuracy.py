"""Error rates on pages that the model never saw."""

from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.common import model_from, others, rate, report, uncial
from support.shared import SINAITICUS, TRANSCRIBED, photograph, scorer, truth_of
from uncial.alignment import matching
from uncial.document.alphabet import load_alphabet
from uncial.document.leiden import parse_transcription
from uncial.document.text import read_text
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
    _confidence(lines)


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
