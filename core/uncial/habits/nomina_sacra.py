"""The sacred names on a page, contracted and in full."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from uncial.document.abbreviations import contractions_of, is_nomen_sacrum, kind_of_abbreviation
from uncial.document.page import ABSENT_MARKS, Glyph, Mark
from uncial.document.text import written
from uncial.habits.instances import Habit, Instance, Standing
from uncial.habits.page_text import PageText

# Each with how its contractions begin. The first that fits names one.
NAMES = {
    "θεοτόκος": "ΘΚ",
    "θεός": "Θ",
    "κύριος": "Κ",
    "Χριστός": "Χ",
    "Ἰερουσαλήμ": "Ι.*Μ$",
    "Ἰσραήλ": "Ι.*Λ$",
    "Ἰησοῦς": "Ι",
    "πνευματικός": "ΠΝ.*Κ",
    "πνεῦμα": "ΠΝ",
    "Δαυίδ": "Δ",
    "σταυρός": ".*ϹΤ|.*⳨",
    "πατήρ": "Π",
    "μήτηρ": "Μ",
    "υἱός": "Υ",
    "ἄνθρωπος": "ΑΝ",
    "οὐρανός": "(ΕΠ)?ΟΥΝ",
    "σωτηρία": "ϹΡΙ.",
    "σωτήρ": "Ϲ",
}
OTHER = "other"
# Without an overline, these contractions are still no other word.
_UNMISTAKABLE = re.compile("[ΘΚΧ][ϹΥΝΩ]|ΙΥ|ΙΗ[ϹΥΝΛ]|ΠΝ[ΑϹΙ]|ΔΑΔ|ΙϹΛ|ΙΛΗΜ|ΙΗΛΜ")
NOT_MARKED = "overlined, but the transcription does not mark it as a nomen sacrum"
NO_OVERLINE, PARTLY_LOST = "it has no overline", "some of its letters are lost"


def name_of(contraction: str) -> str:
    return next((name for name, start in NAMES.items() if re.match(start, contraction)), OTHER)


@lru_cache(maxsize=50_000)
def _name_in_full(word: str) -> str:
    shorts = contractions_of(word) or contractions_of(word.replace("ΕΙ", "Ι"))
    return name_of(shorts[0]) if shorts else ""


def nomina_sacra_on(text: PageText) -> Iterator[Instance]:
    """Yield the sacred names of the `text`, contracted or in full.

    Where a transcription marks most of its nomina sacra, one that it leaves unmarked is doubtful.
    Uncial's own TEI, read again, has marks only where the letters do not tell.
    """
    marked = [
        Mark.NOMEN_SACRUM in word[0].marks - word[0].checked
        for word in text.words
        if kind_of_abbreviation(word) == Mark.NOMEN_SACRUM
        and text.standing_of(word) == Standing.IMPORTED
    ]
    has_marks = 2 * sum(marked) >= len(marked)
    for word in text.words:
        letters = text.letters(word)
        if kind_of_abbreviation(word) == Mark.NOMEN_SACRUM:
            found = text.instance(Habit.CONTRACTED, (name_of(letters),), word, written(word))
            is_marked = any(Mark.NOMEN_SACRUM in glyph.marks for glyph in word)
            is_passed_over = has_marks and not is_marked and found.standing == Standing.IMPORTED
            yield _doubted(found, NOT_MARKED if is_passed_over else "")
        elif name := _name_in_full(letters):
            found = text.instance(Habit.IN_FULL, (name,), word, written(word))
            yield _doubted(found, PARTLY_LOST if any(x.marks & ABSENT_MARKS for x in word) else "")
        elif _lacks_overline(word, letters):
            found = text.instance(Habit.CONTRACTED, (name_of(letters),), word, written(word))
            yield _doubted(found, NO_OVERLINE)


def _lacks_overline(word: Sequence[Glyph], letters: str) -> bool:
    """An overline is sometimes transcribed as a final stroke."""
    if any(glyph.marks & {Mark.NUMERAL, *ABSENT_MARKS} for glyph in word):
        return False
    has_stroke = len(word) == 2 and Mark.FINAL_NU in word[-1].marks
    return bool(_UNMISTAKABLE.fullmatch(letters)) or (has_stroke and is_nomen_sacrum(letters[:2]))


def _doubted(instance: Instance, reason: str) -> Instance:
    return replace(instance, standing=Standing.DOUBTFUL, note=reason) if reason else instance
