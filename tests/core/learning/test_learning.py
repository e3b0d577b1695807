from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support import leaves
from uncial.alignment import paste
from uncial.alignment.matching import in_order
from uncial.document.page import Mark, Origin
from uncial.errors import UncialError
from uncial.lab.specimens import clustered, least_typical_first, specimens_of
from uncial.learning import corpus
from uncial.learning.adapt import adapt
from uncial.learning.cross_validation import accuracy, confusion, cross_validate
from uncial.learning.distil import distil_model
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.training import Settings, train
from uncial.project import edits
from uncial.project.training import with_recent_labels
from uncial.workflows import pasting

SMALL = Settings(rank=48, landmarks=500, letters=2500)
GREEK = leaves.starter().alphabet


@pytest.fixture
def read():
    return leaves.read_pixels(leaves.leaf())


def labelled_lines_of(page, reader):
    return [LabelledLine.of(line, reader.image(line).strip, page.name) for line in page.main_lines]


def all_confirmed(page):
    return edits.confirm(page, [glyph.id for glyph in page.glyphs()])


@pytest.mark.parametrize("changes", [{}, {"features": "pixels"}, {"kernel": "polynomial"}])
def test_confirmed_glyphs_train_a_model_that_reads_another_page(read, changes):
    model = train(
        labelled_lines_of(all_confirmed(read[0]), read[1]), GREEK, replace(SMALL, **changes)
    )
    page, _ = leaves.read_pixels(leaves.leaf(seed=2), model)
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 3


def test_too_few_classes_get_a_plain_message(read):
    page, reader = read
    with pytest.raises(UncialError, match="No letters"):
        train(labelled_lines_of(page, reader), GREEK, SMALL)
    first, second = page.main_lines[0].glyphs[:2]
    with pytest.raises(UncialError, match="Only Ε is labelled"):
        train(labelled_lines_of(edits.confirm(page, [first.id]), reader), GREEK, SMALL)
    model = train(
        labelled_lines_of(edits.confirm(page, [first.id, second.id]), reader), GREEK, SMALL
    )
    assert model.is_undertrained


@pytest.mark.parametrize("label", ["Ξ", "ϗ"])
def test_the_scholars_labels_outweigh_the_starters(read, label):
    page, reader = read
    kappas = [glyph.id for glyph in page.glyphs() if glyph.label == "Κ"]
    page = edits.confirm(page, kappas[:2], label=label)
    quick = with_recent_labels(leaves.starter(), page, frozenset(), reader)
    for model in quick, adapt(leaves.starter(), labelled_lines_of(page, reader)):
        text = "".join(leaves.letters_of(reader.read(page, model, 0)))
        assert text.count(label) > 2
        assert text.replace(label, "Κ") == "".join(leaves.leaf_lines())


def test_a_deleted_box_teaches_not_a_letter(read):
    page, reader = read
    *deleted, (line, last) = [(x, g) for x in page.lines for g in x.glyphs if g.label == "Χ"]
    page = edits.reject(page, [glyph.id for _, glyph in deleted])
    image, chi = reader.image(line), 2 + leaves.starter().index["Χ"]
    models = leaves.starter(), adapt(leaves.starter(), labelled_lines_of(page, reader))
    before, after = (image.outputs(m)[image.strip.column_of(last.anchor) // 2, chi] for m in models)
    assert after < 0.75 * before


def test_held_out_letters_are_judged_by_models_that_never_saw_them(read):
    page, reader = read
    odd = page.main_lines[0].glyphs[0]
    labelled_lines = labelled_lines_of(
        edits.confirm(all_confirmed(page), [odd.id], label="ϡ"), reader
    )
    verdicts = cross_validate(labelled_lines, lambda seen, _: adapt(leaves.starter(), seen))
    assert sorted(v.glyph for v in verdicts) == sorted(glyph.id for glyph in page.glyphs())
    assert [(v.glyph, v.read) for v in verdicts if v.label == "ϡ"] == [(odd.id, odd.label)]
    assert 0.95 < accuracy(confusion(verdicts)) < 1


def test_another_rank_and_kernel_still_read():
    model = distil_model(leaves.starter(), {"rank": 60, "kernel": "polynomial"})
    assert (len(model.basis.components), model.machines[0].kernel.name) == (60, "polynomial")
    page, _ = leaves.read_pixels(leaves.leaf(), model)
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 5


def test_matching_passes_over_extra_lines_on_either_side():
    gains = np.array([[a == b for b in "xabd"] for a in "abcd"]) - 0.3
    assert in_order(gains) == [(0, 1), (1, 2), (3, 3)]


@pytest.mark.parametrize("joint", ["\n", " "])
def test_pasted_text_labels_the_boxes_and_doubts_what_the_ink_denies(read, joint):
    page, reader = read
    kept = page.main_lines[0].glyphs[1]
    page = edits.confirm(page, [kept.id], note="mine")
    lines = [*leaves.leaf_lines()]
    lines[4] = lines[4][:5] + "Ξ" + lines[4][6:]
    new, unmatched = pasting.paste(
        page, page.main_lines, joint.join(lines).lower(), reader, GREEK, leaves.starter()
    )
    assert (leaves.letters_of(new), unmatched) == (lines, [])
    assert [glyph.label for glyph in new.glyphs() if glyph.is_doubtful] == ["Ξ"]
    assert [g.note for g in new.glyphs() if g.origin != Origin.ALIGNED] == ["mine"]


def test_text_of_another_page_is_refused(read):
    page, reader = read
    other = "\n".join(line[::-1] for line in leaves.leaf_lines())
    with pytest.raises(UncialError, match="does not fit"):
        pasting.paste(page, page.main_lines, other, reader, GREEK, leaves.starter())


def test_retyping_realigns_and_keeps_what_was_recorded(read):
    page, reader = read
    first, lost = page.main_lines[2].glyphs[0], page.main_lines[2].glyphs[5]
    page = edits.toggle_mark(edits.confirm(page, [first.id], note="mine"), [first.id], Mark.ERASED)
    line, text = edits.reject(page, [lost.id]).main_lines[2], leaves.leaf_lines()[2].lower()
    new = paste.retype(
        line,
        f"⟦{text[0]}⟧{text[1:3]} [{text[3:5]}]{text[5:]}",
        reader.image(line),
        GREEK,
        leaves.starter(),
    )
    assert "".join(glyph.label for glyph in new.glyphs) == leaves.leaf_lines()[2]
    assert (new.glyphs[0].note, new.glyphs[0].marks) == ("mine", {Mark.ERASED})
    assert new.glyphs[3].marks == {Mark.WORD_START, Mark.SUPPLIED}
    assert new.glyphs[5].box == pytest.approx(lost.box, abs=4)


def test_odd_letters_come_first_and_like_shapes_cluster(read):
    page, reader = read
    stray = page.main_lines[0].glyphs[1]
    specimens = specimens_of(1, edits.confirm(page, [stray.id], label="Ο"), reader.sheet, "Ο")
    assert least_typical_first(specimens)[0].glyph == stray.id
    groups = {}
    for specimen in clustered(specimens_of(1, page, reader.sheet)):
        groups.setdefault(specimen.group, []).append(specimen.label)
    pure = sum(max(map(labels.count, labels)) for labels in groups.values())
    assert pure > 0.85 * sum(map(len, groups.values()))


def test_a_corpus_past_the_limit_is_refused():
    word = "λογοϲ" * 200
    text = f"{word} " * (corpus.MOST_LETTERS // len(word) + 1)
    with pytest.raises(UncialError, match=r"vast\.txt: .* over the limit"):
        corpus.language_of(text, GREEK, Path("vast.txt"))
