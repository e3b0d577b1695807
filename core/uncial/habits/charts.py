"""Counts as plots, for the report and the window alike."""

from collections.abc import Sequence

from uncial.habits.instances import Habit, Standing
from uncial.habits.report import RATE
from uncial.habits.tally import Count, Group, Grouping, Tally
from uncial.reports.content import Stacks

COLOURS = {
    Standing.CHECKED: "#14923f",
    Standing.IMPORTED: "#2474e0",
    Standing.UNCHECKED: "#8a4b20",
    Standing.DOUBTFUL: "#d9d2c5",
}
IN_FULL_COLOUR = "#e07b00"


def kinds_chart(count: Count, tally: Tally) -> Stacks:
    """Plot a `count` with a bar for each of its kinds, divided by the standings that occur in the
    `tally`."""
    parts = count.parts or [count]
    series = {x.value: [float(y.numbers[x]) for y in parts] for x in tally.standings}
    labels, colours = [x.title for x in parts], [COLOURS[x] for x in tally.standings]
    return Stacks("kinds", f"{count.full_title}, by kind", "instances", labels, series, colours)


def groups_chart(count: Count, groups: Sequence[Group], by: Grouping, tally: Tally) -> Stacks:
    """Plot a `count` per thousand words, with a bar for each of the `groups`, which are `by` page,
    book or scribe. Bars are divided by the standings that occur in the `tally`."""
    counts = [group.count(count.habit, count.kind) for group in groups]
    series = {
        x.value: [1000 * y.numbers[x] / y.words if y.words else 0.0 for y in counts]
        for x in tally.standings
    }
    labels, colours = [x.title for x in groups], [COLOURS[x] for x in tally.standings]
    return Stacks("groups", f"{count.full_title}, by {by}", RATE, labels, series, colours)


def names_chart(group: Group) -> Stacks:
    """How often each sacred name is contracted, and how often it is not."""
    contracted, in_full = (
        {x.title: x.total for x in group.count(habit).parts if x.total}
        for habit in (Habit.CONTRACTED, Habit.IN_FULL)
    )
    names = sorted(contracted | in_full, key=lambda x: -contracted.get(x, 0) - in_full.get(x, 0))
    series = {
        title: [float(own.get(name, 0)) for name in names]
        for title, own in (("contracted", contracted), ("in full", in_full))
    }
    colours = "#56524c", IN_FULL_COLOUR
    return Stacks("names", "Nomina sacra, by name", "instances", names, series, colours)
