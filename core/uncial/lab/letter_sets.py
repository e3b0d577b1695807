"""Open a set of labelled letters: a project, transcribed pages, a folder per letter, or an .npz."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.errors import FileError
from uncial.formats.letter_files import crops_in, read_folders, read_npz
from uncial.imaging.loader import IMAGE_SUFFIXES
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT, Strip
from uncial.learning.corpus import shipped_language
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import LetterSet, known_letters
from uncial.learning.training import Settings, train, why_untrainable
from uncial.progress import Progress, silent
from uncial.reading.boxes import fit_boxes
from uncial.reading.model import Model
from uncial.workflows.inputs import PROJECT_SUFFIX, expand
from uncial.workflows.pairing import texts_beside
from uncial.workflows.training_set import default_alphabet, gather

ALIGNED = "The labels and the letters' places come from aligning a transcription."
CHECKED = "The labels are those confirmed in the project, or aligned from a transcription there."
# Boxes need a model's mean shapes, but nothing of its SVM.
ONLY_SHAPES = Settings(rank=4, landmarks=20, letters=100, composed=0)


def load_letters(
    path: Path, alphabet: Alphabet | None = None, progress: Progress = silent
) -> LetterSet:
    """Open the set of letters at `path`, and report to `progress`. Transcriptions are spelled in
    the `alphabet`, by default the one that training would choose. Raises FileError if it has no
    labelled letters."""
    if path.suffix.lower() == ".npz":
        return read_npz(path)
    if path.is_dir():
        inside = sorted(path.glob("*.npz"))
        if len({label for label, _ in crops_in(path)}) > 1:
            return read_folders(path, progress)
        if len(inside) > 1:
            raise FileError(path, f"it holds several sets; name one, such as {inside[0].name}")
        if inside:
            return read_npz(inside[0])
    elif path.exists() and path.suffix.lower() not in (*IMAGE_SUFFIXES, PROJECT_SUFFIX):
        raise FileError(path, "it is not a project, an .npz, a folder per letter or a page")
    inputs = expand([path])
    inputs.items = [*inputs.projects, *filter(texts_beside, inputs.sources)]
    alphabet = alphabet or default_alphabet(inputs, None)
    gathered = gather(inputs, alphabet, None, progress)
    if gathered.failures:
        raise gathered.failures[0]
    if not gathered.labelled_lines:
        raise FileError(path, "it has no checked letters, and no page with a transcription")
    return letters_of(
        gathered.labelled_lines,
        gathered.alphabet,
        path.resolve().name,
        CHECKED if inputs.projects else ALIGNED,
    )


def letters_of(
    labelled_lines: Sequence[LabelledLine], alphabet: Alphabet, name: str, remark: str = CHECKED
) -> LetterSet:
    """Make a set with this `name` from the letters of `labelled_lines` in the `alphabet`. `remark`
    says where the labels came from. If there are enough to train on, it also records which letters
    are well separated."""
    letters = replace(
        LetterSet.of(labelled_lines, alphabet),
        name=name,
        remark=remark,
        language=shipped_language(alphabet),
    )
    if why_untrainable(labelled_lines):
        return letters
    model = train(labelled_lines, alphabet, ONLY_SHAPES)
    apart = [
        _separated(labelled, model)[known_letters(labelled, alphabet)]
        for labelled in labelled_lines
    ]
    return replace(letters, separated=np.concatenate(apart))


def _separated(labelled: LabelledLine, model: Model) -> Array:
    """Whether each letter's box, as the window would show it, is clear of its neighbours'."""
    length = labelled.ink.shape[1]
    spine = np.column_stack([np.arange(length), np.full(length, MIDDLE)])
    strip = Strip(labelled.ink, spine, np.array([0.0, 1.0]))
    boxes = fit_boxes(strip, labelled.centres, labelled.labels, model, (length, STRIP_HEIGHT))
    # Each box has a margin of one pixel.
    is_clear = [left.right - 1 <= right.left + 1 for left, right in pairwise(boxes)]
    return np.array([True, *is_clear]) & np.array([*is_clear, True])
