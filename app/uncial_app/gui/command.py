"""An action as data, so that menu, key and button behave alike."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

Test = Callable[[], object]


@dataclass(frozen=True)
class Command:
    """`menu` may name a submenu after a slash. A key that is also for typing or moving works only
    `on_the_page`, or in its `widget`, so that it stays free in text fields."""

    id: str
    menu: str
    title: str
    key: str
    run: Callable[[], object]
    enabled: Test = lambda: True
    checked: Test | None = None
    on_the_page: bool = False
    starts_group: bool = False
    widget: QWidget | None = None
