"""How Greek scribes contract the sacred names, as patterns over the Greek uncial labels."""

import re

from uncial.document.alphabet import Alphabet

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


def has_nomina_sacra(alphabet: Alphabet) -> bool:
    """Tell whether the `alphabet` has the Greek labels that these patterns are written in."""
    return all(label in alphabet for label in "ΘΕΟϹ")


def contractions_of(word: str) -> list[str]:
    """List the nomina sacra that may stand for a whole `word`. Both are strings of labels."""
    matches = ((re.fullmatch(pattern, word), results) for pattern, results in NOMINA_SACRA)
    shorts = (x for found, results in matches if found for x in found.expand(results).split())
    return list(dict.fromkeys(shorts))
