"""Greek numerals and nomina sacra: the words that a scribe abbreviates and overlines."""

import re
from collections.abc import Iterable

from uncial.document.alphabet import Alphabet, bare
from uncial.document.page import Glyph, Mark
from uncial.document.text import Token, parts_of_form

_RANKS = "ρστυφχψωϡ", "ικλμνξοπϟ", "αβγδεϛζηθ"
# These would be numerals too, but are far more often sacred names.
_SACRED = "κε", "χε", "χν", "υν", "υε"
_SECOND = "(?:ο[συνι]|ο[ιυ]σ|ων?|ε)"
_THIRD = "(?:οσ|σ|ι|ασ?|εσ|ων|α?σιν?)"
_NOMEN_SACRUM = re.compile(
    "|".join(
        (
            # God, Lord, Christ, Son, Jesus
            "(?:θ|κρ?|χρ?|υι?)[συνωε]|[θκ](?:ων|οισ?|ουσ)|ιη?[συν]|ιη",
            f"πν(?:α?τ)?{_THIRD}|πν(?:α?τ)?[αι]?κ.+",  # spirit, spiritual
            f"[πμ][ηε]?ρ|[πμ]ρ{_THIRD}",  # father, mother
            f"αν(?:{_SECOND}|ιν.+)|(?:επ)?ουν(?:{_SECOND}|ι.+)",  # man, heaven
            "δα?δ|ι(?:η|σ|ση|σρ)?λ|ι(?:λη|ηλ|λ|ελ|η)μ",  # David, Israel, Jerusalem
            f"σ[ηω]ρ|σρ(?:{_THIRD}|ι[αο].*)",  # saviour, salvation
            "στ[συνω]|στου|στρ(?:[συνω]|ο[συν])",  # cross
            "(?:συν|ανα)?ε?στρ?(?:ω?θη.*|ω?μ[εα].*|ωσ.*|ν|αι)|σρν",  # crucify
            f"θκ(?:[συνω]|{_SECOND})",  # mother of God
        )
    )
)
_CASE = "(?:Ο(?=[ϹΥΝ])|(?=[ΩΕ]))(.)"
_ENDING = "(Ο[ϹΥΝΙ]|Ο[ΙΥ]Ϲ|ΩΝ?|Ε)"

# A whole word, and its contractions.
NOMINA_SACRA = (
    (f"ΘΕ{_CASE}", r"Θ\1"),
    (f"ΚΥΡΙ{_CASE}", r"Κ\1 ΚΡ\1"),
    ("(Θ)Ε(ΩΝ|ΟΙϹ?|ΟΥϹ)|(Κ)ΥΡΙ(ΩΝ|ΟΙϹ?|ΟΥϹ)", r"\1\2\3\4"),
    ("ΙΗϹΟΥ?([ϹΥΝ])", r"Ι\1 ΙΗ\1 ΙΗ"),
    (f"ΧΡΙϹΤ{_CASE}", r"Χ\1 ΧΡ\1"),
    (f"ΥΙ{_CASE}", r"Υ\1 ΥΙ\1"),
    ("ΠΝΕΥΜΑ(.*)", r"ΠΝΑ\1"),
    ("ΠΝΕΥΜΑΤ(.+)", r"ΠΝ\1"),
    ("ΠΝΕΥΜΑΤΟϹ", "ΠΝϹ"),
    ("ΠΝΕΥΜΑ(ϹΙΝ?)", r"ΠΝ\1"),
    ("([ΠΜ])[ΑΗ]ΤΗΡ", r"\1ΗΡ \1Ρ"),
    ("([ΠΜ])[ΑΗ]ΤΕΡ", r"\1ΕΡ \1Ρ"),
    ("([ΠΜ])[ΑΗ]ΤΕ?Ρ(ΟϹ|Ι|ΑϹ?|ΕϹ|ΩΝ|ΑϹΙΝ?)", r"\1Ρ\2"),
    ("([ΠΜ])[ΑΗ]ΤΡΟϹ", r"\1ΡϹ"),
    (f"ΑΝΘΡΩΠ({_ENDING}|ΙΝ.+)", r"ΑΝ\1"),
    (f"(ΕΠ)?ΟΥΡΑΝ({_ENDING}|Ι.+)", r"\1ΟΥΝ\2"),
    ("ΔΑ[ΥΒ]Ε?ΙΔ", "ΔΑΔ ΔΔ"),
    ("ΙϹΡΑΗΛ", "ΙΗΛ ΙϹΛ ΙϹΗΛ ΙΛ ΙϹΡΛ"),
    ("ΙΕΡΟΥϹΑΛΗΜ", "ΙΛΗΜ ΙΗΛΜ ΙΛΜ ΙΕΛΜ ΙΗΜ"),
    ("ϹΩΤΗΡ", "ϹΗΡ ϹΩΡ"),
    ("ϹΩΤΗΡ(.+)", r"ϹΡ\1"),
    ("ϹΩΤΗΡΟϹ", "ϹΡϹ"),
    (f"ϹΤΑΥΡ{_CASE}", r"ϹΤ\1 ϹΤΡ\1"),
    ("(.*)ϹΤΑΥΡ(.+)", r"\1ϹΤΡ\2"),
    ("(.*)ϹΤΑΥΡΩ(.+)", r"\1ϹΤΡ\2"),
    ("ΘΕΟΤΟΚ(.+)", r"ΘΚ\1"),
    (f"ΘΕΟΤΟΚ{_CASE}", r"ΘΚ\1"),
)


def plain_greek(text: str) -> str:
    """Reduce `text` to its letters, in lower case with no accents and with one form of sigma."""
    letters = (c for c in bare(text) if c.isalpha() and c not in "ʼʹ")
    return "".join(letters).replace("ϲ", "σ").replace("ς", "σ")


def _ranks_of(text: str) -> list[int]:
    """For each letter 0 if it can count hundreds, 1 tens, 2 units, and else -1."""
    return [next((n for n, row in enumerate(_RANKS) if c in row), -1) for c in plain_greek(text)]


def is_numeral(text: str) -> bool:
    """Tell whether `text` can be a Greek numeral, which falls from hundreds to units."""
    ranks = _ranks_of(text)
    is_falling = bool(ranks) and -1 not in ranks and ranks == sorted(set(ranks))
    return is_falling and plain_greek(text) not in _SACRED


def is_nomen_sacrum(text: str) -> bool:
    """Tell whether `text` is a known contraction of a sacred name, in any case or accents."""
    return bool(_NOMEN_SACRUM.fullmatch(plain_greek(text)))


def kind_if_overlined(text: str) -> Mark | None:
    """Say whether the word `text`, overlined, is a NUMERAL, a NOMEN_SACRUM or neither.

    Where it could be both it is a numeral: ΙΗ is more often 18 than Jesus.
    """
    if is_numeral(text):
        return Mark.NUMERAL
    return Mark.NOMEN_SACRUM if is_nomen_sacrum(text) else None


def kind_of_abbreviation(glyphs: Iterable[Glyph | Token]) -> Mark | None:
    """Whether a word is a NOMEN_SACRUM or a NUMERAL: as it is marked, or else as its letters allow
    if any of them is overlined.

    Args:
        glyphs: One whole word, from all its lines. Points and fillers in it count for nothing.
    """
    word = list(glyphs)
    marks = frozenset[Mark]().union(*(glyph.marks for glyph in word))
    for kind in Mark.NUMERAL, Mark.NOMEN_SACRUM:
        if kind in marks:
            return kind
    if Mark.OVERLINE not in marks or Mark.GAP in marks:
        return None
    text = "".join(parts_of_form(glyph.label)[1] for glyph in word)
    # At a line's end, the last nu of a contraction may be a stroke.
    if Mark.FINAL_NU in marks and is_nomen_sacrum(text + "ν"):
        return Mark.NOMEN_SACRUM
    return kind_if_overlined(text)


def has_nomina_sacra(alphabet: Alphabet) -> bool:
    """Tell whether the `alphabet` has the Greek labels that these patterns are written in."""
    return all(label in alphabet for label in "ΘΕΟϹ")


def contractions_of(word: str) -> list[str]:
    """List the nomina sacra that may stand for a whole `word`. Both are strings of labels."""
    matches = ((re.fullmatch(pattern, word), results) for pattern, results in NOMINA_SACRA)
    shorts = (x for found, results in matches if found for x in found.expand(results).split())
    return list(dict.fromkeys(shorts))
