"""The habits of Greek scribes, as patterns over the labels of the Greek uncial alphabet."""

# Words that begin so are contracted in nearly every biblical manuscript.
CHIEF_NAMES = "ΘΕ(Ο[ϹΥΝ]|Ω|Ε)$|ΚΥΡΙ(Ο[ϹΥΝ]|Ω|Ε)$|ΙΗϹΟΥ|ΧΡΙϹΤ|ΠΝΕΥΜΑ(ΤΟϹ|ΤΙ)?$"
# A line may end between these: after a vowel, or between two consonants that start no word.
_VOWEL, _CONSONANT = "[ΑΕΗΙΟΥΩ]", "[ΒΓΔΖΘΚΛΜΝΞΠΡϹΤΦΧΨ]"
_ONSET = f"(?:{_CONSONANT}|[ΒΓΔΘΚΠΤΦΧ][ΛΡΝΜ]|[ΚΠ]Τ|[ΦΧ]Θ|ΜΝ|Ϲ[ΘΚΜΠΤΦΧ]Ρ?){_VOWEL}"
SYLLABLE_BREAK = (
    f"(?<={_VOWEL})(?={_ONSET})|(?<=[ΛΜΝΡϹΓ])(?={_ONSET})"
    f"|(?<={_VOWEL})(?=[ΑΕΗΟΩ])|(?<=Π)(?=Π)|(?<=Τ)(?=Τ)|(?<=Κ)(?=Κ)"
)

_ANY = "(?:Ο[ϹΥΝΙ]|Ο[ΙΥ]Ϲ|ΩΝ?|[ΗΑ][ϹΝ]?|ΑΙϹ?)"
_UNITS = {
    "Α": f"ΕΙϹ|ΜΙΑ[ϹΝ]?|ΕΝ(?:ΟϹ|Ι|Α)?|ΠΡΩΤ{_ANY}",
    "Β": f"ΔΥΟ|ΔΥϹΙΝ?|ΔΕΥΤΕΡ{_ANY}",
    "Γ": f"ΤΡΕΙϹ|ΤΡΙ(?:Α|ΩΝ|ϹΙΝ?|Ϲ|Τ{_ANY})",
    "Δ": f"ΤΕϹϹ[ΑΕ]Ρ(?:ΕϹ|ΑϹ?|ΩΝ|ϹΙΝ?)|ΤΕΤΑΡΤ{_ANY}",
    "Ε": f"ΠΕΝΤΕ|ΠΕΜΠΤ{_ANY}",
    "ϛ": f"ΕΞ|ΕΚΤ{_ANY}",
    "Ζ": f"ΕΠΤΑ|ΕΒΔΟΜ{_ANY}",
    "Η": f"ΟΚΤΩ|ΟΓΔΟ{_ANY}",
    "Θ": f"ΕΝΝΕΑ|ΕΝΝ?ΑΤ{_ANY}",
}
_TENS = "ΤΡΙΑ ΤΕϹϹ[ΑΕ]ΡΑ ΠΕΝΤΗ ΕΞΗ ΕΒΔΟΜΗ ΟΓΔΟΗ ΕΝΕΝΗ"
_TIMES = "ΤΕΤΡΑ ΠΕΝΤΑ ΕΞΑ ΕΠΤΑ ΟΚΤΑ ΕΝΝ?Α"
_HUNDREDS = f"ΔΙΑ ΤΡΙΑ {_TIMES}".split()
_THOUSANDS = ["", "ΔΙϹ", "ΤΡΙϹ", *(f"{times}ΚΙϹ" for times in _TIMES.split())]

# A number of several words is matched word by word, as its signs are written in the same order.
NUMERALS = (
    *((words, sign) for sign, words in _UNITS.items()),
    (f"ΔΕΚΑ(?:Τ{_ANY})?", "Ι"),
    (f"ΕΝΔΕΚΑ(?:Τ{_ANY})?", "ΙΑ"),
    (f"ΔΩΔΕΚΑ(?:Τ{_ANY})?", "ΙΒ"),
    *((f"ΔΕΚΑ(?:{words})", f"Ι{sign}") for sign, words in _UNITS.items()),
    ("ΕΙΚΟϹΙΝ?", "Κ"),
    *((f"{x}ΚΟΝΤΑ", sign) for x, sign in zip(_TENS.split(), "ΛΜΝΞΟΠϟ", strict=True)),
    ("ΕΚΑΤΟΝ", "Ρ"),
    *((f"{x}ΚΟϹΙ{_ANY}", sign) for x, sign in zip(_HUNDREDS, "ϹΤΥΦΧΨΩϡ", strict=True)),
    *((f"{x}ΧΙΛΙ{_ANY}", sign) for x, sign in zip(_THOUSANDS, _UNITS, strict=True)),
)

# Rewritings after which two spellings of one word are equal, each with its name.
SPELLINGS = (
    ("movable letter", "(?<!^ΟΥΔ)(?<!^ΜΗΔ)(?<=..)(Ε|[ϹΞΨ]Ε?Ι|(?<=Ϲ)ΤΕ?Ι)Ν$", r"\1"),
    ("movable letter", "^(ΩϹΕ?Ι)Ν$", r"\1"),
    ("movable letter", "^(ΟΥΤΩ|ΑΧΡΙ|ΜΕΧΡΙ)Ϲ$", r"\1"),
    ("movable letter", "^ΟΥ[ΚΧ]$", "ΟΥ"),
    ("elision", "^(ΑΛΛ|ΔΙ|ΚΑΤ|ΜΕΤ|ΠΑΡ)Α$|^(ΑΠ|ΥΠ)Ο$|^(ΕΠ)Ι$|^(Δ|ΟΥΔ|ΜΗΔ)Ε$", r"\1\2\3\4"),
    ("crasis", "^ΚΑΙΕ(?=ΓΩ$|ΜΟΙ$|ΜΕ$|ΚΕ?Ι)|^ΚΑΙΕ?Α(?=Ν$)", "ΚΑ"),
    ("assimilation", "Ν(?=[ΓΚΧΞ])", "Γ"),
    ("assimilation", "Ν(?=[ΒΠΦΨΜ])|(?<=^Ε)Ν$", "Μ"),
    ("assimilation", "(?<=ϹΥ)Ν(?=[ΛϹΖ])|(?<=ϹΥ)[ΛϹ](?=[ΛϹ])", ""),
    ("form of the stem", "ΛΗΜ(?=[ΨΦΠ])", "ΛΗ"),
    ("form of the stem", "ΤΕϹϹΕΡ", "ΤΕϹϹΑΡ"),
    ("form of the stem", "^(ΟΥ|ΜΗ)Θ(?=ΕΝ|Ε?ΙϹ)", r"\1Δ"),
    ("form of the stem", "^ΙϹ[ΔΤ]ΡΑΗΛ", "ΙϹΡΑΗΛ"),
    ("form of the stem", "^ΜΩΥϹ", "ΜΩϹ"),
)
