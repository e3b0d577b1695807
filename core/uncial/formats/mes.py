"""The Manuscript Encoding Specification of the Center for New Testament Restoration: a verse per
line, after its number."""

import re
from collections.abc import Iterator

from uncial.document.scripture import decoded

SCRIBE = "scribe"
_VERSE = re.compile(r"\s*(\d{8})(?:\s+|\Z)")
# Where another edition starts the verse.
_OTHER_VERSE = re.compile(r"[⋄◊]\d+")
_EDIT = re.compile(r"([xabc]?)\{([^{}]*)\}")

Readings = list[tuple[str, str]]


def is_mes(text: str) -> bool:
    lines = [line for line in text[:20_000].splitlines() if line.strip()]
    return 2 * sum(bool(_VERSE.match(line)) for line in lines) > len(lines)


def verses_in(text: str) -> Iterator[tuple[int, tuple[str, str] | None, str]]:
    """Yield each line of `text` as its number, its book and verse if it has them, and its text."""
    for number, line in enumerate(_OTHER_VERSE.sub("", text).splitlines(), 1):
        if found := _VERSE.match(line):
            yield number, decoded(found[1]), line[found.end() :].strip()
        elif line.strip():
            yield number, None, line.strip()


def parts_of(verse: str) -> Iterator[tuple[str, Readings]]:
    """Each stretch as it was first written, with what each hand made of it. `x{…}` is the scribe's
    text before the scribe's own correction, `{…}` after it, and `a{…}` a later hand's."""
    done, edits = 0, Readings()
    for edit in [*_EDIT.finditer(verse), None]:
        between = verse[done : edit.start() if edit else None]
        is_next = edit and edits and not between.strip() and _rank(edit[1]) > _rank(edits[-1][0])
        if edits and not is_next:
            first = edits.pop(0)[1] if edits[0][0] in ("x", "") else ""
            yield first, [(hand or SCRIBE, text) for hand, text in edits]
            edits = []
        if not is_next:
            yield between, []
        if edit:
            edits.append((edit[1], edit[2]))
            done = edit.end()


def _rank(hand: str) -> int:
    return ["x", "", "a", "b", "c"].index(hand)
