"""Rebuild the starter model for Greek uncial.

usage: python packaging/build_starter.py FOLDER

FOLDER holds the page photographs, their transcriptions and the corpus; docs/models.md says where
they come from.
"""

import sys
from dataclasses import replace
from pathlib import Path

from uncial.cores import allow_forks, keep_freed_memory
from uncial.document.alphabet import load_alphabet
from uncial.learning.corpus import language_from_corpus
from uncial.learning.cross_validation import confusion, cross_validate
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.training import Settings, train
from uncial.reading.model_file import save_model, starter_path
from uncial.workflows.inputs import expand
from uncial.workflows.training_set import gather

PAGES = ("1corinthians-11", "1timothy-06", "acts-05a", "acts-05b", "mark-08")
# It is trained only once, and more variation serves the hands that it never saw.
SETTINGS = Settings(letters=240_000)
CREDIT = (
    "Learned from photographs in github.com/threedlite/sinaiticusfont (MIT) and transcriptions by"
    " Alan Bunning, Center for New Testament Restoration (CC BY-SA 4.0). Licence: CC BY-SA 4.0."
)


def facsimile_lines(folder: Path) -> list[LabelledLine]:
    gathered = gather(expand(folder / f"{name}.jpg" for name in PAGES), load_alphabet(), None)
    if gathered.failures:
        sys.exit(str(gathered.failures[0]))
    return gathered.labelled_lines


def main(folder: Path) -> None:
    keep_freed_memory()
    allow_forks()
    alphabet, labelled_lines = load_alphabet(), facsimile_lines(folder)
    model = train(labelled_lines, alphabet, SETTINGS)
    verdicts = cross_validate(
        labelled_lines, lambda seen, _: train(seen, alphabet, SETTINGS), len(PAGES)
    )
    model = replace(
        model,
        language=language_from_corpus(folder / "corpus-new-testament.txt", alphabet),
        held_out=confusion(verdicts),
        provenance={**model.provenance, "credit": CREDIT},
    )
    save_model(model, starter_path())
    print(f"{starter_path().name}: {starter_path().stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
