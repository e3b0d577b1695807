"""The recipes of the shipped networks, for two steps each."""

import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import uncial_resources
from support import leaves
from training import letter_network, line_network, marks, words
from training.binarizer import fitting as binarizer
from training.command import train_to
from training.corrections import fitting as corrections
from training.corrections import signs
from training.corrections.pages import Corrected
from training.corrections.stock import drawn_leaf, drawn_word
from training.facsimile import CORPORA
from training.line_mix import LineMix, widths_of
from training.scribes import drawn_hand, printed
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import GREEK
from uncial.learning.practice_leaf import TEXT
from uncial.networks.network import load_network
from uncial.networks.training import Recipe

MODELS = uncial_resources.MODELS


def for_lines(random, request):
    hands = [drawn_hand(random, GREEK["Α"]) for _ in range(3)]
    return line_network.new_network(), partial(line_network.batches, hands, [printed(random)])


def for_corrections(random, request):
    leaf, words = drawn_leaf(random), [[drawn_word(random, count)] for count in (1, 4, 6)]
    return corrections.new_network(), partial(corrections.batches, partial(Corrected, leaf, words))


def for_signs(random, request):
    bands, words = [signs.drawn_band(random) for _ in range(4)], [drawn_word(random, 2)]
    return signs.new_network(), partial(signs.batches, lambda x: bands[x.integers(4)], words)


def for_binarizer(random, request):
    return binarizer.new_network(), partial(binarizer.batches, hands=4)


def for_letters(random, request):
    alphabet = leaves.starter().alphabet
    real = [DrawnHand(random, "b").write(1, list(GREEK)) for _ in range(4)]
    mix = LineMix(request.getfixturevalue("shared"), real, widths_of(real, alphabet), alphabet)
    network = letter_network.new_network(mix)
    return network, partial(letter_network.batches, mix, network)


def for_marks(random, request):
    real = [DrawnHand(random, "b").write(1, [*GREEK, *"ΟΟΟΟ"]) for _ in range(2)]
    widths = widths_of(real, leaves.starter().alphabet)
    synthesizer = marks.MarkSynthesizer(request.getfixturevalue("shared"), real, widths)
    return marks.new_network(), partial(marks.batches, synthesizer)


def for_words(random, request):
    folder = request.getfixturevalue("tmp_path_factory").mktemp("corpora")
    for name in CORPORA:
        (folder / name).write_text(f"{TEXT}\n" * 3, "utf-8")
    return words.new_network(), partial(words.batches, words.texts_of(folder))


RECIPES = for_lines, for_corrections, for_signs, for_binarizer, for_letters, for_marks, for_words


@pytest.mark.parametrize("recipe", RECIPES)
@pytest.mark.slow
def test_a_recipe_trains_the_shipped_shape_with_the_gradient_of_its_loss(recipe, request, tmp_path):
    random = np.random.default_rng(0)
    network, batches = recipe(random, request)
    source = batches(random)
    train_to(path := tmp_path / "new.npz", network, Recipe(2), lambda _: source, "Drawings.")
    trained, shipped = map(load_network, (path, *MODELS.glob(f"*{recipe.__name__[4:]}.npz")))
    assert trained.provenance == {**network.provenance, "learned from": "Drawings.", "steps": 2}
    assert list(tmp_path.iterdir()) == [path]
    assert (trained.operations, trained.outputs) == (shipped.operations, shipped.outputs)
    assert all(x.shape == shipped.weights[name].shape for name, x in trained.weights.items())
    images, loss = next(source)
    results = trained(images).astype(float)
    # Many drawn marks are worn past seeing, so that loss stays high.
    most = 0.6 if recipe is for_marks else 0.5
    assert loss(shipped(images))[0] < most * loss(results)[0]
    value, gradient = loss(results)
    step = 1e-4 * np.sign(gradient)
    assert loss(results + step)[0] - value == pytest.approx((gradient * step).sum(), rel=0.1)


def test_a_trainer_never_writes_over_a_shipped_file():
    script, shipped = Path(binarizer.__file__).parents[2] / "build_binarizer.py", MODELS / "x.npz"
    command = [sys.executable, script, shipped, "--steps", "1"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2 and "elsewhere" in result.stderr and not shipped.exists()
