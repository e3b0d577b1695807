"""Turning a scholar's text into an alphabet's labels, and glyphs back into Leiden text."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from uncial.document.alphabet import BEAR_A_DIAERESIS, Alphabet, bare
from uncial.document.page import QUESTION_MARK, UNLABELLED, Glyph, Mark
from uncial.errors import FileError
from uncial.files import read_bytes

MOST_TEXT_MEGABYTES = 50
WRITTEN_MARKS = {
    Mark.UNCERTAIN: "\u0323",
    Mark.DIAERESIS: "\u0308",
    Mark.OVERLINE: "\u0305",
    Mark.FINAL_NU: "\u00af",
}
READ_MARKS = {sign: mark for mark, sign in WRITTEN_MARKS.items()} | {"\u203e": Mark.FINAL_NU}
# Coptic is typed with macrons, halves of macrons, and its own stroke for a final ni. In Latin
# letters a macron is the editor's, for a long vowel.
_USUAL_STROKES = str.maketrans("\u0304\u035e\ufe24\ufe25\ufe26\u2cef", "\u0305" * 5 + "\u00af")
_OTHER_STROKE = re.compile("[\u0304\u035e\ufe24-\ufe26\u2cef]")
# This one lies over the next letter too.
_DOUBLE_MACRON = "\u035e"
# The first is the one that is written, as programs take the second for a letter.
APOSTROPHES = "\u2019", "\u02bc"
BRACKETS = (({Mark.SUPPLIED}, ("[", "]")), ({Mark.DELETED, Mark.ERASED}, ("⟦", "⟧")))
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What an editor supplies in square brackets is not on the page.
SUPPLIED = re.compile(r"(?<!\[)\[[^\[\]]*\](?!\])")
# A place that is unread or illegible has one of these signs for each of its letters, as in [???].
UNREAD_SIGN, ILLEGIBLE_SIGN, LONGEST_GAP = "?", "+", 500
MEASURED_GAP = re.compile(rf"\[(?:\?{{1,{LONGEST_GAP}}}|\+{{1,{LONGEST_GAP}}})\]")
# In a letter's form: what the editor expands, or adds for the scribe.
EDITORS_LETTERS = re.compile(r"\((?:[^\W\d_]|[\u0300-\u036f])+\)|⟨[^⟨⟩]+⟩")
_EXPANSION_BEFORE, _EXPANSION_AFTER = re.compile(r"\(([^()]+)\)\Z"), re.compile(r"\(([^()]+)\)")
_AROUND = rf"(?:{EDITORS_LETTERS.pattern}|[^\w\u0300-\u036f]|[\dʼʹ])*"
_FORM = re.compile(f"({_AROUND})(.+?)({_AROUND})", re.S)
# U+FFFD is no flaw in itself: some files have it for a letter that cannot be read.
ILLEGIBLE_LETTER = "\ufffd"
_FLAW = re.compile("[\udc80-\udcff\0]")
# Greek read in another of its code pages is still Greek, but with too many of these.
_RARE_LETTERS = "βγζθξφχψ"
# For single characters, which are few and come again and again.
bare_sign = cache(bare)


class Token(NamedTuple):
    label: str
    marks: frozenset[Mark] = frozenset()


@dataclass(frozen=True)
class TextLine:
    """A line of a transcription: its number in the file, its letters, and those of its characters
    that are letters of some other alphabet. If it `has_gap`, there is ink that it leaves out."""

    number: int
    tokens: tuple[Token, ...]
    strangers: str = ""
    starts_column: bool = False
    has_gap: bool = False

    @property
    def labels(self) -> tuple[str, ...]:
        return tuple(token.label for token in self.tokens)


def clusters(text: str) -> list[str]:
    """Split `text` into characters, each decomposed and with its accents and strokes."""
    found: list[str] = []
    for character in unicodedata.normalize("NFD", text):
        is_accent = unicodedata.combining(character) or character in READ_MARKS
        if is_accent and found and not found[-1].isspace():
            found[-1] += character
        else:
            found.append(character)
    return found


def composed(text: str) -> str:
    """Return `text` in Unicode's composed form, NFC."""
    return unicodedata.normalize("NFC", text)


def is_alphabetic(cluster: str) -> bool:
    """Tell whether a `cluster` starts with a letter of any script."""
    return unicodedata.category(cluster[0]) in ("Lu", "Ll", "Lo")


def is_written_in(text: str, alphabet: Alphabet) -> bool:
    """Tell whether most of the letters in `text` are the `alphabet`'s."""
    counts = [(x, n) for c, n in Counter(text).items() if (x := bare_sign(c)).isalpha()]
    return sum(n if letter in alphabet.spellings else -n for letter, n in counts) > 0


def is_slip(word: str, alphabet: Alphabet) -> bool:
    """Tell whether a `word` in Latin letters may be the `alphabet`'s, typed on the wrong keyboard.

    Each letter must be a look-alike, and bear only marks that a scribe would put on that letter.
    """
    for cluster in clusters(word):
        label, accents = alphabet.look_alikes.get(cluster[0]), cluster[1:]
        if label is None or not READ_MARKS.keys() >= set(accents):
            return False
        if WRITTEN_MARKS[Mark.DIAERESIS] in accents and label not in BEAR_A_DIAERESIS:
            return False
    return True


def _with_usual_strokes(parts: list[str]) -> list[str]:
    """The `clusters`, with each stroke as Uncial writes it."""
    if not _OTHER_STROKE.search("".join(parts)):
        return parts
    usual = []
    for before, part in pairwise(["", *parts]):
        if is_alphabetic(part) and not part[0].isascii():
            if _DOUBLE_MACRON in before:
                part += _DOUBLE_MACRON
            part = "".join(dict.fromkeys(part.translate(_USUAL_STROKES)))
        usual.append(part)
    return usual


def stretches(
    text: str, alphabet: Alphabet, is_own_script: bool
) -> Iterator[tuple[Token | None, str]]:
    """Split all of `text` into pieces, and yield each after the token that it spells, or None.

    The `alphabet`'s look-alikes count as its letters only if the text `is_own_script`, and so not
    in a Latin title.
    """
    parts, spellings = clusters(text), alphabet.spellings
    folded, usual = [part[0].lower() for part in parts], _with_usual_strokes(parts)
    sizes = range(alphabet.longest_spelling, 1, -1)
    at = 0
    while at < len(parts):
        label, size = spellings.get(folded[at]), 1
        if label is None and is_own_script:
            label = alphabet.look_alikes.get(parts[at][0])
        for longer in sizes:
            if at + longer <= len(parts) and "".join(folded[at : at + longer]) in spellings:
                label, size = spellings["".join(folded[at : at + longer])], longer
                break
        form = "".join(parts[at : at + size])
        if (exact := composed(form).replace(UNLABELLED, QUESTION_MARK)) in alphabet:
            yield Token(exact), form
        elif label:
            form = "".join(usual[at : at + size])
            yield Token(label, frozenset(READ_MARKS[c] for c in form if c in READ_MARKS)), form
        else:
            yield None, form
        at += size


def spell(text: str, alphabet: Alphabet) -> tuple[tuple[Token, ...], str]:
    """Turn `text` into the `alphabet`'s tokens.

    Case, accents, spaces, numbers, punctuation and what the editor supplies in square brackets are
    dropped. Overlines, underdots, diaereses and final strokes become marks.

    Returns:
        The tokens, and a string of the letters that the alphabet lacks.
    """
    text = SUPPLIED.sub("", text)
    tokens, strangers = [], ""
    for token, form in stretches(text, alphabet, is_written_in(text, alphabet)):
        if token is None:
            if is_alphabetic(form):
                strangers += form[0]
        elif not alphabet.letter(token.label).punctuation:
            tokens.append(token)
    return tuple(tokens), strangers


def form_after(glyph: Glyph, label: str) -> str:
    """Return the `form` that an imported `glyph` should have once it is given this `label`.

    It keeps its case, and the punctuation round it.
    """
    if label == glyph.label or not glyph.form:
        return glyph.form
    parts = clusters(glyph.form)
    at = next((at for at, part in enumerate(parts) if is_alphabetic(part)), None)
    if at is None or not label.isalpha():
        return ""
    parts[at] = label.lower().replace("ϲ", "σ") if parts[at][0].islower() else label
    return composed("".join(parts))


def spelling(glyph: Glyph | Token) -> str:
    """Write a `glyph`'s label with its marks, in the form that `spell` reads back.

    An unread place shows its extent only on a line that has been `measured`.
    """
    if Mark.GAP in glyph.marks:
        if isinstance(glyph, Token) or not glyph.extent:
            return "[…]"
        if Mark.LOST in glyph.marks:
            return f"[±{min(glyph.extent, LONGEST_GAP)}]"
        sign = UNREAD_SIGN if glyph.is_unread else ILLEGIBLE_SIGN
        return f"[{sign * min(glyph.extent, LONGEST_GAP)}]"
    before, letter, after = parts_of_form(glyph.label.replace(QUESTION_MARK, UNLABELLED))
    strokes = "".join(sign for mark, sign in WRITTEN_MARKS.items() if mark in glyph.marks)
    if Mark.DIAERESIS in glyph.marks and has_diaeresis(letter):
        strokes = strokes.replace(WRITTEN_MARKS[Mark.DIAERESIS], "")
    apostrophe = APOSTROPHES[0] if Mark.APOSTROPHE in glyph.marks else ""
    return before + letter + strokes + apostrophe + after


def has_diaeresis(text: str) -> bool:
    """Tell whether `text` has a diaeresis, composed or not."""
    return WRITTEN_MARKS[Mark.DIAERESIS] in unicodedata.normalize("NFD", text)


def parts_of_form(form: str) -> tuple[str, str, str]:
    """Split a glyph's `form` into what stands before its letter, the letter, and what follows.

    Round the letter there may be punctuation and `EDITORS_LETTERS`.
    """
    if ILLEGIBLE_LETTER in form:
        return form.partition(ILLEGIBLE_LETTER)
    found = _FORM.fullmatch(form) if len(form) > 1 and len(form) < LONGEST_GAP else None
    if found and is_alphabetic(found[2]):
        return found[1], found[2], found[3]
    return "", form, ""


def expansions_of(glyph: Glyph, alphabet: Alphabet) -> tuple[list[str], list[str]]:
    """Return the `alphabet`'s labels that an editor's expansion adds before a `glyph` and after."""
    if "(" not in glyph.form:
        return [], []
    before, _, after = parts_of_form(glyph.form)
    sides = _EXPANSION_BEFORE.search(before), _EXPANSION_AFTER.match(after)
    first, last = (in_full(spell(x[1], alphabet)[0], alphabet) if x else [] for x in sides)
    return first, last


def pieces(glyphs: Sequence[Glyph]) -> list[str]:
    """Write the Leiden text of a line's `glyphs`, one string for each, with spaces and brackets."""
    texts = [spelling(glyph) for glyph in glyphs]
    for marks, (opening, closing) in BRACKETS:
        inside = [
            False,
            *(bool(g.marks & marks) and Mark.GAP not in g.marks for g in glyphs),
            False,
        ]
        for at, text in enumerate(texts):
            if inside[at + 1]:
                opened = text if inside[at] else opening + text
                texts[at] = opened if inside[at + 2] else opened + closing
    spaces = (" " if at and Mark.WORD_START in g.marks else "" for at, g in enumerate(glyphs))
    return [space + text for space, text in zip(spaces, texts, strict=True)]


def written(glyphs: Iterable[Glyph]) -> str:
    """Write a line's `glyphs` as Leiden text, passing over deleted boxes."""
    return "".join(pieces([glyph for glyph in glyphs if glyph.is_letter]))


def read_text(path: Path, alphabet: Alphabet, any_script: bool = False) -> str:
    """Read the text file at `path`, in whichever encoding gives most of the `alphabet`'s letters.

    Raises:
        FileError: If it is in no known encoding or in a mixture; or if it has none of those
            letters, unless `any_script` will do.
    """
    content = read_bytes(path, MOST_TEXT_MEGABYTES)
    declared = [name for mark, name in BYTE_ORDER_MARKS if content.startswith(mark)]
    readings = []
    # In an old code page nearly every letter beyond ASCII would be a flaw, not just a stray one.
    lenient = content.decode("utf-8", "surrogateescape")
    first = _FLAW.search(lenient)
    flaws = sum(1 for _ in islice(_FLAW.finditer(lenient), 50_000))
    if first and 10 * flaws < sum(not c.isascii() for c in lenient[:50_000]):
        number = lenient.count("\n", 0, first.start()) + 1
        raise FileError(path, f"line {number} has a character that is not UTF-8 like the rest")
    for encoding in declared[:1] or ("utf-8", "utf-16-le", "utf-16-be", *alphabet.encodings):
        try:
            text = content.decode(encoding)
        except (UnicodeDecodeError, LookupError):
            continue
        if "\0" in text:
            continue
        sample = bare(text[:5000])
        count = sum(0.9 if c in _RARE_LETTERS else 1 for c in sample if c in alphabet.spellings)
        if encoding == "utf-8" and (count or not content.isascii()):
            readings = [(count, text)]
            break
        readings.append((count, text))
    if not readings:
        raise FileError(path, "it is not text in a known encoding; save it as UTF-8")
    count, text = max(readings, key=lambda reading: reading[0])
    if not count and not any_script:
        raise FileError(path, f"it has no letters of the {alphabet.name} alphabet")
    return text


def in_full(tokens: Iterable[Glyph | Token], alphabet: Alphabet) -> list[str]:
    """List the labels of `tokens`, with the `alphabet`'s signs and final strokes spelled out, and
    without punctuation. This is the form that language models and searches work on."""
    labels: list[str] = []
    for token in tokens:
        if token.label and not alphabet.letter(token.label).punctuation:
            labels += alphabet.spelled_out(token.label)
            if Mark.FINAL_NU in token.marks and alphabet.final_stroke:
                labels.append(alphabet.final_stroke)
    return labels
