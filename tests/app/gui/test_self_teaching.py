import numpy as np
import pytest

import uncial
from support import leaves
from support.shared import errors_in, photograph
from uncial.imaging.loader import Source, load_for_reading
from uncial_app.gui.views.collate.view import CollateView

FIRST, NEXT = "p47-rev-11-13", "p47-rev-12-06"


def errors(name, page):
    return errors_in(name, uncial.page_text(page))[0]


@pytest.mark.slow
def test_a_papyrus_teaches_itself_until_that_is_switched_off(shared, sit_down):
    plain = errors(FIRST, leaves.read_pixels(load_for_reading(Source(photograph(FIRST))))[0])
    scholar = sit_down().open(photograph(FIRST))
    assert "taught itself" in scholar.notice
    assert errors(FIRST, scholar.page) < 0.85 * plain
    assert (scholar.session.entry.checked, scholar.state.learner.verdicts) == (0, [])
    path = scholar.session.path
    scholar.window.close()
    scholar = sit_down().open(path)
    assert len(scholar.state.learner.model.machines) == 2
    scholar.choose("self-teach")
    scholar.wait()
    assert len(scholar.state.learner.model.machines) == 1
    assert abs(errors(FIRST, scholar.page) - plain) <= 3


def test_a_familiar_page_is_left_alone(scholar):
    assert (scholar.notice, len(scholar.state.learner.model.machines)) == ("", 1)


@pytest.mark.slow
def test_one_button_learns_from_the_edition_for_the_pages_to_come(shared, sit_down, answer):
    scholar = sit_down().open(photograph(FIRST))
    scholar.choose("self-teach")
    answer(shared / "editions" / "Rev.txt")
    scholar.choose_edition()
    scholar.wait()
    scholar.choose("collate-learn")
    scholar.wait()
    assert "from 1 page, with the help of Rev" in scholar.notice
    assert scholar.bench.view(CollateView).learn_button.isVisible()
    scholar.open(photograph(NEXT))
    assert "steps of tuning" in scholar.state.learner.model.basis.features.network.provenance
    assert np.divide(*errors_in(NEXT, uncial.page_text(scholar.page))) < 0.09
