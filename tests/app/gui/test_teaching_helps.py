"""True labels, given in the window, make the rest of a real leaf no worse."""

import pytest

from support.proofreader import Proofreader
from support.scholar import rest
from support.shared import photograph
from support.teaching import tally, true_lines
from uncial_app.gui.views.corrections.view import CorrectionsView

LEAF, LINES = "sinaiticus-rev-03-05", 12


def mend_lines(scholar, truth, ids, key):
    scholar.press("Ctrl+2")
    reader = Proofreader(scholar)
    for line in ids:
        assert scholar.session.line_id == line
        reader.mend(truth[line])
        reader.press(key)
    return ids


def only_wrong_letters(scholar, truth):
    right = tally(scholar.page, truth, truth).right
    last = [at for at, line in enumerate(truth) if line not in right][4]
    return mend_lines(scholar, truth, list(truth)[: last + 1], "Down")


def whole_lines(scholar, truth):
    return mend_lines(scholar, truth, list(truth)[:LINES], "Return")


def accepted_corrections(scholar, truth):
    scholar.press("Ctrl+7")
    scholar.wait()
    rest(0.2)
    scholar.activate()
    assert len(scholar.bench.view(CorrectionsView).table.rows) > 8
    scholar.press(*["Return"] * 8)
    return [line.id for line in scholar.page.main_lines if any(g.is_fixed for g in line.glyphs)]


@pytest.mark.parametrize("teach", [only_wrong_letters, whole_lines, accepted_corrections])
@pytest.mark.slow
def test_errors_and_doubts_do_not_climb(shared, sit_down, teach):
    scholar = sit_down().open(photograph(LEAF))
    first = scholar.page
    truth = true_lines(LEAF, first)
    rest_of_leaf = truth.keys() - set(teach(scholar, truth))
    scholar.wait()
    assert scholar.session.entry.checked
    # Letters under a corrector's ink are checked with his change, but are no examples.
    assert (len(scholar.state.learner.model.machines) > 1) == (teach is not accepted_corrections)
    before, after = (tally(page, truth, rest_of_leaf) for page in (first, scholar.page))
    assert after.errors <= before.errors + 2 and len(before.right - after.right) <= 2
    assert after.doubts <= 1.1 * before.doubts and after.expected <= 1.1 * before.expected
