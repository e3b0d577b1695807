"""A set of letters by Kajenski's protocol, from transcribed photographs or a project."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.imaging.loader import load_for_reading
from uncial.imaging.orientation import upright
from uncial.lab.classic import commonest, cuts_of, frames_of, thresholded
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.model_file import load_model, starter_path
from uncial.workflows.inputs import expand
from uncial.workflows.pairing import texts_beside
from uncial.workflows.pasting import paste

# He had 1,800, and no study takes more at once.
ENOUGH = 3600


def cut_letters(path: Path, alphabet: Alphabet, progress: Progress = silent) -> LetterSet | None:
    """Binary frames at the photograph's own resolution, of the twenty commonest letters where they
    touch no other. None if the path has no photographs whose letters are known."""
    frames, labels, boxes, pitches = [], list[str](), 0, []
    for grey, page in _labelled_pages(path, alphabet):
        progress(len(labels) / ENOUGH, "Cutting out the letters")
        binary = thresholded(upright(grey, page.orientation), page)
        cuts = [x for x in cuts_of(binary, page) if x.letters and x.letters[0].teaches]
        single = [
            x for x in cuts if x.is_single and not alphabet.letter(x.letters[0].label).punctuation
        ]
        frames.append(frames_of(binary, single, page.pitch))
        labels += [cut.letters[0].label for cut in single]
        boxes += sum(len(cut.letters) for cut in cuts)
        pitches.append(page.pitch)
        if len(labels) >= ENOUGH:
            break
    if not labels:
        return None
    remark = (
        f"Of {boxes} letters in the binary image, {len(labels)} have a box to themselves."
        f" The photographs have {np.median(pitches):.0f} pixels between lines."
    )
    letters = LetterSet(np.concatenate(frames), np.array(labels), remark=remark)
    return letters[np.isin(labels, list(commonest(labels)))]


def _labelled_pages(path: Path, alphabet: Alphabet) -> Iterator[tuple[Array, Page]]:
    inputs = expand([path])
    for project_path in inputs.projects:
        with Project(project_path) as project:
            for entry in project.entries():
                page = project.page(entry.id)
                has_labels = (
                    page and not page.is_text_only and any(g.teaches for g in page.glyphs())
                )
                if page and has_labels and entry.image.locate(project_path.parent):
                    yield load_for_reading(project.source(entry)), page
    if not starter_path(alphabet.name).is_file():
        return
    model = load_model(starter_path(alphabet.name))
    for source in inputs.sources:
        for text in [x for x in texts_beside(source) if x.suffix.lower() == ".txt"][:1]:
            grey = load_for_reading(source)
            page, reader = read_new_page(grey, source.name, alphabet, model, DEFAULT_CONTEXT)
            yield (
                grey,
                paste(page, page.main_lines, text, reader, alphabet, model)[0],
            )
