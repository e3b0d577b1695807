"""An alphabet is data: its letters, the keys that type them and the ways they are spelled."""

import json
import unicodedata
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import uncial_resources
from uncial.document.page import UNLABELLED
from uncial.errors import FileError, UncialError
from uncial.files import read_bytes

DEFAULT_ALPHABET = "greek-uncial"
MOST_LETTERS = 500
# The labels over which a diaeresis is looked for: Greek, and Coptic.
BEAR_A_DIAERESIS = frozenset("ΙΥⲒⲨ")
# A filler only fills out a line, and may stand within a word.
POINT, FILLER = "·", ">"
# By late antiquity the vowels of each group sounded alike.
_GREEK_ITACISMS = ("ΕΙ", "Ι"), ("ΑΙ", "Ε")
_GREEK_RARER = ("Ι", "ΕΙ", "Η"), ("ΟΙ", "Υ"), ("Ο", "Ω")


def bare(text: str) -> str:
    """Return `text` in lower case without accents. NFKC would destroy the lunate sigma."""
    decomposed = unicodedata.normalize("NFD", text)
    return "".join(c.lower() for c in decomposed if not unicodedata.combining(c))


@dataclass(frozen=True)
class Letter:
    """`variants` are other characters for the same letter and `look_alikes` those typed for it by
    mistake. `width` is relative to a typical letter. One that `shrinks` is written small at the
    ends of lines. `stands_for` spells out a sign, for the language model."""

    label: str
    key: str = ""
    variants: str = ""
    look_alikes: str = ""
    width: float = 1.0
    shrinks: bool = False
    punctuation: bool = False
    stands_for: str = ""


@dataclass(frozen=True)
class Alphabet:
    """A script's letters, and the ways in which they are typed and spelled.

    `final_stroke` is the letter that a stroke over the end of a line stands for, and
    `encodings` the code pages that older transcriptions in this script were saved in.
    """

    name: str
    letters: tuple[Letter, ...]
    final_stroke: str = ""
    right_to_left: bool = False
    encodings: tuple[str, ...] = ("cp1252",)

    def __post_init__(self) -> None:
        if not 1 <= len(self.letters) <= MOST_LETTERS:
            raise ValueError(f"an alphabet has 1 to {MOST_LETTERS} letters")
        for letter in self.letters:
            texts = self.name, self.final_stroke, letter.label, letter.key, letter.variants
            if not all(isinstance(x, str) for x in (*texts, letter.look_alikes, letter.stands_for)):
                raise ValueError("names, labels, keys and variants must be text")
            if not letter.label.strip() or not 0.1 <= letter.width <= 4:
                raise ValueError("every letter needs a label, and a width from 0.1 to 4")
        if UNLABELLED in self.labels:
            raise ValueError(f"{UNLABELLED} is kept for boxes that have no label")
        for what, values in ("label", self.labels), ("key", [x.key for x in self.letters if x.key]):
            repeated = [value for value in values if values.count(value) > 1]
            if repeated:
                raise ValueError(f"two letters have the {what} {repeated[0]}")

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(letter.label for letter in self.letters)

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The label for each bare way of writing a letter."""
        variants = {bare(v): x.label for x in self.letters for v in x.variants}
        return variants | {bare(x): x for x in reversed(self.labels) if bare(x)}

    @cached_property
    def longest_spelling(self) -> int:
        return max(map(len, self.spellings), default=1)

    @cached_property
    def look_alikes(self) -> dict[str, str]:
        return {other: letter.label for letter in self.letters for other in letter.look_alikes}

    @cached_property
    def _by_label(self) -> dict[str, Letter]:
        return dict(zip(self.labels, self.letters, strict=True))

    def __hash__(self) -> int:
        """Quick, as it is the key to what is remembered for every line."""
        return hash((self.name, self.labels))

    def __contains__(self, label: str) -> bool:
        return label in self._by_label

    def letter(self, label: str) -> Letter:
        """Return the entry for a `label`, or a plain one if the alphabet has none."""
        return self._by_label.get(label) or Letter(label)

    def spelled_out(self, label: str) -> tuple[str, ...]:
        """Return the letters that a `label` such as ϗ stands for, or else the label itself."""
        return tuple(self.letter(label).stands_for) or (label,)

    def typed(self, character: str) -> str | None:
        """Return the label that a typed `character` means on a Latin or native keyboard, if any."""
        for key in character, character.lower():
            for letter in self.letters:
                if key and key in (letter.key, letter.label):
                    return letter.label
        return self.spellings.get(bare(character))

    def in_script(self, text: str) -> str:
        """Turn `text` typed on a Latin keyboard into labels. Other characters stay."""
        return "".join((c.isascii() and self.typed(c)) or c for c in text)

    def with_letters_of(self, own: "Alphabet") -> "Alphabet":
        """Return the user's `own` version of this alphabet, with any letters that it lacks
        added."""
        if own.name != self.name:
            return self
        keys = {letter.key for letter in own.letters}
        added = (x for x in self.letters if x.label not in own.labels)
        free = (replace(x, key="" if x.key in keys else x.key) for x in added)
        return replace(own, letters=(*own.letters, *free))

    def as_data(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Alphabet":
        _check_fields(data, cls, "name", "letters")
        letters = tuple(Letter(**_check_fields(x, Letter, "label")) for x in data["letters"])
        encodings = tuple(data.get("encodings", cls.encodings))
        return cls(**{**data, "letters": letters, "encodings": encodings})


def _check_fields(data: Any, kind: type, *required: str) -> dict[str, Any]:
    if not isinstance(data, dict) or not all(name in data for name in required):
        raise ValueError(f"an entry lacks its {' or '.join(required)}")
    if unknown := data.keys() - {entry.name for entry in fields(kind)}:
        raise ValueError(f"there is no field called {min(unknown)}")
    if not isinstance(data.get("width", 1), int | float):
        raise ValueError(f"the width of {data['label']} is not a number")
    return data


def shipped_alphabets() -> list[str]:
    return sorted(path.stem for path in uncial_resources.ALPHABETS.glob("*.json"))


def load_alphabet(name: str | Path = DEFAULT_ALPHABET) -> Alphabet:
    """Load the shipped alphabet of this `name`, or the user's own if that is a JSON file's path.

    Raises:
        UncialError: If it is neither, or the file is no alphabet.
    """
    path = Path(name)
    if name in shipped_alphabets():
        path = uncial_resources.ALPHABETS / f"{name}.json"
    elif not path.exists():
        known = ", ".join(shipped_alphabets())
        raise UncialError(f"{name} is neither an alphabet file nor one of {known}.")
    try:
        return Alphabet.from_data(json.loads(read_bytes(path, most_megabytes=1)))
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise FileError(path, f"it is not an alphabet ({error})") from error


def itacisms(alphabet: Alphabet, rarer: bool = False) -> tuple[tuple[str, ...], ...]:
    """List the groups of spellings that scribes confuse, as strings of the `alphabet`'s labels.

    With `rarer`, the less common ones are included. There are none outside Greek.
    """
    groups = (*_GREEK_ITACISMS, *_GREEK_RARER) if rarer else _GREEK_ITACISMS
    return tuple(group for group in groups if all(x in alphabet for x in "".join(group)))
