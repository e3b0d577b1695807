"""The rows of alterations, each with its picture."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QSize
from PySide6.QtGui import QPixmap

from uncial.corrections.alteration import Kind, Status, effect_of, setting_of
from uncial.corrections.groups import Member
from uncial.corrections.report import NOT_SURE, state_of
from uncial.document.page import Page
from uncial_app.gui.state.correctors import PageAlteration
from uncial_app.gui.state.page_names import PageNames
from uncial_app.gui.widgets.sorting import given_order
from uncial_app.gui.widgets.table import REST, Column, RecordTable, lines

PICTURE = 200, 60
SIGNS = {Status.EDITED: "✎", Status.ACCEPTED: "✓", Status.REJECTED: "✗"}


class ListedAlteration(NamedTuple):
    """A row: an alteration, its page, and the group of like writing that it is a `member` of."""

    item: PageAlteration
    page: Page
    member: Member

    def line(self) -> str:
        setting = setting_of(self.item.alteration, self.page)
        if setting is None:
            return "not attached"
        region = f"col. {setting.column}" if setting.column else "aside"
        return f"{region}, line {setting.number}{' f.' if setting.lines[1:] else ''}"

    def does(self) -> str:
        own = self.item.alteration
        effect = effect_of(own, setting_of(own, self.page))
        return effect if effect and own.kind == Kind.DELETION else lines(effect, own.kind)

    def hand(self) -> str:
        named, member = self.item.alteration.hand, self.member
        if member.group and not named:
            return f"{member}{'?' if member.is_named else ''}\n{member.sureness:.0%} sure"
        return named or NOT_SURE

    def state(self) -> str:
        own = self.item.alteration
        is_attached = setting_of(own, self.page) is not None
        first, *rest = state_of(own.status, own.sureness, is_attached, own.leans_on_edition)
        return lines(f"{SIGNS.get(own.status, '')} {first}".strip(), *rest, own.accepted_by)

    def state_order(self) -> tuple[str, bool, float]:
        own = self.item.alteration
        return own.status, own.spot is not None, own.sureness


class AlterationTable(RecordTable[ListedAlteration]):
    """`picture` cuts a row's picture, and `words` gives the words before and after its change."""

    def __init__(
        self,
        names: PageNames,
        picture: Callable[[ListedAlteration], QPixmap | None],
        words: Callable[[PageAlteration], tuple[str, str]],
    ) -> None:
        def place(x: ListedAlteration) -> str:
            return lines(names.short(x.item.page), x.line())

        def change(x: ListedAlteration) -> str:
            both = words(x.item)
            return "\n".join(both) if any(both) else x.item.alteration.text

        columns: list[Column[ListedAlteration]] = [
            Column("On the page", lambda _: "", given_order, PICTURE[0] + 8, picture=picture),
            Column("Place", place, given_order, 140),
            Column("Does", ListedAlteration.does),
            Column("Before and after", change, width=REST, is_even=True),
            Column("Hand", ListedAlteration.hand, width=100),
            Column("State", ListedAlteration.state, ListedAlteration.state_order, 130),
        ]
        super().__init__("Corrections", columns, PICTURE[1] + 6)
        self.setIconSize(QSize(*PICTURE))
        names.changed.connect(self.reword)

    def is_same(self, one: ListedAlteration, other: ListedAlteration) -> bool:
        return is_same_writing(one.item, other.item)

    def is_quiet(self, record: ListedAlteration) -> bool:
        return record.item.alteration.status == Status.REJECTED


def is_same_writing(one: PageAlteration, other: PageAlteration) -> bool:
    return one.page == other.page and one.alteration.is_same(other.alteration)
