"""Tuning the network to a manuscript."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import uncial
from support import leaves
from support.shared import DATA, errors_in, leaves_in, photograph, transcription
from uncial.alignment.transcribed import TranscribedPage, align_pages
from uncial.collation.edition import Edition, Text, read_texts
from uncial.collation.teaching import Agreement
from uncial.document.leiden import parse_transcription
from uncial.document.unread import expected_error_rate
from uncial.errors import Cancelled
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.strips import BODY
from uncial.learning import manuscript
from uncial.learning.cross_validation import accuracy, confusion, judge
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.drawn.wear import aged
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.manuscript import learn_manuscript, own_confusion
from uncial.learning.own_labels import own_labels, passage_of
from uncial.progress import silent
from uncial.project import edits
from uncial.reading.line_image import LineImage
from uncial.reading.model_file import model_to_bytes
from uncial.reading.passage import OpenLine, decode_passage
from uncial.reading.remarks import Topic, remarks_on
from uncial.workflows import manuscript as workflow
from uncial.workflows.listing import ListedPage
from uncial.workflows.manuscript import Pages


@cache
def read(name):
    return leaves.read_pixels(load_for_reading(Source(photograph(name))))


def rates(names, model):
    """The real error rate of each page, and the estimated one."""
    pages = {name: read(name)[1].read(read(name)[0], model, 0.3) for name in names}
    real = [np.divide(*errors_in(name, uncial.page_text(page))) for name, page in pages.items()]
    return np.array(real), np.array(list(map(expected_error_rate, pages.values())))


@cache
def learned_from_the_leaf():
    return learn_manuscript(leaves.starter(), [passage_of(*leaves.read_pixels(leaves.leaf(24)))])


@pytest.mark.slow
def test_a_papyrus_is_learned_with_an_edition_and_its_other_leaves_gain_too(shared):
    starter, names = leaves.starter(), leaves_in("p47")[::-1]
    edition = Edition(
        read_texts([DATA / "editions" / "Rev.txt"], starter.alphabet), starter.alphabet
    )
    model = learn_manuscript(
        starter, [passage_of(*read(x)) for x in names[:4]], guide=Agreement(edition)
    )
    (before, _), (after, estimated) = rates(names, starter), rates(names, model)
    assert after[:4].mean() < 0.95 * before[:4].mean()
    assert after[4:].mean() < 0.97 * before[4:].mean()
    assert (after < before + 0.015).all()
    assert ((after / 2 < estimated) & (estimated < 2 * after)).all()
    assert estimated.mean() > 0.65 * after.mean()
    (beowulf,) = uncial.read(DATA / "manuscripts" / "beowulf_f132r.jpg", model=model)
    assert [remark.topic for remark in remarks_on(beowulf)] == [Topic.OTHER_SCRIPT]


@pytest.mark.slow
def test_network_svd_and_svm_are_new_and_letters_that_the_page_lacks_are_still_read():
    starter, model = leaves.starter(), learned_from_the_leaf()
    old, new = (x.basis.features.network.weights["early.kernel"] for x in (starter, model))
    assert not np.array_equal(old, new) and model.basis.mean.shape == starter.basis.mean.shape
    assert not np.allclose(model.basis.components, starter.basis.components, atol=0.01)
    assert len(model.machines) == 1 and model.language is starter.language
    assert np.array_equal(model.counts, starter.counts) and not model.held_out
    assert accuracy(own_confusion(model)) > 0.95 and not own_confusion(starter)
    lacking = [x for x in GREEK if x not in "".join(leaves.leaf_lines(24))]
    random = np.random.default_rng(99)
    lines = [aged(DrawnHand(random).write(1, lacking * 3), random, wear=0.3) for _ in range(40)]
    before, after = (
        accuracy(confusion(x for line in lines for x in judge(line, m))) for m in (starter, model)
    )
    assert lacking and after > before - 0.06 > 0.7


@pytest.mark.slow
def test_a_learned_model_reads_alike_from_its_file_and_is_the_same_each_time(tmp_path):
    model, ink = learned_from_the_leaf(), leaves.starter().shapes[0]
    uncial.save_model(model, tmp_path / "m")
    assert np.array_equal(uncial.load_model(tmp_path / "m").scan(ink), model.scan(ink))
    assert len({model_to_bytes(model), model_to_bytes(learned_from_the_leaf.__wrapped__())}) == 1


@pytest.mark.slow
def test_the_scholars_labels_outweigh_the_models_own():
    page, reader = leaves.read_pixels(leaves.leaf(24))
    gammas = [glyph.id for glyph in page.glyphs() if glyph.label == "Γ"]
    page = edits.confirm(page, gammas[:4], label="ϡ")
    checked = [LabelledLine.of(line, reader.image(line).strip) for line in page.main_lines]
    model = learn_manuscript(leaves.starter(), [passage_of(page, reader)], checked)
    text = "".join(leaves.letters_of(leaves.read_pixels(leaves.leaf(24), model, context=0)[0]))
    assert text.count("ϡ") >= 0.8 * len(gammas) > 4


@pytest.mark.slow
def test_an_edition_that_differs_from_clear_ink_changes_no_label_and_no_reading():
    page, reader = leaves.read_pixels(leaves.leaf(24))
    starter, passage = leaves.starter(), passage_of(page, reader)
    own = "".join(leaves.leaf_lines(24))
    text = own.replace("ΛΟΓΟϹ", "ΛΑΓΟϹ").replace("ΠΑΝΤΑ", "ΠΑΤΑ").replace("ΧΩΡΙϹ", "ΧΩΡΕΙϹ")
    guide = Agreement(Edition([Text("John", text)], starter.alphabet))
    lines = own_labels(passage, starter, 1, guide)
    assert "".join(x for line in lines for x in line.labels if x.isalpha()) == own
    assert sum(line.known.sum() for line in lines) > len(own) - 3
    model = learn_manuscript(starter, [passage], guide=guide)
    assert "".join(leaves.letters_of(reader.read(page, model, 0.3))) == own


@pytest.mark.slow
def test_on_faded_ink_too_an_edition_only_chooses_among_the_letters_that_were_read(shared):
    starter, passage = leaves.starter(), passage_of(*read("sinaiticus-rev-03-05"))[:48]
    texts = read_texts([DATA / "editions" / "Rev.txt"], starter.alphabet)
    guides = None, Agreement(Edition(texts, starter.alphabet))
    plain, guided = (own_labels(passage, starter, 0.9, guide) for guide in guides)
    for own, other in zip(plain, guided, strict=True):
        # It may call a line's first or last letters dirt, and never names another letter.
        assert "".join(filter(str.isalpha, other.labels)) in "".join(
            filter(str.isalpha, own.labels)
        )
    assert any(not np.array_equal(x.known, y.known) for x, y in zip(plain, guided, strict=True))


def test_a_final_stroke_is_not_learned_as_the_letter_that_it_stands_for():
    starter, (page, reader) = leaves.starter(), leaves.read_pixels(leaves.leaf(24))
    line = next(x for x in page.main_lines if x.letters[-1].label == "Ν")
    image = reader.image(line)
    (whole,) = own_labels([(image, ())], starter, 1, None)
    # As by a model that has begun to see a Ν wherever one is due.
    stroke = LineImage.of_ink(image.strip.ink.copy())
    stroke.outputs(starter)
    stroke.strip.ink[BODY, round(whole.centres[-1]) - 15 :] = 0
    (left,) = own_labels([(stroke, ())], starter, 1, None)
    assert (whole.labels[-1], whole.known[-1]) == ("Ν", True)
    assert (left.labels[-1], left.known[-1]) == ("Ν", False)
    tuned = replace(starter, decoder=replace(starter.decoder, **manuscript.IN_READING))
    read = [
        decode_passage([OpenLine(x, x.outputs(tuned))], tuned, 0.3)[0][0].labels
        for x in (image, stroke)
    ]
    assert read[0] == [*read[1], "Ν"]


@pytest.mark.parametrize(("name", "fits"), [("p47-rev-11-13", True), ("p47-rev-16-09", False)])
def test_a_few_lines_of_a_worn_papyrus_are_found_on_it_and_anothers_are_not(shared, name, fits):
    (page, reader), starter = read("p47-rev-11-13"), leaves.starter()
    text = parse_transcription(transcription(name).read_text("utf-8"), starter.alphabet)[:6]
    inks = [reader.image(line).strip.ink for line in page.main_lines]
    sheet = TranscribedPage(name, inks, np.arange(len(inks)) == 0, text)
    assert align_pages([sheet], starter.alphabet, starter)[0].is_credible == fits


def test_an_edition_marks_as_surplus_only_what_it_has_no_room_for():
    text = "".join(leaves.leaf_lines(24))
    guide = Agreement(Edition([Text("John", text)], leaves.starter().alphabet))
    lines = [list(line) for line in leaves.leaf_lines(24)]
    lines[3].append("Ψ")
    lines[9][-1] = "Ψ"
    assert [
        (n, at) for n, x in enumerate(guide.verdicts(lines)) for at in np.flatnonzero(x.is_surplus)
    ] == [(3, len(lines[3]) - 1)]


@pytest.mark.slow
def test_learning_can_be_stopped_at_any_stage_and_its_progress_only_rises():
    passage, shares = passage_of(*leaves.read_pixels(leaves.leaf(24))), []

    def progress(share, activity):
        shares.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        learn_manuscript(leaves.starter(), [passage], progress=progress)
    assert shares == sorted(shares) and 0.5 < shares[-1] < 0.6


def test_a_model_with_no_network_learns_by_its_svms_alone(monkeypatch):
    base = uncial.load_model(
        Path(__file__).parents[1] / "project" / "format_1" / "leaf.uncial-model"
    )
    monkeypatch.setattr(manuscript, "FEWEST_LETTERS", 0)
    model = learn_manuscript(base, [passage_of(*leaves.read_pixels(leaves.leaf(), base))])
    assert model.basis is base.basis and len(model.machines) == len(base.machines) + 1
    assert learn_manuscript(replace(base, held_out={}), []).machines == base.machines


def test_of_many_pages_an_even_sample_is_read(leaf_file, monkeypatch):
    monkeypatch.setattr(workflow, "MOST_LINES", 40)
    pages = [ListedPage("leaf", Source(leaf_file), stem=str(at)) for at in range(80)]
    found = workflow.Pages.of(pages, leaves.starter(), None, lambda *_: None)
    assert found.notes == ["An even sample of 4 of the 80 pages is used."]
    assert np.diff([*sorted(map(int, found.passages)), 80]).max() <= 32


def test_a_page_on_which_reading_fails_is_named_and_costs_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr("uncial.workflows.manuscript._read", lambda *_: 1 / 0)
    listed = [ListedPage(x, Source(tmp_path / f"{x}.png"), stem=x) for x in "abc"]
    failures = Pages.of(listed, leaves.starter(), None, silent).failures
    assert sorted(x.path[-5:] for x in failures) == ["a.png", "b.png", "c.png"]
