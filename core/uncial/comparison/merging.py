"""Bringing another version into a project: to merge it, or only to go through the differences.

Any thread may work out the changes. They are stored in the project as it then is."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from uncial.alignment.finding import Letters
from uncial.comparison import details, storage
from uncial.comparison.combining import combined, signed_by
from uncial.comparison.details import Tables
from uncial.comparison.differences import Compared
from uncial.comparison.pages import matched, page_of
from uncial.comparison.report import remark_on_unrecorded, remarks_on_lone
from uncial.comparison.sides import Divider, Side, divider
from uncial.comparison.storage import OtherVersion
from uncial.comparison.versions import Leaf, Version, of_project, require_same_script
from uncial.document.account import counted
from uncial.document.alphabet import Alphabet
from uncial.document.page import Page
from uncial.document.source import SourceDescription
from uncial.errors import FileError
from uncial.imaging.loader import Source
from uncial.progress import Progress, part_of, silent
from uncial.project.images import ImageLink
from uncial.project.page_rows import Row
from uncial.project.schema import PageTable
from uncial.project.settings import Choices
from uncial.project.source import order_of_hands, order_preference, source_of, source_preference
from uncial.project.store import Project
from uncial.project.training import project_language

# So many changed pages are one step of the history, as all of a step is in memory at once.
PAGES_TO_A_STEP = 50


class Arrival(NamedTuple):
    """What the other version has for the page with this id, or with none for a new page."""

    page_id: int | None
    name: str
    image: ImageLink | None
    page: Page | None
    tables: Tables


class Change(NamedTuple):
    """What a page and its rows were, and are to be. `left` is what it could not take."""

    arrival: Arrival
    before: tuple[Page | None, Tables]
    page: Page | None
    tables: Tables
    unsettled: int = 0
    left: Sequence[str] = ()


@dataclass
class Merger:
    """Brings another version into a project: `steps` works out the changes, and `store` saves them.

    `label` is what the other version is called on screen. Its unsigned checks are put down to the
    `signer`, if there is one. The rest is filled in as the changes are stored.
    """

    label: str
    signer: str
    is_merged: bool
    alphabet: Alphabet
    source: SourceDescription
    hands: tuple[str, ...]
    unrecorded: frozenset[str]
    divide: Divider
    notes: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, project: Project, other: Version, name: str, is_merged: bool) -> "Merger":
        """Prepare to bring another version into a project.

        Args:
            project: The scholar's own.
            other: From `versions.opened`.
            name: Who made the other version, if the scholar says so. Its unsigned checks become
                theirs.
            is_merged: Whether its work is merged in, or only kept to go through the differences.

        Raises:
            FileError: If it is this project itself, or of another script or manuscript.
        """
        own = of_project(project)
        if other.path.resolve() == project.path.resolve():
            raise FileError(other.path, "it is this project itself")
        require_same_script(own, other)
        sigla = own.source.siglum, other.source.siglum
        if all(sigla) and sigla[0].casefold() != sigla[1].casefold():
            raise FileError(other.path, f"it is of manuscript {sigla[1]}, and this is {sigla[0]}")
        label = name or colleague_of(own.source, other.source) or other.path.stem
        hands = order_of_hands(other.project) if other.project else ()
        source = other.source.with_transcribers([name])
        # In a merge, what one side has said takes the place of the other's proposals.
        language = None if is_merged else project_language(project, Choices.of(project))
        divide = divider(own.alphabet, lambda: language)
        return cls(label, name, is_merged, own.alphabet, source, hands, other.unrecorded, divide)

    def steps(
        self, project: Project, other: Version, progress: Progress = silent
    ) -> Iterator[list[Change]]:
        """Yield the changes that `other` brings to `project`, some pages at a time, for `store`,
        and report to `progress`. There is at least one step. The project is only read."""
        arrivals = self._arrivals(project, other, progress)
        changes = filter(None, (self._change(project, x) for x in arrivals))
        while True:
            yield (step := list(islice(changes, PAGES_TO_A_STEP)))
            if len(step) < PAGES_TO_A_STEP:
                return

    def _arrivals(self, project: Project, other: Version, progress: Progress) -> Iterator[Arrival]:
        own = of_project(project)
        matching = matched(own, other, part_of(progress, 0, 0.3))
        is_adding = self.is_merged and other.project is not None
        if not matching.matches and not (is_adding and other.leaves):
            raise FileError(other.path, f"it has no page that {project.path.name} has")
        new = matching.only_second if is_adding else []
        self.notes += remarks_on_lone(project.path, matching.only_first)
        self.notes += remarks_on_lone(other.path, [] if is_adding else matching.only_second)
        letters, total = Letters(self.alphabet), len(matching.matches) + len(new)
        for done, match in enumerate(matching.matches):
            progress(0.3 + 0.7 * done / total, f"Comparing {match.leaf.name}")
            page, leaf = page_of(match, letters), match.whole
            tables = _tables(other.project, leaf.id) if leaf and other.project else {}
            if page and page.citation and not tables:
                tables = {PageTable.FOLIO: [(page.citation,)]}
            yield Arrival(
                match.leaf.id, match.leaf.name, leaf.image if leaf else None, page, tables
            )
        for done, (leaf, *_) in enumerate(new, len(matching.matches)):
            progress(0.3 + 0.7 * done / total, f"Adding {leaf.name}")
            assert other.project is not None
            image, tables = _link(leaf, other.project, project), _tables(other.project, leaf.id)
            yield Arrival(None, leaf.name, image, leaf.load(), tables)
        self.notes += [*other.notes_on(matching.of_second), *remark_on_unrecorded(other)]

    def _change(self, project: Project, arrival: Arrival) -> Change | None:
        if arrival.page_id is None:
            page = arrival.page and signed_by(self.signer, arrival.page, None)
            return Change(arrival, (None, {}), page, arrival.tables)
        own, tables = before = project.page(arrival.page_id), _tables(project, arrival.page_id)
        if self.is_merged and (arrival.page, arrival.tables) == before:
            return None
        link = project.image(arrival.page_id)
        is_same_image = bool(arrival.image and arrival.image.identity == link.identity)
        is_same_image &= not link.is_awaited
        theirs = arrival.page and signed_by(self.signer, arrival.page, own)
        if own is None or theirs is None:
            if not self.is_merged:
                unread = "here" if own is None else f"by {self.label}"
                if own or theirs:
                    self.notes.append(f"{arrival.name} has not been read {unread}.")
                return None
            rows, left = details.with_rows(tables, arrival.tables, None, is_same_image)
            change = Change(arrival, before, own or theirs, rows, left=left)
        else:
            change = self._compared(arrival, own, tables, theirs, is_same_image)
        is_same = (change.page, change.tables) == before
        return None if is_same and not (change.left or change.unsettled) else change

    def _compared(
        self, arrival: Arrival, own: Page, tables: Tables, theirs: Page, is_same_image: bool
    ) -> Change:
        decided = arrival.tables.get(PageTable.CORRECTION, ()) if is_same_image else ()
        sides = (
            Side(own, tables[PageTable.CORRECTION], divide=self.divide),
            Side(theirs, decided, self.unrecorded, self.divide),
        )
        page, rows, left = own, {x: list(y) for x, y in tables.items()}, list[str]()
        if self.is_merged:
            compared = combined(*sides, self.alphabet)
            page, left = details.with_details(compared.pairing, is_same_image)
            rows, more = details.with_rows(tables, arrival.tables, compared.pairing, is_same_image)
            left += more
        else:
            compared = Compared(*sides, self.alphabet)
        keys = storage.kept_keys(rows[PageTable.SETTLED])
        unsettled = {x.key for x in storage.still_open(compared, self.is_merged, keys)}
        version = OtherVersion(
            self.label, sides[1], self.is_merged, self.source.transcribers, (*left,)
        )
        held = {row: storage.version_from(*row) for row in rows[PageTable.OTHER_VERSION]}
        # A version that was only compared gives way to the same colleague's next.
        held = {row: x for row, x in held.items() if x.is_merged or x.name != self.label}
        for earlier in held.values():
            again = Compared(compared.sides[0], earlier.side, self.alphabet)
            keys |= {x.key for x in storage.still_open(again, earlier.is_merged, keys)}
        is_new = unsettled - keys or set(left).difference(*(x.left for x in held.values()))
        is_kept = is_new or not self.is_merged
        rows[PageTable.OTHER_VERSION] = [*held, version.row] if is_kept else [*held]
        return Change(arrival, (own, tables), page, rows, len(unsettled), left)

    def store(self, project: Project, changes: Sequence[Change]) -> list[int]:
        """Save the `changes` in `project` as one step of the history, and return the ids of their
        pages. A page that is new to the project stays when that step is undone."""
        stored = []
        pages, rows = dict[int, Page](), dict[tuple[PageTable, int], Sequence[Row]]()
        for change in filter(None, (self._up_to_date(project, x) for x in changes)):
            page_id, name, image = change.arrival[:3]
            if page_id is None:
                page_id = project.add_page(name, image or ImageLink.awaiting(name))
                self.counts["added"] += 1
            elif change.page != change.before[0]:
                self.counts["changed"] += 1
            page = change.page and replace(change.page, name=project.names()[page_id])
            own = {(table, page_id): x for table, x in change.tables.items()}
            if change.arrival.page_id is None:
                project.store_reading(page_id, page, own)
            else:
                if page and change.before[0] is None:
                    project.store_reading(page_id, _without_letters(page))
                rows |= own
                if page:
                    folio = "".join(x[0] for x in own[PageTable.FOLIO, page_id])
                    pages[page_id] = replace(page, citation=folio)
            stored.append(page_id)
            self.counts["unsettled"] += change.unsettled
            if change.left:
                self.notes.append(f"{name}: not taken from {self.label}: {'; '.join(change.left)}.")
        title = f"{'Merge' if self.is_merged else 'Compare'} with {self.label}"
        project.edit(title, pages, rows, preferences=self._preferences(project))
        return stored

    def _up_to_date(self, project: Project, change: Change) -> Change | None:
        page_id = change.arrival.page_id
        if page_id is None or (project.page(page_id), _tables(project, page_id)) == change.before:
            return change
        return self._change(project, change.arrival)

    def _preferences(self, project: Project) -> dict[str, object]:
        if not self.is_merged:
            return {}
        own, hands = source_of(project), order_of_hands(project)
        both = own.over(self.source).with_transcribers(self.source.transcribers)
        order = tuple(dict.fromkeys([*hands, *self.hands]))
        left = [
            f"the {name} {theirs}"
            for name in ("shelfmark", "licence")
            if (theirs := getattr(self.source, name)) not in ("", getattr(both, name))
        ]
        if [x for x in order if x in self.hands] != list(self.hands):
            left.append(f"the order of the hands {', '.join(self.hands)}")
        if left and (note := f"Not taken from {self.label}: {'; '.join(left)}.") not in self.notes:
            self.notes.append(note)
        preferences = source_preference(both) if both != own else {}
        return preferences | (order_preference(order) if order != hands else {})

    @property
    def summary(self) -> str:
        changed, added, left = (self.counts[x] for x in ("changed", "added", "unsettled"))
        to_settle = (
            f"{counted(left, 'difference')} to settle" if left else "no difference to settle"
        )
        if not self.is_merged:
            return f"Compared with {self.label}: {to_settle}."
        done = [f"{counted(changed, 'page')} changed", *([f"{added:,} added"] if added else [])]
        return f"Merged with {self.label}: {', '.join(done)}, and {to_settle}."


def colleague_of(own: SourceDescription, other: SourceDescription) -> str:
    """The other's transcriber, if it names just one more."""
    names = [name for name in other.transcribers if name not in own.transcribers]
    return names[0] if len(names) == 1 else ""


def _tables(project: Project, page_id: int) -> dict[PageTable, list[Row]]:
    return {table: project.rows(table, page_id) for table in PageTable}


def _link(leaf: Leaf, origin: Project, target: Project) -> ImageLink | None:
    """An image that is missing keeps its link, by which it can be found again."""
    if leaf.image and leaf.identity and (path := leaf.image.locate(origin.path.parent)):
        return ImageLink.to(Source(path, leaf.image.frame), target.path.parent, leaf.image.sha256)
    return leaf.image


def _without_letters(page: Page) -> Page:
    """What an unread page goes back to if the merge is undone."""
    return page.with_lines(lambda x: replace(x, glyphs=(), is_whole=False, is_divided=False))
