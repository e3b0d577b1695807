"""Every "Menu ▸ Command" that the manual names is in the window's menus."""

import re

from PySide6.QtWidgets import QMenu

from support.manual import PAGES, prose


def menu_paths(menu):
    """The path of each submenu and command, without its ellipsis or a hint in brackets."""
    submenus = {x.menuAction(): x for x in menu.window().findChildren(QMenu)}

    def below(parent):
        for action in parent.actions():
            title = re.sub(r"&|…| \(.*\)", "", action.text())
            if title:
                yield title
            if action in submenus:
                yield from (f"{title} ▸ {rest}" for rest in below(submenus[action]))

    return {path for path in below(menu) if "▸" in path}


def unknown_paths(text, paths):
    """A path in bold must be whole. Another need only start its run of words."""
    text = " ".join(text.replace("…", "").split())
    bold = re.findall(r"\*\*(.*?)\*\*", text)
    unknown = [x for x in bold if "▸" in x and x not in paths]
    known = "|".join(map(re.escape, sorted(paths, key=len, reverse=True)))
    rest = re.sub(rf"\b(?:{known})(?!\w)", "", text)
    return unknown or re.findall(r"\w* ▸ .{0,30}", rest)


def test_a_wrong_path_is_noticed():
    paths = {"File ▸ Save", "View ▸ Theme", "View ▸ Theme ▸ Dark"}
    assert unknown_paths("**File ▸ Save…**, or View ▸ Theme ▸\nDark at night", paths) == []
    for text in "**File ▸ Save all**", "Edit ▸ Save", "File ▸ Saved", "View ▸ Theme ▸ Blue":
        assert unknown_paths(text, paths)


def test_every_menu_path_in_the_manual_exists(sit_down, leaf_file):
    scholar = sit_down()
    paths = menu_paths(scholar.window.menuBar())
    paths |= menu_paths(scholar.open(leaf_file).window.menuBar())
    unknown = {page.name: unknown_paths(prose(page), paths) for page in PAGES}
    assert {name: found for name, found in unknown.items() if found} == {}
