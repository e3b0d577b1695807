"""Train the network that finds the scribe's marks, marks.npz. It takes a quarter of an hour on one
core."""

from functools import partial

from training import marks
from training.command import arguments, train_to
from training.facsimile import CREDIT, HELD_OUT, facsimile_lines
from training.line_mix import widths_of
from uncial.document.alphabet import load_alphabet
from uncial.networks.training import Recipe

STEPS = 7000

if __name__ == "__main__":
    given = arguments(__doc__, STEPS)
    real = [x for x in facsimile_lines(given.data / "sinaiticus") if x.page not in HELD_OUT]
    synthesizer = marks.MarkSynthesizer(given.data, real, widths_of(real, load_alphabet()))
    train_to(
        given.out,
        marks.new_network(),
        Recipe(given.steps),
        partial(marks.batches, synthesizer),
        CREDIT,
    )
