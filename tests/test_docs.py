"""The manual's links and pictures lead somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from support.manual import PAGES, ROOT, prose

LINK = re.compile(r"\]\(([^)\s]+)\)|(?:src|href)=\"([^\"]+)\"")


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to the page's headings."""
    found = set()
    for heading in re.findall(r"^#+ (.*)", prose(page, keep_inline_code=True), re.MULTILINE):
        name = first = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while name in found:
            repeats += 1
            name = f"{first}-{repeats}"
        found.add(name)
    return found


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each relative link and picture."""
    targets = (unquote(a or b) for a, b in LINK.findall(prose(page)))
    parts = (x.partition("#") for x in targets if not re.match(r"[a-z]+:", x))
    return [((page.parent / name).resolve() if name else page, anchor) for name, _, anchor in parts]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_and_picture_is_there(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in links(page) if file != page}
    files = [x for x in (ROOT / "docs").rglob("*") if x.suffix in (".md", ".png")]
    assert [x.name for x in files if x not in linked] == []
