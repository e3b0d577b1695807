"""Find the alterations of many pages."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Kind, Status, setting_of
from uncial.corrections.findings import Finding, findings_on
from uncial.corrections.found import page_findings
from uncial.corrections.lessons import Lessons
from uncial.corrections.proposing import in_order, propose
from uncial.corrections.recording import with_proposals
from uncial.corrections.resolving import LIKELY
from uncial.corrections.sightings import overlap
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.imaging.loader import Source, load_colour
from uncial.progress import Progress, silent
from uncial.project.settings import Choices
from uncial.project.source import order_of_hands
from uncial.project.store import Project
from uncial.project.training import project_model
from uncial.reading.language import LanguageModel
from uncial.reading.model import Model, if_trained
from uncial.reading.model_file import load_model
from uncial.workflows.collection import PageCollection

# Gives an edition's passages for a page, each as labels in full.
Printed = Callable[[Page, Alphabet], Sequence[Sequence[str]]]
UNWRITTEN = {Kind.DELETION, Kind.TRANSPOSITION}
NO_MODEL = "there are too few labels yet to read its corrections"


class Corrected(NamedTuple):
    """A page with its image and its alterations, and what is needed to report them."""

    page: Page
    source: Source | None
    alterations: list[Alteration]
    # For the words round them.
    alphabet: Alphabet
    language: LanguageModel | None = None
    hands: Sequence[str] = ()


def alterations_on(
    page: Page,
    findings: Sequence[Finding],
    lessons: Lessons,
    decided: Sequence[Alteration] = (),
    printed: Printed | None = None,
) -> list[Alteration]:
    """List a page's decided alterations and its open proposals, in the order of reading.

    Args:
        page: As it is now read.
        findings: From `findings_on`.
        lessons: The model, and what earlier decisions taught.
        decided: The scholar's own. Their ink is not proposed again.
        printed: Gives an edition's passages for a page.
    """
    passages = printed(page, lessons.model.alphabet) if printed and findings else ()
    proposals = map(lessons.weighed, propose(findings, page, lessons.model, passages))
    return in_order([*decided, *(x for x in proposals if not is_among(x, decided, page))], page)


def is_among(proposal: Alteration, decided: Sequence[Alteration], page: Page) -> bool:
    """Return whether the ink of `proposal` is that of one of the `decided` alterations of `page`.

    The box of a change that runs over a line's end holds other letters too, so changes without
    writing are compared by their letters.
    """

    def letters(alteration: Alteration) -> set[int]:
        setting = setting_of(alteration, page)
        return {glyph.id for glyph in setting.changed} if setting else set()

    def is_same(other: Alteration) -> bool:
        least = min(x.box.width * x.box.height for x in (proposal, other))
        is_alike = (proposal.kind == Kind.DELETION) == (other.kind == Kind.DELETION)
        if not (is_alike and overlap(proposal.box, other.box) > 0.5 * least):
            return False
        if proposal.box == other.box or not {proposal.kind, other.kind} & UNWRITTEN:
            return True
        return bool(letters(proposal) & letters(other))

    return any(map(is_same, decided))


def is_listed(alteration: Alteration, least: float = LIKELY) -> bool:
    """Return whether `alteration` is shown: it is not rejected, and if it is only proposed, its
    confidence reaches `least`."""
    if alteration.status == Status.PROPOSED:
        return alteration.confidence >= least
    return alteration.status != Status.REJECTED


@dataclass(frozen=True)
class Proposer:
    """A step after reading an image, which enters its likely corrections on the page as the hand
    "proposed". `printed` gives an edition's passages for a page."""

    printed: Printed | None = None

    def __call__(self, page: Page, source: Source, model: Model) -> Page:
        findings = findings_on(load_colour(source), page, model)
        proposals = alterations_on(page, findings, Lessons(model), (), self.printed)
        return with_proposals(page, filter(is_listed, proposals))


def correct_pages(
    collection: PageCollection,
    model: Model | None,
    progress: Progress = silent,
    printed: Printed | None = None,
) -> Iterator[Corrected]:
    """Yield each page of a collection with its alterations.

    Args:
        collection: The pages. One that fails joins its `failures`.
        model: Reads the correctors' letters; by default a project's own, or the starter.
        progress: Called with the share done and the current step.
        printed: Gives an edition's passages for a page.
    """
    taught: dict[object, Lessons] = {}
    for number, page, source in collection.pages(progress):
        listed = collection.listed[number]
        try:
            if listed.project is None:
                own = taught[None] = taught.get(None) or Lessons(model or load_model())
                findings = findings_on(load_colour(listed.source()), page, own.model)
                found = alterations_on(page, findings, own, (), printed)
                yield Corrected(page, source, found, own.model.alphabet, own.model.language)
                continue
            with Project(listed.project) as project:
                if listed.project not in taught:
                    taught[listed.project] = _lessons(project, model)
                own, decided = taught[listed.project], storage.decisions(project, listed.id, page)
                findings = []
                try:
                    findings = page_findings(project, listed.id, page, own.model)
                except FileError as error:
                    collection.failures.append(error)
                hands = order_of_hands(project)
            found = alterations_on(page, findings, own, decided, printed)
            yield Corrected(page, source, found, own.model.alphabet, own.model.language, hands)
        except FileError as error:
            collection.failures.append(error)


def _lessons(project: Project, model: Model | None) -> Lessons:
    model = if_trained(model or project_model(project, Choices.of(project)))
    if model is None:
        raise FileError(project.path, NO_MODEL)
    return Lessons.of(model, storage.all_decisions(project))
