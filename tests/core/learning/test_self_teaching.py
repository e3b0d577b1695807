"""Learning a hand with no labels, on a papyrus from which nothing shipped was learned."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import uncial
from support import leaves
from support.shared import DATA, errors_in, leaves_in, photograph
from uncial.collation.edition import Edition, read_texts
from uncial.collation.teaching import Agreement
from uncial.imaging.loader import Source, load_for_reading
from uncial.learning.adapt import adapt
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.own_labels import can_teach_itself, passage_of
from uncial.learning.self_teaching import self_taught
from uncial.project import edits
from uncial.reading.first_reading import find_lines

SEEN = "p47-rev-11-13"


@cache
def read(name):
    return leaves.read_pixels(load_for_reading(Source(photograph(name))))


def errors(name, model):
    page, reader = read(name)
    return errors_in(name, uncial.page_text(reader.read(page, model, 0.3)))[0]


def edition(name):
    alphabet = leaves.starter().alphabet
    return Agreement(Edition(read_texts([DATA / "editions" / name], alphabet), alphabet))


@pytest.mark.parametrize("book", [None, "Rev.txt"])
@pytest.mark.slow
def test_one_page_teaches_its_hand_to_the_next(shared, book):
    starter = leaves.starter()
    model = self_taught(starter, [passage_of(*read(SEEN))], guide=book and edition(book))
    assert errors(SEEN, model) < 0.85 * errors(SEEN, starter)
    others = [name for name in leaves_in("p47") if name != SEEN]
    assert sum(errors(x, model) for x in others) < sum(errors(x, starter) for x in others)
    assert np.array_equal(model.counts, starter.counts)


def test_a_page_that_is_upside_down_teaches_nothing():
    starter, grey = leaves.starter(), leaves.grey_of(leaves.leaf())[::-1, ::-1].copy()
    page, reader = find_lines(grey, "leaf", starter.alphabet, None)
    passage = passage_of(reader.read(page, starter, 0.3), reader)
    assert passage and self_taught(starter, [passage]) is starter


def test_another_book_teaches_nothing(shared):
    starter = leaves.starter()
    assert self_taught(starter, [passage_of(*read(SEEN))], guide=edition("Mark.txt")) is starter


def test_another_script_may_not_teach_itself(shared):
    assert can_teach_itself(read(SEEN)[0])
    assert not can_teach_itself(*uncial.read(DATA / "manuscripts" / "beowulf_f132r.jpg"))


def test_the_scholars_labels_outweigh_what_was_self_taught():
    page, reader = leaves.read_pixels(leaves.leaf())
    model = self_taught(leaves.starter(), [passage_of(page, reader)])
    *some, last = (glyph for glyph in page.glyphs() if glyph.label == "Γ")
    page = edits.confirm(page, [glyph.id for glyph in some], label="ϡ")
    lines = [LabelledLine.of(line, reader.image(line).strip) for line in page.main_lines]
    page = reader.read(page, adapt(model, lines), 0)
    assert page.find(last.id)[1].label == "ϡ"


def test_a_model_keeps_its_network_and_constants_in_its_file(tmp_path):
    starter = leaves.starter()
    model = replace(starter, decoder=replace(starter.decoder, bonus=-9.0))
    uncial.save_model(model, tmp_path / "m.uncial-model")
    again, ink = uncial.load_model(tmp_path / "m.uncial-model"), leaves.starter().shapes[0]
    assert np.array_equal(again.scan(ink), starter.scan(ink))
    assert again.confidence.keys() == starter.confidence.keys() != set()
    # So low a bonus makes every letter a loss.
    assert len("".join(leaves.letters_of(leaves.read_pixels(leaves.leaf(), again)[0]))) < 40
