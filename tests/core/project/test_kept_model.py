from dataclasses import replace

import numpy as np
import pytest

from support import leaves
from support.projects import new_project, relabel
from uncial.document.page import Mark
from uncial.learning.cross_validation import NOT_READ
from uncial.parallel.cache import key_of, opened_cache
from uncial.project import edits
from uncial.project.confusions import ConfusionCounter
from uncial.project.kept_model import CACHE, keep_model, kept_model
from uncial.project.settings import Choices
from uncial.project.training import LineGatherer, TrainingBase, learn


@pytest.fixture
def project(tmp_path):
    with new_project(tmp_path) as project:
        relabel(project)
        yield project


def label_lines(project, lines):
    page = project.page(1)
    project.edit("Label", {1: edits.confirm(page, [page.lines[x].glyphs[0].id for x in lines])})


def test_a_kept_model_serves_only_its_own_labels_and_choices(project):
    choices, base, gatherer = Choices(), TrainingBase(leaves.starter()), LineGatherer()
    model = learn(gatherer.gather(project), base, choices)
    keep_model(project.path, choices, base, model, gatherer.gathered)

    def kept(choices=choices, base=base):
        return kept_model(project, choices, base, project.taught_lines(100))

    found, taught = kept()
    assert taught == gatherer.taught and found.basis is base.base.basis
    assert np.array_equal(found.machines[-1].weights, model.machines[-1].weights)
    assert not kept(choices=replace(choices, training={"rank": 50}))
    assert not kept(base=TrainingBase(model))
    label_lines(project, [1])
    assert kept()[1] == taught
    label_lines(project, [2, 3])
    assert not kept()
    project.undo()
    relabel(project, "Ξ")
    assert not kept()
    project.undo()
    assert kept()
    with opened_cache(CACHE) as cache:
        key = key_of(project.path.resolve())
        cache.put(key, cache.get(key)[:-1000])
    assert not kept()


def test_confusions_are_counted_from_what_the_scholar_vouched_for(project):
    page = project.page(1)
    first, dotted, supplied, drawn = page.lines[0].glyphs[:4]
    page = edits.confirm(page, [dotted.id], marks=frozenset({Mark.UNCERTAIN}))
    page = edits.confirm(page, [supplied.id], marks=frozenset({Mark.SUPPLIED}))
    project.edit("Label", {1: edits.confirm(page, [drawn.id], alternatives=())})
    one = {("Ψ", first.shape_label): 1}
    three = one | {(dotted.label, dotted.label): 1, (drawn.label, NOT_READ): 1}
    counter = ConfusionCounter()
    assert counter.count(project, {}) == ConfusionCounter().count(project, {}) == {1: three}
    project.undo()
    assert counter.count(project, {}) == ConfusionCounter().count(project, {}) == {1: one}
