"""A simulated scholar proofreads library leaves in the real window, with retraining on.

It reads each line that it is shown without fault, and takes READING seconds over it.
"""

from benchmarks.common import report
from benchmarks.window import start
from support import diplomatic
from support.proofreader import Proofreader
from support.scholar import Scholar, rest, wait_until
from support.shared import DATA, errors_in, photograph
from support.teaching import true_lines
from uncial.collation.edition import name_of, packed
from uncial.collation.library import chosen_texts
from uncial.collation.storage import hold_edition
from uncial.formats.text import page_text
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.state import jobs, library
from uncial_app.gui.views.proofread.editor import DONE
from uncial_app.gui.widgets.memory import memory

LEAVES = "sinaiticus-rev-11-19", "sinaiticus-rev-06-06", "p47-rev-09-10"
READING = 0.5


def proofread(name, folder, only_doubtful, edition=None):
    """Where the leaf has a diplomatic transcription, marks and words are mended and scored too."""
    library.projects_folder = lambda: folder / f"{name}-{only_doubtful}-{bool(edition)}"
    memory().clear()
    scholar = Scholar().open(photograph(name))
    if edition:
        texts = chosen_texts([edition], scholar.session.choices.alphabet)
        hold_edition(scholar.session.project, name_of(texts), packed(texts))
        scholar.state.passages.forget()
        scholar.wait()
    said, looked = [], 0
    scholar.session.said.connect(said.append)
    truth, tokens = true_lines(name, scholar.page), diplomatic.true_tokens(name, scholar.page)
    before, letters = errors_in(name, page_text(scholar.page))
    words_before = wrong_words(scholar, name, folder) if tokens else ""
    scholar.press("Ctrl+Shift+P" if only_doubtful else "Ctrl+2")
    reader = Proofreader(scholar)

    def settle(*kinds):
        wait_until(lambda: not scholar.session.work.is_busy(*kinds))

    while DONE not in said and (line := scholar.session.line_id) in truth:
        rest(READING)
        reader.mend([x.label for x in tokens[line]] if tokens else truth[line], bool(tokens))
        settle(jobs.WORDS)
        if tokens:
            reader.mend_marks(tokens[line])
            # A changed mark may move a proposed break, and the scholar sees that it has.
            settle(jobs.WORDS)
            reader.mend_marks(tokens[line])
        reader.press("Return")
        looked += 1
        settle(jobs.READ, jobs.STORE, jobs.WORDS)
    scholar.wait()
    after = errors_in(name, page_text(scholar.page))[0]
    words = (
        f"; wrong words {words_before} to {wrong_words(scholar, name, folder)}" if tokens else ""
    )
    report(
        f"{name}, {'doubtful' if only_doubtful else 'all'} lines{', edition' if edition else ''}",
        f"{before / letters:.2%} to {after / letters:.2%}{words}; {looked} of {len(truth)} lines,"
        f" {reader.keys} keys",
    )
    scholar.close()


def wrong_words(scholar, name, folder):
    """In the window's own IGNTP export."""
    path = folder / f"{name}.xml"
    path.unlink(missing_ok=True)
    scholar.state.exchange.export([scholar.session.entry], ExportOptions("igntp"), [path])
    scholar.wait()
    counts = diplomatic.scored(name, path.read_text("utf-8-sig"))
    wrong, words = counts["wrong words"], counts["word", "true"]
    return f"{wrong / words:.1%} ({wrong} of {words})"


def run(folder):
    start(folder)
    for name in LEAVES:
        proofread(name, folder, only_doubtful=True)
    proofread(LEAVES[0], folder, only_doubtful=True, edition=DATA / "editions" / "Rev.txt")
    proofread(LEAVES[0], folder, only_doubtful=False)
    memory().clear()
