"""A tally as text, JSON and CSV."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from uncial.formats.table import csv_bytes
from uncial.habits.instances import Habit, Instance, Standing
from uncial.habits.tally import Count, Group, Grouping, Tally
from uncial.reports.files import columns

RATE = "per 1,000 words"
MEANINGS = {
    Standing.CHECKED: "every letter of it has been confirmed",
    Standing.IMPORTED: "it comes from a transcription",
    Standing.UNCHECKED: "it is the model's reading, and nobody has checked it",
    Standing.DOUBTFUL: "it may be a misreading. A rate's lower figure leaves these out",
}
COUNT_FIELDS = (
    "group", "habit", "kind", "detail", *Standing, "total", "words", "per_1000_words",
    "per_1000_words_with_doubtful",
)  # fmt: skip
INSTANCE_FIELDS = (
    "habit", "kind", "detail", "standing", "reference", "page", "column", "line", "book", "scribe",
    "expected", "written", "note",
)  # fmt: skip


def legend(tally: Tally) -> str:
    return " ".join(f"{x.capitalize()}: {MEANINGS[x]}." for x in tally.standings)


def remarks(tally: Tally) -> list[str]:
    """Return a sentence for each page of the `tally` that has remarks."""
    return [f"{x.title}: {'; '.join(x.remarks)}." for x in tally.pages if x.remarks]


def rate_text(count: Count) -> str:
    """Format the rate of `count` per thousand words. If doubtful instances change it, it is a
    range."""
    return "\u2013".join(dict.fromkeys(f"{x:.1f}" for x in count.rates)) if count.rates else "—"


def groups_of(tally: Tally, by: Grouping | None) -> list[Group]:
    return [tally.whole, *(tally.groups(by) if by else ())]


def counts_in(group: Group, tally: Tally) -> Iterator[Count]:
    """Yield the count of each habit of the `tally` in this `group`, and after it those of its
    kinds. One that no word was searched for is left out."""
    for count in map(group.count, tally.habits):
        if count.words or not count.habit.needs_edition:
            yield from count.with_parts()


def heading_of(group: Group) -> str:
    words, collated = group.words.total(), group.collated_words
    part = f", {collated:,} collated" if 0 < collated < words else ""
    return f"{group.title}: {words:,} words{part}"


def place_text(instance: Instance, tally: Tally) -> str:
    return str(instance.place._replace(name=tally.title_of(instance)))


def habits_text(tally: Tally, by: Grouping | None, lists: bool) -> bytes:
    """Write the `tally` as plain text, also counted `by` page, book or scribe. If it `lists`, every
    instance follows the tables."""
    blocks = ["\n".join(filter(None, [tally.summary, legend(tally), *tally.lacks]))]
    for group in groups_of(tally, by):
        rows = [[heading_of(group), *tally.standings, RATE]]
        for count in counts_in(group, tally):
            numbers = [f"{count.numbers[x]:,}".rjust(len(x)) for x in tally.standings]
            title = "  " * (len(count.kind) + 1) + count.title
            rows.append([title, *numbers, rate_text(count).rjust(len(RATE))])
        blocks.append(columns(rows))
    for count in counts_in(tally.whole, tally) if lists else ():
        if count.instances and not count.parts:
            lines = (
                [" ", x.reference, place_text(x, tally), x.standing, _with_note(x)]
                for x in count.instances
            )
            blocks.append(f"{count.full_title}\n{columns([*lines])}")
    return ("\n\n".join(filter(None, [*blocks, "\n".join(remarks(tally))])) + "\n").encode(
        errors="replace"
    )


def _with_note(instance: Instance) -> str:
    return instance.reading + (f"  ({instance.note})" if instance.note else "")


def _names(habit: Habit, kind: Sequence[str]) -> list[str]:
    return [habit.lower(), *kind, "", ""][:3]


def _count_cells(group: Group, count: Count) -> list[Any]:
    numbers = (count.numbers[standing] for standing in Standing)
    rates = [round(x, 2) for x in count.rates] if count.rates else [None, None]
    names = _names(count.habit, count.kind)
    return [group.title, *names, *numbers, count.total, count.words, *rates]


def _instance_cells(x: Instance, tally: Tally) -> list[Any]:
    place = tally.title_of(x), x.place.column, x.place.line, x.book, tally.scribe_of(x)
    texts = x.expected, x.written, x.note
    return [*_names(x.habit, x.kind), x.standing.value, x.reference, *place, *texts]


def habits_csv(tally: Tally, by: Grouping | None, lists: bool) -> bytes:
    """A row for each count, or else for each instance."""
    if lists:
        rows = (_instance_cells(x, tally) for x in tally.whole.instances)
        return csv_bytes([INSTANCE_FIELDS, *rows])
    counts = (_count_cells(x, y) for x in groups_of(tally, by) for y in counts_in(x, tally))
    return csv_bytes([COUNT_FIELDS, *counts])


def habits_json(tally: Tally, by: Grouping | None) -> bytes:
    """A count's `instances` are positions in the list of them all."""
    positions = {id(x): at for at, x in enumerate(tally.whole.instances)}
    content = {
        "edition": tally.basis.edition or None,
        "witnesses": tally.basis.witnesses,
        "by": by,
        "words": tally.whole.words_by_standing,
        "collated_words": tally.whole.collated_words,
        "not_counted": {x.lower(): f"needs {y}" for x in Habit if (y := tally.need_of(x))},
        "remarks": remarks(tally),
        "counts": [
            dict(zip(COUNT_FIELDS, _count_cells(group, count), strict=True))
            | {"instances": [positions[id(x)] for x in count.instances]}
            for group in groups_of(tally, by)
            for count in counts_in(group, tally)
        ],
        "instances": [
            dict(zip(INSTANCE_FIELDS, _instance_cells(x, tally), strict=True))
            for x in tally.whole.instances
        ],
    }
    return f"{json.dumps(content, ensure_ascii=False, indent=2)}\n".encode(errors="replace")
