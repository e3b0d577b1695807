"""Values out of IIIF's JSON, where nearly anything may be a string, an object or a list."""

import html
import json
import re
from typing import Any

from uncial.errors import FileError

Node = dict[str, Any]

MOST_DOCUMENT_MEGABYTES = 32
MOST_CHARACTERS = 5000
_UNSEEN = re.compile(r"<(script|style)\b.*?(?:</\1>|$)|<!--.*?(?:-->|$)", re.I | re.S)
_LINK = re.compile(r"""<a\s[^<>]*?href=["'](http[^"'<>]*)["'][^<>]*>([^<]*)</a>""", re.I)
_INLINE_TAG = re.compile(r"</?(?:a|b|i|em|strong|small|span|sub|sup)\b[^<>]*>", re.I)
_TAG = re.compile(r"</?[a-z][^<>]*>", re.I)
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def parse_json(content: bytes, origin: str) -> Node:
    if len(content) > MOST_DOCUMENT_MEGABYTES * 1e6:
        raise FileError(origin, f"it is over the limit of {MOST_DOCUMENT_MEGABYTES} MB")
    try:
        document = json.loads(content)
    except MemoryError as error:
        raise FileError(origin, "there is not enough memory to read it") from error
    except (ValueError, RecursionError) as error:
        if is_web_page(content):
            raise FileError(origin, "it is a web page (HTML), not a IIIF document") from error
        raise FileError(origin, "it is not JSON, or is cut short or damaged") from error
    if not isinstance(document, dict):
        raise FileError(origin, "it is JSON, but not a IIIF document")
    return document


def is_web_page(content: bytes) -> bool:
    return bool(re.search(rb"<(!doctype html|html|head|body)\b", content[:1024], re.I))


def listed(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [] if value is None else [value]


def nodes(value: Any) -> list[Node]:
    return [item for item in listed(value) if isinstance(item, dict)]


def address_of(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get("id") or value.get("@id")
    return _UNPRINTABLE.sub("", value).strip() if isinstance(value, str) else ""


def kind_of(node: Node) -> str:
    """The type without version 2's prefix: `sc:Canvas` and `Canvas` are alike."""
    kinds = listed(node.get("type") or node.get("@type"))
    return kinds[0].rpartition(":")[2] if kinds and isinstance(kinds[0], str) else ""


def count_of(value: Any) -> int:
    """A positive whole number, however it is written, or else 0."""
    try:
        return max(0, int(value)) if float(value) < 1e15 else 0
    except (TypeError, ValueError, OverflowError):
        return 0


def plain_text(value: Any) -> str:
    """Flatten a `value` to one line with no markup. It has the text that is in no language, and
    that in English or else the first language, so that no credit is lost."""
    neutral, english, other = _by_language(value)
    return _line([*neutral, *(english or other)])


def label_text(value: Any) -> str:
    """Flatten a label, `value`, to one line: in English, or else in no language, or else in any."""
    neutral, english, other = map(_line, _by_language(value))
    return english or neutral or other


def _line(values: list[Any]) -> str:
    texts = (str(x)[:MOST_CHARACTERS] for x in values if isinstance(x, str | int))
    return joined(list(map(_without_markup, texts)))


def joined(texts: list[str]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))[:MOST_CHARACTERS]


def _by_language(value: Any) -> tuple[list[Any], list[Any], list[Any]]:
    """The values in no language, in English, and in the first language."""
    languages: dict[str, list[Any]] = {}
    for item in listed(value):
        if not isinstance(item, dict):
            item = {"none": item}
        elif "@value" in item:
            item = {str(item.get("@language") or "none"): item["@value"]}
        for language, texts in item.items():
            languages.setdefault(language, []).extend(listed(texts))
    neutral = languages.pop("none", [])
    english = (texts for name, texts in languages.items() if name.split("-")[0].lower() == "en")
    return neutral, next(english, []), next(iter(languages.values()), [])


def _without_markup(text: str) -> str:
    # Editors put supplied words in angle brackets, so those alone do not make HTML.
    if re.search(r"</|/>|<(br|p|img)\b", text, re.I):
        text = _LINK.sub(_spelled_out, _UNSEEN.sub("", text))
        text = _TAG.sub(" ", _INLINE_TAG.sub("", text))
    text = re.sub(r"&#?\w{1,10};", lambda entity: html.unescape(entity[0]), text)
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def _spelled_out(link: re.Match[str]) -> str:
    """Some libraries give the address of their licence only as a link."""
    address, words = link.groups()
    return address if words.strip() in address else f"{words} ({address})"
