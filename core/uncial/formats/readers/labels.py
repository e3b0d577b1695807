"""From a draft's text to an alphabet's labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from uncial.document.alphabet import MOST_LETTERS, Alphabet, Letter
from uncial.document.page import QUESTION_MARK, UNLABELLED, Glyph, Mark, Page, RegionKind
from uncial.document.text import composed, is_slip, is_written_in, stretches
from uncial.document.typed import GAP, exact_token, gap_written, glyphs_of, with_tidy_form
from uncial.formats.readers.draft import Draft, DraftLine

IMPORTED = "imported"
MOST_LISTED = 10
_NARROW, _WIDE = "iIjl1íìĩī", "mMwWæœ"
# Where Unicode has its scripts that run from right to left.
_LEFTWARDS = re.compile("[\u0590-\u08ff\ufb1d-\ufeff\U00010800-\U00010fff\U0001e800-\U0001efff]")
_WORD = re.compile(r"(?:[^\W\d_][\u0300-\u036f]*){2,}")
_RESERVED_KEYS = " -=/+_[]1234"


def is_leftwards(text: str) -> bool:
    if not _LEFTWARDS.search(text):
        return False
    ways = Counter(map(unicodedata.bidirectional, text))
    return ways["R"] + ways["AL"] > ways["L"]


def folds(draft: Draft, alphabet: Alphabet) -> bool:
    """Return whether the case and accents of `draft` are folded into the letters of `alphabet`.
    Otherwise each sign of its text is a letter of its own."""
    return alphabet.name != IMPORTED and not is_foreign(draft.text, alphabet)


def is_foreign(text: str, alphabet: Alphabet) -> bool:
    """Return whether `text` has letters, and most of them are not the `alphabet`'s."""
    return any(map(str.isalpha, text)) and not is_written_in(text, alphabet)


def labelled(line: DraftLine, alphabet: Alphabet | None) -> tuple[list[Glyph], str]:
    """The line's glyphs, and the letters that were left without one."""
    if not line.glyphs:
        return glyphs_of(line.runs, alphabet)
    return line.glyphs if line.exact else [_relabelled(g, alphabet) for g in line.glyphs], ""


def remarks_on_look_alikes(words: Iterable[str], alphabet: Alphabet) -> list[str]:
    """Say that these `words` were taken as the `alphabet`'s. One such as "cut" may be the editor's
    after all."""
    found = list(dict.fromkeys(words))
    listed = ", ".join(found[:MOST_LISTED]) + (" …" if found[MOST_LISTED:] else "")
    return [f"typed in Latin letters, but taken as {alphabet.name}: {listed}"] if found else []


def remarks_on_strangers(strangers: Iterable[str]) -> list[str]:
    found = sorted(set("".join(strangers)))[:20]
    return [f"no letter of the alphabet is {' '.join(found)}, so none is labelled"] if found else []


def look_alike_words(draft: Draft, alphabet: Alphabet) -> list[str]:
    """List the words of `draft` that are typed in Latin letters, but will be taken as the
    `alphabet`'s because each letter looks like one of its own."""
    if not (re.search("[A-Za-z]", draft.text) and folds(draft, alphabet)):
        return []
    words = []
    for region in draft.regions:
        keeps_its_signs = region.kind != RegionKind.COLUMN and draft.is_text_only
        for line in region.lines:
            if line.exact or (keeps_its_signs and is_foreign(line.text, alphabet)):
                continue
            parts = line.glyphs or line.runs
            text = "".join(f" {x.label}" if Mark.WORD_START in x.marks else x.label for x in parts)
            words += _WORD.findall(text)
    return [composed(word) for word in words if is_slip(word, alphabet)]


def _relabelled(glyph: Glyph, alphabet: Alphabet | None) -> Glyph:
    """A box keeps its label even if the alphabet lacks it."""
    text = glyph.label.strip()
    if GAP.fullmatch(text):
        gap = gap_written(text)
        glyph = replace(glyph, label=gap.label, marks=glyph.marks | gap.marks, extent=gap.extent)
        return replace(glyph, origin=gap.origin, confidence=0) if gap.is_unread else glyph
    if not text or (text == UNLABELLED and (glyph.note or not glyph.confidence)):
        return replace(glyph, label=UNLABELLED)
    tokens = [token for token, _ in stretches(text, alphabet, True)] if alphabet else []
    token = (len(tokens) == 1 and tokens[0]) or exact_token(text)
    return with_tidy_form(
        replace(glyph, label=token.label, marks=glyph.marks | token.marks, form=composed(text))
    )


def alphabet_of(drafts: Sequence[Draft], usual: Alphabet) -> Alphabet:
    """Choose a new project's alphabet: the one that Uncial wrote into the `drafts`, or the `usual`
    one if their text is in it, or else a new one for `extended` to fill with the text's signs."""
    if own := next((draft.alphabet for draft in drafts if draft.alphabet), None):
        return own
    text = "".join(draft.text[:5000] for draft in drafts[:50])
    if not any(map(str.isalpha, text)) or is_written_in(text, usual):
        return usual
    first = exact_token(Counter(filter(str.isalpha, text)).most_common(1)[0][0]).label
    return Alphabet(IMPORTED, (_letter(first, set()),), right_to_left=is_leftwards(text))


def extended(alphabet: Alphabet, page: Page) -> Alphabet:
    """Return `alphabet` with the labels of `page` that it lacks, the commonest first while there is
    room. A margin of a page that is only text adds none, unless the alphabet itself came from an
    import."""
    counts = Counter(g.label for line in page.main_lines for g in line.glyphs)
    notes = (g for aside in page.asides for line in aside.lines for g in line.glyphs)
    counts.update(
        g.label for g in notes if g.is_placed or alphabet.name == IMPORTED or not page.is_text_only
    )
    new = [
        x for x, _ in counts.most_common() if x not in alphabet and x.strip() and x != UNLABELLED
    ]
    if not new:
        return alphabet
    keys = {letter.key for letter in alphabet.letters}
    added = [_letter(label, keys) for label in sorted(new[: MOST_LETTERS - len(alphabet.letters)])]
    letters = (*alphabet.letters, *added)
    if alphabet.name == IMPORTED:
        letters = tuple(sorted(letters, key=lambda x: (not x.label.islower(), x.label)))
    return replace(alphabet, letters=letters)


def _letter(label: str, taken: set[str]) -> Letter:
    key = label.replace(QUESTION_MARK, UNLABELLED)
    has_key = len(key) == 1 and key.isascii() and key not in taken and key not in _RESERVED_KEYS
    return Letter(label, key if has_key else "", width=nominal_width(label))


@lru_cache(maxsize=1024)
def nominal_width(label: str) -> float:
    if not label[:1].isalnum():
        return 0.45
    width = 0.55 if label in _NARROW else 1.45 if label in _WIDE else 1.0
    return min(4, width * max(1, 0.8 * sum(map(str.isalnum, label))) * (1 + 0.25 * label.isupper()))
