"""Running a study on the set at a path: of letters, of drawings, or of sorted scripts."""

from dataclasses import replace
from pathlib import Path

from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.errors import FileError
from uncial.lab.cut_letters import cut_letters
from uncial.lab.letter_sets import load_letters
from uncial.lab.studies import PEN, SCRIPTS, Plan, pen, run_study, scripts
from uncial.lab.studies.spelling import words_from
from uncial.learning.letter_set import LetterSet
from uncial.pen.stroke_files.files import gather_drawings
from uncial.progress import Progress, part_of
from uncial.reports.content import Report
from uncial.survey.trainer import examples_in


def study_of(
    name: str,
    material: Path | LetterSet,
    plan: Plan,
    alphabet: Alphabet | None,
    text: Path | None,
    progress: Progress,
) -> tuple[Report, list[FileError]]:
    """Open a study's material, and run the study.

    Args:
        name: A key of `STUDIES`.
        material: A set of letters or its path. For the pen and scripts studies, the path of
            drawings or of sorted examples.
        plan: The seed and the number of splits.
        alphabet: For spelling transcriptions.
        text: A file whose words the study of context spells.
        progress: Called with the share done and the current step.

    Returns:
        The report, and the files that had to be left out of it.
    """
    opening, running = part_of(progress, 0, 0.1), part_of(progress, 0.1, 1)
    if isinstance(material, Path) and name == SCRIPTS:
        examples, failures = examples_in(material, opening)
        if failures and not examples:
            raise failures[0]
        return scripts.run(material.resolve().name, examples, plan, running), failures
    if isinstance(material, Path) and name == PEN:
        drawings, failures = gather_drawings([material], opening)
        if failures and not drawings:
            raise failures[0]
        labelled = [drawing for drawing in drawings if drawing.label]
        report = pen.run(material.resolve().name, labelled, plan, running)
        if unlabelled := len(drawings) - len(labelled):
            report.notes.append(f"Drawings left out for want of a label: {unlabelled}.")
        return report, failures
    letters = load_letters(material, alphabet, opening) if isinstance(material, Path) else material
    if name == "svd" and isinstance(material, Path) and letters.lines is not None:
        cut = cut_letters(material, alphabet or load_alphabet(), opening)
        letters = replace(letters, thresholded=cut)
    plan = replace(plan, words=words_from(text, letters) if text else None)
    return run_study(name, letters, plan, running), []
