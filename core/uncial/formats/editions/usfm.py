"""USFM, the Bible translators' mark-up."""

import re
from collections.abc import Iterator

from uncial.document.scripture import in_words
from uncial.formats.editions.verses import NotUnderstood, Verse, joined

# The paragraphs that are not Scripture. USX has them as styles.
TITLES = r"ide|h\d?|toca?\d|mte?\d?|ms\d?|mr|s\d?|sr|sp|r|rem|sts|usfm|cl|cp|cd|qa|lit|i[a-z]+\d?"
_PARAGRAPHS = r"id|c|v|p|m|b|d|nb|cls|tr|p[orc]|pm[ocr]?|q[rcd]|l[hf]|(?:[pm]i|ph|qm?|lim?|sd)\d?"
_NEXT = rf"\\(?!it\b)(?:{_PARAGRAPHS}|{TITLES})(?![\w*-])"
# A line break is only a space, so a title runs on to the next paragraph or verse. One with nothing
# on its line marks a place.
_TITLE = re.compile(
    rf"(?<!\S)\\(?!id\b|it\b)(?:{TITLES})\b(?:[ \t]*(?=[\r\n])|.*?(?={_NEXT}|\Z))", re.S
)
_SIDEBAR = re.compile(r"\\esb\b(?:(?!\\(?:esb|c|v)\b).)*?\\esbe\b", re.S)
# Early aligned texts do not close their milestones.
_MILESTONE = re.compile(r"\\[a-z0-9]+-s\s*\|[^\\\r\n]*(?=[\r\n])")
_NOTE = re.compile(r"\\(f|fe|ef|x|ex|va|vp|ca|fig|rq|cat)\s.*?\\\1\*", re.S)
_ATTRIBUTES = re.compile(r"\|[^\\]*(?=\\\+?[a-z]*\*)")
_PLACE = re.compile(r"\\(id|c|v)\s+(\S+)(?:(?<=\\id \S{3})[^\n\\]*)?")
_MARKER = re.compile(r"\\\+?[a-z0-9-]*\*|\\\+?[a-z][a-z0-9-]* ?")


def is_usfm(text: str) -> bool:
    return bool(re.search(r"(?<!\S)\\v\s+\d", text[:100_000]))


def usfm_verses(text: str) -> Iterator[Verse]:
    return joined(_pieces(text))


def _pieces(text: str) -> Iterator[Verse]:
    text = _SIDEBAR.sub(" ", _NOTE.sub("", text))
    if unclosed := re.search(r"\\esbe?\b", text):
        raise NotUnderstood(f"a sidebar in it has {unclosed[0]}, but not its other end")
    text = _MILESTONE.sub("", _ATTRIBUTES.sub("", _TITLE.sub("", text)))
    # A space that does not break, and a break that is optional.
    parts = _PLACE.split(text.replace("~", " ").replace("//", " "))
    book, chapter, verse = "", "", "0"
    for marker, value, own in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        if marker == "id":
            book, chapter = in_words(value), ""
            continue
        chapter, verse = (value, "0") if marker == "c" else (chapter, value)
        yield Verse(book, f"{chapter}:{verse}" if chapter else verse, _MARKER.sub("", own))
