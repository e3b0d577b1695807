import filecmp
import io
import json
import math
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import leaves
from uncial.document.page import UNLABELLED
from uncial.errors import FileError
from uncial.learning.practice_leaf import draw_leaf
from uncial.project import edits
from uncial.reading.glyphs import with_old_ids
from uncial.reading.language import LanguageModel
from uncial.reading.model_file import load_model, save_model, starter_path


@given(st.text("abcd", min_size=1, max_size=60), st.text("abcd", max_size=8), st.integers(1, 5))
def test_probabilities_add_up_after_any_context(text, context, order):
    language, state = LanguageModel.from_text([text], order), 0
    for letter in context:
        state = language.step(state, language.number(letter))[1]
    total = sum(math.exp(language.step(state, language.number(x))[0]) for x in language.letters)
    assert total == pytest.approx(1, abs=0.01)


def test_boxes_hold_the_ink_and_little_else():
    grey = leaves.grey_of(leaves.leaf())
    page, _ = leaves.read_pixels(grey)
    covered = np.zeros(grey.shape, bool)
    for left, top, right, bottom in (glyph.box for glyph in page.glyphs()):
        covered[top:bottom, left:right] = True
        rows, columns = np.nonzero(grey[top:bottom, left:right] < 195)
        assert np.ptp(rows) > bottom - top - 14
        assert np.ptp(columns) > right - left - 22
    assert covered[grey < 130].mean() > 0.98


def test_context_overrules_a_doubtful_shape_and_says_so():
    model = leaves.starter()
    shapes = model.shapes.copy()
    delta, lamda = model.index["Δ"], model.index["Λ"]
    shapes[lamda] = shapes[delta]
    image = draw_leaf(replace(model, shapes=shapes), leaves.leaf_lines(), 1, wear=0)
    with_context, by_shape = (leaves.read_pixels(image, context=w)[0] for w in (0.6, 0))
    overruled = [glyph for glyph in with_context.glyphs() if glyph.is_overruled]
    assert ("Λ", "Δ") in {(glyph.label, glyph.shape_label) for glyph in overruled}
    wrong = [
        leaves.distance(leaves.letters_of(p), leaves.leaf_lines()) for p in (with_context, by_shape)
    ]
    assert wrong[0] < wrong[1]
    assert max(g.confidence for g in overruled) < np.median(
        [g.confidence for g in with_context.glyphs()]
    )


def test_reading_again_replaces_only_predictions():
    page, reader = leaves.read_pixels(leaves.leaf())
    kept, deleted = page.main_lines[0].glyphs[:10], page.main_lines[1].glyphs[3]
    page = edits.reject(edits.confirm(page, [g.id for g in kept], label="Ψ"), [deleted.id])
    for model in None, leaves.starter():
        again = reader.read(page, model, 0.3)
        assert [g for g in again.glyphs() if g.is_fixed] == [g for g in page.glyphs() if g.is_fixed]
    assert len(again.main_lines[1].letters) == len(page.main_lines[1].letters)


def test_with_no_model_every_shape_gets_an_unlabelled_box():
    page, reader = leaves.read_pixels(leaves.leaf())
    boxes = list(reader.read(page, None, 0).glyphs())
    assert {glyph.label for glyph in boxes} == {UNLABELLED}
    # Letters whose hairlines have faded fall into two shapes.
    assert 1 <= len(boxes) / sum(map(len, leaves.leaf_lines())) < 1.5


def test_an_old_id_goes_to_one_glyph_only():
    line = leaves.read_pixels(leaves.leaf())[0].main_lines[0]
    old = line.glyphs[0]
    moved = replace(old, anchor=(old.anchor[0] + 5, old.anchor[1]))
    first, second = with_old_ids([moved, edits.unlabelled(old.box), old], line)[::2]
    assert first.id != second.id


def test_a_saved_model_is_the_same_model(tmp_path):
    save_model(leaves.starter(), tmp_path / "copy")
    save_model(load_model(tmp_path / "copy"), tmp_path / "again")
    assert filecmp.cmp(tmp_path / "again", tmp_path / "copy", shallow=False)
    with np.load(tmp_path / "again") as again, np.load(starter_path()) as shipped:
        arrays = set(shipped) - {"model.json"}
        assert arrays == set(again) - {"model.json"}
        assert all(np.array_equal(again[name], shipped[name]) for name in arrays)
    assert load_model(tmp_path / "again").decoder == leaves.starter().decoder
    assert starter_path().stat().st_size < 20e6
    assert "CC BY-SA" in leaves.starter().provenance["credit"]


def repacked(change):
    with zipfile.ZipFile(starter_path()) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def newer(members):
    members["model.json"] = json.dumps({**json.loads(members["model.json"]), "version": 99})


def with_objects(members):
    buffer = io.BytesIO()
    np.save(buffer, np.array([{}], object))
    members["widths.npy"] = buffer.getvalue()


SPOILED = {
    "cut short": (lambda: starter_path().read_bytes()[:-5000], "damaged"),
    "flipped bits": (
        lambda: starter_path().read_bytes().replace(b"\x3c\x3d", b"\x3d\x3c"),
        "damaged",
    ),
    "newer": (lambda: repacked(newer), "newer version"),
    "pickled": (lambda: repacked(with_objects), "damaged"),
    "mismatched": (
        lambda: repacked(lambda m: m.update({"widths.npy": m["basis.mean.npy"]})),
        "damaged",
    ),
}


@pytest.mark.parametrize("how", SPOILED)
def test_a_spoiled_model_is_refused_with_the_cause(tmp_path, how):
    (tmp_path / "bad").write_bytes(SPOILED[how][0]())
    with pytest.raises(FileError, match=f"bad: .*{SPOILED[how][1]}"):
        load_model(tmp_path / "bad")
