"""Build the starter models for Greek uncial, Coptic and Hebrew,
into the folder `out`. It takes about six minutes."""

from dataclasses import replace
from pathlib import Path

from training import starter
from training.command import arguments
from training.confidence import fit_confidence
from training.facsimile import CREDIT, HELD_OUT, facsimile_lines
from training.language import starter_language
from training.line_mix import LineMix, widths_of
from training.trials import trials_for
from uncial.cores import allow_forks
from uncial.document.alphabet import load_alphabet
from uncial.features.network import WEIGHTS
from uncial.learning.cross_validation import confusion, judge
from uncial.networks.network import Network, load_network
from uncial.reading.model import Model
from uncial.reading.model_file import save_model, starter_path


def build(data: Path, network: Network, out: Path) -> None:
    def save(model: Model) -> None:
        path = out / starter_path(model.alphabet.name).name
        save_model(replace(model, provenance={**model.provenance, "credit": CREDIT}), path)
        print(f"{path.name}: {path.stat().st_size / 1e6:.1f} MB", flush=True)

    alphabet, folder = load_alphabet(), data / "sinaiticus"
    lines = facsimile_lines(folder)
    learned = [line for line in lines if line.page not in HELD_OUT]
    mix = LineMix(data, learned, widths_of(learned, alphabet), alphabet)
    model = starter.greek(mix, learned, network, alphabet)
    model = replace(model, language=starter_language(folder, alphabet))
    verdicts = (x for line in lines if line.page in HELD_OUT for x in judge(line, model))
    model = replace(model, held_out=confusion(list(verdicts)))
    trials = trials_for(model, folder, HELD_OUT)
    save(model := replace(model, confidence=fit_confidence(model, trials)))
    save(starter.coptic(mix, model, load_alphabet("coptic")))
    save(starter.hebrew(mix, model, load_alphabet("hebrew")))


if __name__ == "__main__":
    chosen = {"type": Path, "default": WEIGHTS, "help": "from build_letters.py, if not the shipped"}
    given = arguments(__doc__, network=chosen)
    allow_forks()
    build(given.data, load_network(given.network), given.out)
