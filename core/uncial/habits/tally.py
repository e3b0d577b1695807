"""The habits of many pages, added up by kind, and by page, book or scribe."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from uncial.document.account import counted
from uncial.habits.counter import Basis
from uncial.habits.instances import Habit, Instance, PageHabits, Standing, WordKind

NO_BOOK, NO_SCRIBE = "book not known", "scribe not named"
_GREEK = Habit.ITACISMS, Habit.CONTRACTED, Habit.IN_FULL
UNLISTED = (
    "Corrections that are only proposed in a project are not counted until they are accepted."
)


class Grouping(StrEnum):
    PAGE = "page"
    BOOK = "book"
    SCRIBE = "scribe"


@dataclass(frozen=True, eq=False)
class Count:
    """The instances of a habit, or of one `kind` of it, among so many `words`."""

    habit: Habit
    kind: tuple[str, ...]
    instances: Sequence[Instance]
    words: int

    @property
    def title(self) -> str:
        return self.kind[-1] if self.kind else self.habit.value

    @property
    def full_title(self) -> str:
        return ": ".join([self.habit, *self.kind])

    @cached_property
    def numbers(self) -> Counter[Standing]:
        return Counter(x.standing for x in self.instances)

    @property
    def total(self) -> int:
        """The number of instances, without the doubtful ones."""
        return len(self.instances) - self.numbers[Standing.DOUBTFUL]

    @property
    def rates(self) -> tuple[float, float] | None:
        """The instances per thousand words: without the doubtful ones, and with them."""
        if not self.words:
            return None
        return 1000 * self.total / self.words, 1000 * len(self.instances) / self.words

    def of(self, standing: Standing | None) -> list[Instance]:
        """Return the instances of this `standing`, or with None all."""
        return [x for x in self.instances if standing in (None, x.standing)]

    @cached_property
    def parts(self) -> list["Count"]:
        """The counts of its kinds, the commonest first."""
        depth, kinds = len(self.kind), dict[tuple[str, ...], list[Instance]]()
        for instance in self.instances:
            if instance.kind[depth:]:
                kinds.setdefault(instance.kind[: depth + 1], []).append(instance)
        parts = (Count(self.habit, kind, own, self.words) for kind, own in kinds.items())
        return sorted(parts, key=lambda x: (-len(x.instances), -x.total, x.kind))

    def with_parts(self) -> Iterator["Count"]:
        yield self
        for part in self.parts:
            yield from part.with_parts()


@dataclass(frozen=True, eq=False)
class Group:
    """A page, a book or a scribe, or else everything."""

    title: str
    instances: list[Instance]
    words: Counter[WordKind]

    def count(self, habit: Habit, kind: tuple[str, ...] = ()) -> Count:
        own = [x for x in self.instances if x.habit == habit and x.kind[: len(kind)] == kind]
        words = (n for x, n in self.words.items() if x.may_show(habit))
        return Count(habit, kind, own, sum(words))

    @property
    def words_by_standing(self) -> dict[Standing, int]:
        return {
            standing: sum(n for x, n in self.words.items() if x.standing == standing)
            for standing in Standing
            if standing != Standing.DOUBTFUL
        }

    @property
    def collated_words(self) -> int:
        return sum(n for x, n in self.words.items() if x.is_collated)


class Tally:
    """The habits of many `pages`, added up. `basis` says what they were compared with, which
    decides the `habits` that can be counted. `standings` are those that occur."""

    def __init__(self, pages: Sequence[PageHabits], basis: Basis) -> None:
        self.pages, self.basis = pages, basis
        self._by_page = {page.page: page for page in pages}
        instances, before = list[Instance](), set[object]()
        for page in pages:
            instances += (x for x in page.instances if x.key is None or x.key not in before)
            before = {x.key for x in page.instances}
        self.whole = Group("all pages", instances, Counter())
        for page in pages:
            self.whole.words.update(page.words)
        self.habits = [habit for habit in Habit if not self.need_of(habit)]
        seen = {x.standing for x in instances} | {x.standing for x in self.whole.words}
        self.standings = [standing for standing in Standing if standing in seen]

    def need_of(self, habit: Habit) -> str:
        """Name what is lacking for `habit` to be counted, such as "an edition", or return ""."""
        if habit in _GREEK and not (self.basis.is_greek or self.whole.count(habit).instances):
            return "a Greek text"
        if habit == Habit.SINGULAR and not self.basis.witnesses:
            return "witnesses" if self.whole.collated_words else "an edition and witnesses"
        if habit == Habit.SINGULAR and not self.whole.count(habit).words:
            return "a witness that survives in these passages"
        if habit.needs_edition and not self.whole.collated_words:
            return "an edition that has the text" if self.basis.edition else "an edition"
        return ""

    def title_of(self, instance: Instance) -> str:
        """Return the title of the page of `instance`."""
        return self._by_page[instance.place.page].title

    def scribe_of(self, instance: Instance) -> str:
        return self._by_page[instance.place.page].scribe

    def groups(self, by: Grouping) -> list[Group]:
        """Divide the instances and words `by` page, book or scribe, in the order in which those
        first occur."""
        groups: dict[object, Group] = {}

        def group_of(page: PageHabits, book: str) -> Group:
            title = {
                Grouping.PAGE: page.title,
                Grouping.BOOK: book or NO_BOOK,
                Grouping.SCRIBE: page.scribe or NO_SCRIBE,
            }[by]
            key = page.page if by == Grouping.PAGE else title
            return groups.setdefault(key, Group(title, [], Counter()))

        for page in self.pages:
            for kind, count in page.words.items():
                group_of(page, kind.book).words[kind] += count
        for instance in self.whole.instances:
            group_of(self._by_page[instance.place.page], instance.book).instances.append(instance)
        return list(groups.values())

    @property
    def summary(self) -> str:
        """How much was counted."""
        words = self.whole.words_by_standing
        parts = {standing: count for standing, count in words.items() if count}
        each = ", ".join(f"{n:,} {x}" if len(parts) > 1 else f"all {x}" for x, n in parts.items())
        text = f"{counted(len(self.pages), 'page')}, {counted(sum(words.values()), 'word')}"
        text += f" ({each})." if each else "."
        if self.basis.edition:
            text += f" {self.whole.collated_words:,} are collated against {self.basis.edition}."
        if self.basis.witnesses:
            text += (
                f" Singular readings are sought in the {self.whole.count(Habit.SINGULAR).words:,}"
                f" where a witness survives: {', '.join(self.basis.witnesses)}."
            )
        return text

    @property
    def lacks(self) -> list[str]:
        """Sentences on what is not counted."""
        needs: dict[str, list[str]] = {}
        for habit in Habit:
            if need := self.need_of(habit):
                needs.setdefault(need, []).append(habit.lower())
        lacks = [f"Not counted without {need}: {'; '.join(own)}." for need, own in needs.items()]
        return lacks + ([UNLISTED] if Standing.UNCHECKED in self.standings else [])
