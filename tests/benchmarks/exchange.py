"""The field's own files: whole codices in and out, and pages found by their ink."""

import shutil

from benchmarks.common import report, uncial
from support import leaves
from support.bezae import Hands
from support.shared import DATA, LEAVES, SINAITICUS, photograph
from support.sinaiticus_tei import Codex
from uncial.alignment.finding import Letters, PageFinder
from uncial.formats.readers.registry import read_drafts
from uncial.imaging.loader import Source
from uncial.workflows.matching import first_reading, lines_of

BEZAE = DATA / "scholars-files" / "Bezae-Greek.xml"
SINAITICUS_PAGES = 820


def run(folder):
    _bezae(folder)
    _by_ink()
    _sinaiticus(folder)


def _cost(done):
    return f"{done.seconds:.1f} s, {done.megabytes:.0f} MB"


def _bezae(folder):
    report("Bezae imported", _cost(uncial("import", BEZAE, "--into", folder / "bezae.uncial")))
    exported = uncial("export", folder / "bezae.uncial", "--format", "igntp", "--quiet")
    report("Bezae exported for the IGNTP", _cost(exported))
    before, after = Hands(BEZAE.read_bytes()), Hands(exported.text.encode())
    kept = sum(
        before.words(hand) == after.words(hand)
        and before.marginal_letters(hand) == after.marginal_letters(hand)
        for hand in before.names
    )
    report("hands whose every word comes back", f"{kept} of {len(before.names)}")
    report("apps before, and after", f"{before.apps}, {after.apps}")


def _by_ink():
    """Several of the manuscripts have the same text, Revelation."""
    model = leaves.starter()
    letters = Letters(model.alphabet)
    paths = [*LEAVES.glob("*/*.txt"), *SINAITICUS.glob("*.txt")]
    paths = [x for x in paths if x.parent.name != "hebrew"]
    paths = [x for x in paths if x.with_suffix(".jpg").exists() or x.with_suffix(".png").exists()]
    texts = [lines_of(read_drafts(path, model.alphabet)[0], letters) for path in paths]
    missed, wrong = [], 0
    for at, path in enumerate(paths):
        columns = letters.columns(
            first_reading(Source(photograph(path.stem)), model.alphabet, model)
        )
        own = PageFinder(texts).find(columns)
        if not own or list(own.lines) != [at]:
            missed.append(path.stem)
        wrong += bool(PageFinder(texts[:at] + texts[at + 1 :]).find(columns))
    report("photographs matched with their own page", f"{len(paths) - len(missed)} of {len(paths)}")
    report("  not matched", ", ".join(missed))
    report("matched with another, when their own is taken away", str(wrong))


def _sinaiticus(folder):
    for version, is_early in ("1", True), ("1.94", False):
        codex, path = Codex(SINAITICUS_PAGES, is_early), folder / "sinaiticus.xml"
        path.write_text(codex.xml, "utf-8")
        done = uncial("import", path, "--into", folder / "codex" / f"{version}.uncial")
        size = f"{path.stat().st_size / 1e6:.0f} MB, {len(codex.first):,} words"
        report(f"a made-up Sinaiticus in version {version} ({size}) imported", _cost(done))
        shutil.rmtree(folder / "codex")
