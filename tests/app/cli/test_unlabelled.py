import shutil

import pytest

import uncial
import uncial_resources
from support import leaves
from support.command import run
from support.shared import errors_in, photograph
from uncial.document.alphabet import load_alphabet, shipped_alphabets
from uncial.document.text import spell
from uncial.reading.model_file import starter_path, starters_for

LEAF = "alexandrinus-rev-01-01"


@pytest.mark.slow
def test_read_adapts_to_a_manuscript(shared):
    plain, adapted = (run("read", photograph(LEAF), *x).stdout for x in ([], ["--adapt"]))
    assert errors_in(LEAF, adapted)[0] < 0.9 * errors_in(LEAF, plain)[0]


def test_train_needs_no_labels_and_names_a_page_that_the_edition_lacks(leaf_file, tmp_path):
    edition, out = tmp_path / "John.txt", tmp_path / "hand.uncial-model"
    blank = leaves.save(leaves.leaf()[:30, :30].repeat(20, 0).repeat(20, 1), tmp_path / "blank.png")
    assert run("train", leaf_file, "--unlabelled", "--out", out).returncode == 2
    edition.write_text("μηνιν αειδε θεα πηληιαδεω αχιληος ουλομενην η μυρι αχαιοις", "utf-8")
    result = run("train", leaf_file, "--base", "starter", "--edition", edition, "--out", out)
    assert (result.returncode, out.exists()) == (1, False)
    assert "leaf: it was not found in the edition" in result.stderr
    result = run("train", leaf_file, blank, "--base", "starter", "--unlabelled", "--out", out)
    assert "blank: skipped" in result.stderr and "the hand of 1 page" in result.stderr
    assert "letters differently" in result.stderr
    assert uncial.load_model(out).provenance["self-taught"] == ["leaf"]


def test_coptic_is_read_in_its_own_letters(leaf_file):
    assert "ⲠⲢⲞⲤⲦⲞⲚ" in run("read", leaf_file, "--alphabet", "coptic").stdout
    assert "no starter model" in run("read", leaf_file, "--alphabet", "gothic").stderr
    assert (
        "not hebrew" in run("read", leaf_file, "--alphabet", "hebrew", "--model", "starter").stderr
    )


@pytest.mark.parametrize(
    ("name", "word", "letters"),
    [("coptic", "ⲡϣⲏⲣⲉ", "ⲠϢⲎⲢⲈ"), ("gothic", "þiudan", "𐌸𐌹𐌿𐌳𐌰𐌽"), ("hebrew", "שָׁלוֹם", "שלום")],
)
def test_an_alphabet_spells_its_scholars_texts(name, word, letters):
    assert name in shipped_alphabets()
    assert "".join(token.label for token in spell(word, load_alphabet(name))[0]) == letters


def test_an_alphabet_may_have_several_starters(tmp_path, monkeypatch):
    for name in "coptic.bohairic", "coptic", "coptic-old":
        shutil.copy(starter_path("coptic"), tmp_path / f"{name}.uncial-model")
    monkeypatch.setattr(uncial_resources, "MODELS", tmp_path)
    assert starters_for(load_alphabet("coptic")) == ["coptic", "coptic.bohairic"]
    assert uncial.load_model("starter:coptic.bohairic").alphabet.name == "coptic"
