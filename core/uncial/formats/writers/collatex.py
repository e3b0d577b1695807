"""Witnesses in CollateX's JSON: the first hand, and each corrector on the pages that it changed."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from uncial.document.abbreviations import kind_of_abbreviation
from uncial.document.alphabet import Alphabet, bare
from uncial.document.corrected import FIRST, as_left_by, hands_on
from uncial.document.page import Glyph, Mark, Page
from uncial.document.text import EDITORS_LETTERS, composed, in_full, parts_of_form, pieces
from uncial.document.typed import HYPHENS
from uncial.document.verses import CONTINUED
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.formats.writers.style import Style, spelled
from uncial.formats.writers.unchecked import unchecked_marks
from uncial.formats.writers.variation import Word, is_sign, letters_after, page_breaks, words_in

_PLACES = {"pb": "page", "cb": "column", "lb": "line"}
_UNWRITTEN = Mark.EKTHESIS, Mark.INITIAL, Mark.SPACE


def collatex_json(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as CollateX witnesses, one for each hand, spelled in this `style`."""
    header: ExportHeader | None = None
    by_hand: dict[str, list[tuple[str, Page]]] = {FIRST: []}
    for leaf in leaves:
        header, page = leaf.header, leaf.speller(style).page
        for hand in FIRST, *hands_on(page):
            by_hand.setdefault(hand, []).append((leaf.title, page))
    witnesses = [
        {
            "id": (header.source.siglum or header.title)
            + (("*" if len(by_hand) > 1 else "") if hand == FIRST else f" {hand}"),
            "tokens": list(_tokens(hand, pages, style, header.alphabet)),
        }
        for hand, pages in by_hand.items()
        if header
    ]
    text = json.dumps({"witnesses": witnesses}, ensure_ascii=False)
    return text.replace('{"t":', '\n{"t":').encode(errors="replace") + b"\n"


def _tokens(
    hand: str, pages: list[tuple[str, Page]], style: Style, alphabet: Alphabet
) -> Iterator[dict[str, Any]]:
    """`t` is a word as it is written, and `n` as it is compared."""
    breaks = (
        x for title, page in pages for x in page_breaks(as_left_by(hand, page, alphabet), title)
    )
    letters = (x for x in letters_after(breaks, []) if x.breaks or not is_sign(x.glyph, alphabet))
    place: dict[str, Any] = {}
    for word in words_in(letters, alphabet):
        at_start = None
        for glyph, before in word:
            place |= {_PLACES[tag]: own["n"] for each in before for tag, own in each.tags}
            place |= {"verse": glyph.verse.removeprefix(CONTINUED)} if glyph.verse else {}
            at_start = at_start or dict(place)
        if is_sign(word[0].glyph, alphabet):
            continue
        word = [letter for letter in word if not is_sign(letter.glyph, alphabet)]
        shown = [spelled(x.glyph, style, alphabet, x is word[-1]) for x in word]
        text = "".join(piece.rstrip("".join(HYPHENS)) for piece in pieces(shown))
        token = {
            "t": composed(text).strip() + " ",
            "n": _normal(word, alphabet),
            **(at_start or {}),
        }
        yield token | _details([glyph for glyph, _ in word])


def _details(word: list[Glyph]) -> dict[str, Any]:
    """What its text does not show, where there is any."""
    details = {
        "abbreviation": kind_of_abbreviation(word),
        "marks": [mark for mark in _UNWRITTEN if any(mark in glyph.marks for glyph in word)],
        "doubtful": sorted({mark for glyph in word for mark in glyph.doubtful_marks}),
        "unchecked": any(not glyph.is_fixed or unchecked_marks(glyph) for glyph in word),
    }
    return {name: value for name, value in details.items() if value}


def _normal(word: Word, alphabet: Alphabet) -> str:
    """Small letters without marks, and with what is abbreviated spelled out where that is known."""
    parts = []
    for glyph, _ in word:
        before, _, after = parts_of_form(glyph.form)
        expansions = [
            "".join(x[1:-1] for x in EDITORS_LETTERS.findall(side) if x[0] == "(")
            for side in (before, after)
        ]
        own = "…" if Mark.GAP in glyph.marks else "".join(in_full([glyph], alphabet))
        parts.append(own.join(expansions))
    return bare("".join(parts)).replace("ϲ", "σ").replace("ς", "σ")
