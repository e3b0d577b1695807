"""Spread a correction's reading over the letters that are to hold it."""

import re
from collections.abc import Sequence

from rapidfuzz.distance import Levenshtein

from uncial.corrections.alteration import Kind, Setting
from uncial.document.alphabet import bare
from uncial.document.corrections import STROKE
from uncial.document.page import Correction, Glyph, Mark, Stand
from uncial.document.text import spelling

# A letter with its strokes, or what is in square brackets, and the signs that follow it.
_LETTER = re.compile(r" ?(?:\[[^\]]*\]|[^ ])(?:\([^)]*\)|[^\w \[]|ʼ)*")


def parts_of(reading: str, kind: Kind, setting: Setting) -> list[tuple[Glyph, Correction]]:
    """Spread the `reading` of a correction of this `kind` over the letters of its `setting`. The
    parts have no hand yet. There are none if no letter can hold them, or there is nothing to strike
    out."""
    reading = re.sub(r"\s+", " ", reading) if reading.strip() else ""
    covered = [glyph for glyph in setting.changed if not glyph.is_unread]
    if not covered:
        return _addition(reading, setting)
    if _is_stroke(reading, covered, kind):
        text = f"{STROKE} " if reading.endswith(" ") else STROKE
        return [(covered[0], Correction("", text, Stand.AFTER))]
    stands = [Stand.OVER, *[Stand.FURTHER] * len(covered[1:])]
    shares = zip(covered, _shares(reading, covered), stands, strict=True)
    return [(glyph, Correction("", text, stand)) for glyph, text, stand in shares]


def keeps(text: str, glyph: Glyph) -> bool:
    """Whether the letter is still there in this text."""
    return bare(glyph.label) in bare(text)


def _is_stroke(reading: str, covered: Sequence[Glyph], kind: Kind) -> bool:
    """Over an earlier hand's change, the scribe's letter with a stroke would undo that."""
    glyph, text = covered[0], reading.strip()
    if covered[1:] or not text.endswith(STROKE):
        return False
    if kind == Kind.FINAL_STROKE:
        return _key(text) == _key(glyph.label) and len(_LETTER.findall(text)) == 1
    is_changed = any(x.replaces for x in glyph.corrections)
    return not is_changed and text == spelling(glyph).removesuffix(STROKE) + STROKE


def _addition(reading: str, setting: Setting) -> list[tuple[Glyph, Correction]]:
    """On the letter before it, unless it starts the word of the one after. Those in one place share
    a letter, so that they have an order."""
    letters, at = setting.letters, setting.covered.start
    before = [(x, Stand.AFTER) for x in letters[:at] if not x.is_unread][-1:]
    after = [(x, Stand.BEFORE) for x in letters[at:] if not x.is_unread][:1]
    shared = [(x, y) for x, y in before + after if any(z.stand == y for z in x.corrections)]
    if not reading:
        return [(glyph, Correction("", "", stand)) for glyph, stand in shared]
    opens_word = reading.startswith(" ") and not reading.endswith(" ")
    # A word after a point belongs to what follows.
    is_after_sign = bool(before) and not (
        before[0][0].label.isalpha() or Mark.GAP in before[0][0].marks
    )
    hosts = shared or (after + before if opens_word or is_after_sign else before + after)
    return [(glyph, Correction("", reading, stand)) for glyph, stand in hosts[:1]]


def _key(letter: str) -> str:
    return bare(letter.strip()[:1]).replace("ϲ", "σ").replace("ς", "σ")


def _shares(reading: str, covered: Sequence[Glyph]) -> list[str]:
    """Letter for letter, so that what is unchanged stays on its own ink and line."""
    new, shares = _LETTER.findall(reading), [""] * len(covered)
    hosts = [at for at, x in enumerate(covered) if x.label.isalpha()] or [0]
    old = [_key(covered[at].label) for at in hosts]
    for block in Levenshtein.opcodes(old, list(map(_key, new))):
        for offset, letter in enumerate(new[block.dest_start : block.dest_end]):
            at = max(block.src_start - 1, 0) if block.tag == "insert" else block.src_start + offset
            shares[hosts[at]] += letter
    if reading.endswith(" "):
        shares[max(at for at, share in enumerate(shares) if share)] += " "
    return shares
