"""Rebuild the starter models for Greek uncial, Coptic and Hebrew, with all their fitted constants.

usage: python packaging/build_starter.py FOLDER [--keep-network]

FOLDER holds the page photographs, their transcriptions and the corpus, and lies beside pen/omniglot
and glyphs/greek; docs/models.md says where they come from. The network takes an hour and needs
PyTorch, unless it is kept as it is. The rest takes about ten minutes.
"""

import sys
from dataclasses import replace
from pathlib import Path

from training import starter
from training.allographs import ALLOGRAPHS
from training.constants import fit_confidence, fit_decoder
from training.facsimile import HELD_OUT, facsimile_lines
from training.line_mix import LineMix
from training.trials import trials_for
from uncial.cores import allow_forks, keep_freed_memory
from uncial.document.alphabet import load_alphabet
from uncial.features.network import WEIGHTS
from uncial.learning.corpus import language_from_corpus
from uncial.learning.cross_validation import confusion, judge
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.model import Model
from uncial.reading.model_file import save_model, starter_path

NETWORK_STEPS = 26_000
CREDIT = (
    "Learned from drawn scribes; photographs in github.com/threedlite/sinaiticusfont (MIT);"
    " transcriptions by Alan Bunning, Center for New Testament Restoration (CC BY-SA 4.0);"
    " Hell-Char, by Pavlopoulos, Barbakos, Ferretti et al. (CC BY 4.0); and Omniglot, by Lake,"
    " Salakhutdinov and Tenenbaum (MIT). Licence: CC BY-SA 4.0."
)


def save(model: Model) -> None:
    path = starter_path(model.alphabet.name)
    save_model(replace(model, provenance={**model.provenance, "credit": CREDIT}), path)
    print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB", flush=True)


def build(folder: Path, lines: list[LabelledLine], keep_network: bool) -> None:
    alphabet, learned = load_alphabet(), [x for x in lines if x.page not in HELD_OUT]
    widths = starter.widths_of(learned, alphabet)
    mix = LineMix(folder.parent, learned, widths, alphabet)
    if not keep_network:
        from training.letter_network import train

        train(mix, list(ALLOGRAPHS), NETWORK_STEPS, WEIGHTS)
    language = language_from_corpus(folder / "corpus-new-testament.txt", alphabet)
    model = replace(starter.greek(mix, learned, widths, alphabet), language=language)
    verdicts = (x for line in lines if line.page in HELD_OUT for x in judge(line, model))
    model = replace(model, held_out=confusion(list(verdicts)))
    trials = trials_for(model, folder, HELD_OUT)
    model = replace(model, decoder=fit_decoder(model, trials))
    save(model := replace(model, confidence=fit_confidence(model, trials)))
    save(starter.coptic(mix, model, load_alphabet("coptic")))
    save(starter.hebrew(mix, model, load_alphabet("hebrew")))


if __name__ == "__main__":
    if not sys.argv[1:] or sys.argv[2:] not in ([], ["--keep-network"]):
        sys.exit(__doc__)
    keep_freed_memory()
    allow_forks()
    build(Path(sys.argv[1]), facsimile_lines(Path(sys.argv[1])), bool(sys.argv[2:]))
