"""Parsing text in the Leiden conventions into what is on the page, and what only the editor
says."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from uncial.document.alphabet import Alphabet
from uncial.document.page import ABSENT_MARKS, Correction, Glyph, Mark
from uncial.document.text import (
    TextLine,
    Token,
    composed,
    is_slip,
    is_written_in,
)
from uncial.document.typed import (
    GAP,
    HYPHENS,
    editorial_run,
    gap_run,
    gap_written,
    glyphs_of,
    lacuna_run,
    run,
)

# The hand of a correction whose source names none.
UNNAMED_HAND = "corrector"
_LETTER = r"(?:[^\W\d_]|[\u0300-\u036f])"
_LATIN = r"[A-Za-zµÀ-ÖØ-öø-ɏḀ-ỿ][\u0300-\u036f]*"
# A word of one letter may be a slip for a Greek one, unless it is like "à la" or "l'encre".
# Micrometres are written with the micro sign or with a Greek mu.
_LATIN_WORD = (
    rf"(?:{_LATIN}['’])?(?:{_LATIN}){{2,}}|μm"
    rf"|(?:[À-ÖØ-öø-ÿ]|[A-Za-z][\u0300-\u0302])(?=\ (?:{_LATIN}){{2}})"
)
_AMOUNT = r"[-–— ]*(?:ca?\.?|±|~)?[ ]?(?:\d+(?:[-–/]\d+)?|\?)[-–— ]*"
_SIGNS = re.compile(
    rf"""(?P<gap>{GAP.pattern}|\[(?:{_AMOUNT}|[-–—.…\u0323\s]*)\]
        |-?\bca?\.\ ?(?:\d+(?:-\d+)?|\?)-?|\b(?i:traces|vestigia)\b|\b(?i:vestig)\.)
    |(?P<opening>\[\[(?=[^\[\]]*\]\])|[\[⟦〚])|(?P<closing>\]\]|[\]⟧〛])
    |(?P<space>\(?\b(?i:vac(?:at)?)\b\.?(?:\ (?:ca?\.\ ?)?(?:\d+|\?))?\)?)
    |(?P<remark>\((?:[?!]|sic!?|(?:m|man|manus|hand)\.?\ ?\d+
        |(?:=|(?:l|leg|i\.e|sc)\.|lege\ |read\ )[^()]{{1,60}})\))
    |(?P<expansion>\(\({_LETTER}+\)\)|\({_LETTER}+\s?(?:\(\?\)|\?)?\))
    |[⟨〈〈‹<](?P<omitted>(?:{_LETTER}|\ )+)[⟩〉〉›>]
    |[\\⸌`](?P<above>(?:{_LETTER}|\ )+)[/⸍´]
    |(?P<traces>(?:(?:\A|[ \u00a0.]|(?<=[\[\]]))\ ?\u0323)+|(?<![.\w])\.(?:\ \.)+|\.{{2,}})
    |\(?\b(?P<verse>\d+:\d+)\b\)?
    |(?P<latin>(?<!{_LETTER})(?:{_LATIN_WORD})(?!{_LETTER})\.?)""",
    re.VERBOSE,
)
_USUAL = "gap", "space", "remark"
_BRACKETS = {"[": Mark.SUPPLIED, "[[": Mark.ERASED, "⟦": Mark.DELETED, "〚": Mark.DELETED}
_LINE_NUMBER = re.compile(r"\s*\(?(\d+)[a-z]?[.)]?(?:\s+(?=\S)|(?=[\[\u0370-\u03ff\u1f00-\u1fff]))")
_PARAGRAPHOS = re.compile(r"\s*(?:[—―_⸏‾]+|-{2,})\s*")
_NEW_PAGE = re.compile(
    r"\W*?((?:(?:fr|frag|fragment)\.? ?\w+,? )?(?:recto|verso|[→↓]|(?:fol|folio|f|page|p)\.? ?\d+ ?"
    r"(?:recto|verso|[rvab])?|\d+[rv]))\W*",
    re.I,
)
_APPARATUS = re.compile(r"\W*(?:apparatus(?: criticus)?|translation|commentary|notes)\W*", re.I)
# An apparatus may have no heading. It starts with a line's number, and has the editor's terms.
_FIRST_ENTRY = re.compile(
    r"\s*\d[^()]*?(?<![^\s\]:;])(?:(?:l|leg|corr|om|pap|add|del|suppl|cf)\.|(?:so|read) )"
)
_WORD = re.compile(r"[^\W\d_]+")


@dataclass
class TypedLine:
    """`number` counts in the file. One that starts a `page` has its label, which may be empty."""

    number: int
    runs: list[Glyph]
    starts_column: bool = False
    page: str | None = None


@dataclass
class TypedText:
    """A parsed transcription. `left_out` has the editor's words within lines, and `remarks` the
    numbers of whole lines that are not text. `slips` are words in Latin letters that were taken as
    the alphabet's."""

    lines: list[TypedLine] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    was_numbered: bool = False
    slips: list[str] = field(default_factory=list)


def leiden_runs(
    line: str, alphabet: Alphabet | None, left_out: list[str] | None = None, symbols: bool = False
) -> list[Glyph]:
    """Parse one line of Leiden text into runs (see `typed.run`).

    Args:
        line: A bracket that is left open reaches to its edge.
        alphabet: Tells the editor's Latin words from the text. With None, all letters are text.
        left_out: If it is given, the editor's words are appended to it.
        symbols: Whether a whole word in round brackets is the editor's word for a symbol.
    """
    left_out = [] if left_out is None else left_out
    signs = [x for x in _SIGNS.finditer(line) if _is_sign(x, alphabet, symbols)]
    first = next((x for x in signs if x.lastgroup in ("opening", "closing")), None)
    marks: list[Mark] = []
    if first and first.lastgroup == "closing":
        marks.append(Mark.SUPPLIED if first[0] == "]" else Mark.DELETED)
    runs: list[Glyph] = []
    done = since = 0
    for sign in [*signs, None]:
        if text := line[done : sign.start() if sign else None]:
            runs.append(run(text, *marks))
        if marks and (sign is None or sign.lastgroup == "closing"):
            if marks.pop() == Mark.SUPPLIED and not any(map(_is_something, runs[since:])):
                runs[since:] = [gap_run()]
        elif sign and sign.lastgroup == "opening":
            marks.append(_BRACKETS[sign[0]])
            since = len(runs)
        elif sign:
            runs += _meaning(sign, alphabet, Mark.SUPPLIED in marks, left_out)
        done = sign.end() if sign else done
    return runs


def _is_something(part: Glyph) -> bool:
    return Mark.GAP in part.marks or any(map(str.isalpha, part.label))


def _is_sign(found: re.Match[str], alphabet: Alphabet | None, symbols: bool) -> bool:
    if _is_editors_word(found, alphabet):
        return True
    if found.lastgroup == "latin":
        return False
    if found[0].isalpha():
        return alphabet is not None and "a" not in alphabet.spellings
    if found.lastgroup == "expansion" and not (symbols or found[0].startswith("((")):
        around = found.string[: found.start()][-1:] + found.string[found.end() :][:1]
        return bool(re.search(rf"{_LETTER}|[\[\]]", around))
    return True


def _is_editors_word(found: re.Match[str], alphabet: Alphabet | None) -> bool:
    """Whether it is a word in Latin letters, bare or in round brackets, among another script. One
    that is all look-alikes, with only a scribe's marks, was typed on the wrong keyboard."""
    word = found[0].strip("().? ")
    if found.lastgroup not in ("latin", "expansion") or not alphabet or "a" in alphabet.spellings:
        return False
    if found.lastgroup == "expansion" and not re.fullmatch(_LATIN_WORD, word):
        return False
    return not is_slip(word, alphabet)


def _meaning(
    sign: re.Match[str], alphabet: Alphabet | None, is_lost: bool, left_out: list[str]
) -> list[Glyph]:
    kind = "latin" if _is_editors_word(sign, alphabet) else sign.lastgroup or ""
    text = sign[sign.lastgroup or 0]
    if kind == "gap":
        return [gap if (gap := gap_written(text)).is_illegible else lacuna_run(_size_of(text))]
    if kind == "traces" and is_lost:
        return [lacuna_run(_size_of(text))]
    if kind == "traces":
        return [gap_run(text.count("\u0323") or text.count("."))]
    if kind == "verse":
        return [run(" ", verse=text)]
    if kind == "expansion":
        return [editorial_run("({})".format("".join(re.findall(_LETTER, text))))]
    if kind == "omitted":
        return [editorial_run(f"⟨{text}⟩")]
    if kind == "above":
        is_word = (
            sign.string[: sign.start()][-1:].isspace() and sign.string[sign.end() :][:1] in " "
        )
        return [run("", corrections=(Correction(UNNAMED_HAND, f" {text}" if is_word else text),))]
    left_out.append(composed(text.strip()))
    return [run(" ", Mark.SPACE)] if kind == "space" else []


def _size_of(lacuna: str) -> int:
    """The letters that its editor counts, or 0. Three full stops may be only an ellipsis."""
    if numbers := [int(x) for x in re.findall(r"\d{1,6}", lacuna)]:
        return round(sum(numbers) / len(numbers))
    stops = 0 if re.search(r"[^\W_]|…", lacuna) else lacuna.count(".")
    return lacuna.count("\u0323") or (0 if stops == 3 else stops)


def typed_text(text: str, alphabet: Alphabet) -> TypedText:
    """Parse a whole transcription, `text`, in this `alphabet`.

    Each of its lines is a manuscript line. A blank line or a title starts a column; a form feed, or
    a title such as "verso", starts a page. Line numbers and an apparatus are left out.
    """
    found, rows = TypedText(), _rows(text)
    numbers = [int(x[1]) for _, row, _ in rows if (x := _LINE_NUMBER.match(row))]
    found.was_numbered = len(numbers) > 1 or (bool(numbers) and numbers[0] % 5 == 0)
    is_edited = "[" in text or "\u0323" in text
    marks_joins = sum(row.rstrip().endswith(HYPHENS) for _, row, _ in rows) > 1
    page, is_apart, is_joined, is_apparatus = None, True, True, False
    opening: list[Glyph] = []
    is_latin, is_entry, struck = "a" in alphabet.spellings, False, _within_deletions(rows)
    for at, (number, row, is_fed) in enumerate(rows):
        title = _NEW_PAGE.fullmatch(row) if len(row) < 40 else None
        if title or is_fed:
            page, is_apart, is_apparatus = title[1] if title else "", True, False
        is_apparatus |= bool(found.lines and _APPARATUS.fullmatch(row))
        is_entry = bool(row.strip()) and is_entry and not (title or is_fed)
        is_entry |= bool(found.lines and is_apart and not is_latin and _FIRST_ENTRY.match(row))
        if _PARAGRAPHOS.fullmatch(row):
            opening = [run("", Mark.PARAGRAPHOS)]
            continue
        if found.was_numbered and (counted := _LINE_NUMBER.match(row)):
            row = row[counted.end() :]
        left_out: list[str] = []
        runs = leiden_runs(f"⟦{row}" if at in struck else row, alphabet, left_out, is_edited)
        if title or is_apparatus or is_entry or not _is_text(runs, left_out, alphabet):
            if row.strip():
                found.remarks.append(number)
            is_apart |= not row.strip().isdecimal()
            continue
        if marks_joins and not is_joined:
            opening.append(run("", Mark.WORD_START))
        found.lines.append(TypedLine(number, opening + runs, is_apart, page))
        found.left_out += left_out
        found.slips += _slips_in(row, alphabet)
        page, is_apart, is_joined, opening = None, False, row.rstrip().endswith(HYPHENS), []
    if 2 * sum(line.starts_column for line in found.lines) > len(found.lines):
        # Blank lines everywhere say nothing about columns.
        found.lines[1:] = (replace(x, starts_column=x.page is not None) for x in found.lines[1:])
    return found


def _slips_in(row: str, alphabet: Alphabet) -> list[str]:
    """List the whole words in Latin letters that are read as the alphabet's. One such as "cut" may
    be the editor's after all, so the scholar must be told."""
    words = (x[0].rstrip(".") for x in _SIGNS.finditer(row) if x.lastgroup == "latin")
    return [composed(word) for word in words if is_slip(word, alphabet)]


def _within_deletions(rows: list[tuple[int, str, bool]]) -> set[int]:
    """The rows between one that opens a deletion and one that closes it. Square brackets cannot be
    paired so, as a papyrus has them unpaired at its edges."""
    signs = [(at, x) for at, (_, row, _) in enumerate(rows) for x in re.findall("[⟦⟧〚〛]", row)]
    pairs = ((a, b) for (a, x), (b, y) in pairwise(signs) if x in "⟦〚" and y in "⟧〛")
    return {at for first, last in pairs for at in range(first + 1, last)}


def is_mostly_in(line: str, alphabet: Alphabet) -> bool:
    """Tell whether most letters of a `line` are the `alphabet`'s, not counting "vacat" and such."""
    return is_written_in(
        _SIGNS.sub(lambda x: "" if x.lastgroup in _USUAL else x[0], line), alphabet
    )


def is_title_of_part(line: str) -> bool:
    """Tell whether a `line` is the title of a page, or of the editor's notes."""
    return bool(_NEW_PAGE.fullmatch(line) or _APPARATUS.fullmatch(line))


def _rows(text: str) -> list[tuple[int, str, bool]]:
    """Each with its number in the file, and whether a form feed comes before it. Running text may
    mark its lines with bars or slashes."""
    lines = re.split("\r\n|[\n\r\v\x85\u2028\u2029]", text)
    # With a backslash, a slash ends an addition above the line.
    bar = "|" if "\\" in text or "|" in text or " / " not in text else "/"
    has_bars = text.count(bar) > 2 * sum(map(bool, lines))
    return [
        (number, row, at > 0 and not inner)
        for number, line in enumerate(lines, 1)
        for at, part in enumerate(line.split("\f"))
        for inner, row in enumerate(re.split(f"[{bar}]+", part) if has_bars else [part])
    ]


def _is_text(runs: list[Glyph], left_out: list[str], alphabet: Alphabet) -> bool:
    """A line mostly in another script is a title or a remark. One that is all lost counts."""
    own = "".join(x.label for x in runs if Mark.GAP not in x.marks)
    remarks = "".join(x for x in left_out if _WORD.fullmatch(x.rstrip(".")) and "vac" not in x)
    if any(map(str.isalpha, own + remarks)):
        return is_written_in(own + remarks, alphabet)
    return any(Mark.GAP in x.marks for x in runs)


def parse_transcription(text: str, alphabet: Alphabet) -> list[TextLine]:
    """Parse `text` as `typed_text` does, but keep only the `alphabet`'s letters that have ink."""
    return list(_inked(typed_text(text, alphabet).lines, alphabet))


def _inked(lines: list[TypedLine], alphabet: Alphabet) -> Iterator[TextLine]:
    starts_column = False
    for line in lines:
        glyphs, strangers = glyphs_of(line.runs, alphabet)
        starts_column |= line.starts_column
        if tokens := tuple(Token(g.label, g.marks) for g in glyphs if not g.marks & ABSENT_MARKS):
            has_gap = any(glyph.is_illegible for glyph in glyphs)
            yield TextLine(line.number, tokens, strangers, starts_column, has_gap)
            starts_column = False
