"""The transcribed pages of the facsimile of Codex Sinaiticus."""

import sys
from pathlib import Path

from uncial.document.alphabet import load_alphabet
from uncial.learning.labelled_lines import LabelledLine
from uncial.workflows.inputs import expand
from uncial.workflows.training_set import gather

PAGES = "1corinthians-11", "1timothy-06", "acts-05a", "acts-05b", "mark-08"
# Neither the starter's network nor its SVM learns these, so its confidence can be fitted on them.
HELD_OUT = "1corinthians-11", "acts-05b"
CORPORA = "corpus-new-testament.txt", "corpus-septuagint.txt"
CREDIT = (
    "Drawn scribes; photographs in github.com/threedlite/sinaiticusfont (MIT); transcriptions by"
    " Alan Bunning, Center for New Testament Restoration (CC BY-SA 4.0); Swete's Septuagint, from"
    " the Open Greek and Latin Project (CC BY-SA 4.0); Hell-Char and PaLit-Char, by Pavlopoulos,"
    " Barbakos, Ferretti et al., after Hell-Date (CC BY 4.0); Omniglot, by Lake, Salakhutdinov and"
    " Tenenbaum (MIT); and the fonts Analecta, Koine Greek, New Athena Unicode, Noto Sans Coptic"
    " and Sophia Nubian. Licence: CC BY-SA 4.0."
)


def facsimile_lines(folder: Path) -> list[LabelledLine]:
    gathered = gather(expand(folder / f"{name}.jpg" for name in PAGES), load_alphabet(), None)
    if gathered.failures:
        sys.exit(str(gathered.failures[0]))
    return gathered.labelled_lines
