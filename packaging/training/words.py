"""The word network's shape, and the Greek that it learns from: both corpora, spelled as scribes
spell, broken into lines as they break them, and misread as the starter misreads."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from training.facsimile import CORPORA
from uncial.arrays import Array
from uncial.document.alphabet import itacisms, load_alphabet
from uncial.networks.building import Builder
from uncial.networks.losses import binary_cross_entropy
from uncial.networks.network import Network
from uncial.networks.training import Batches
from uncial.reading.word_network import FIRST_LETTER, UNKNOWN, TextOdds, planes_of
from uncial.reading.word_pairs import counted

LETTERS, SMALL = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϹΤΥΦΧΨΩϛϟϡ", "αβγδεζηθικλμνξοπρστυφχψωϛϟϡ"
CHANNELS, DILATIONS = 160, (1, 2, 1, 4, 2)
BATCH, LENGTH = 24, 128
# The codex has a fifth of the words, but it has the scribes' own spellings.
CODEX_SHARE = 0.35
OUTPUT_WEIGHTS = np.array([1, 0.3, 0.5], np.float32)
OVERLINE = "\u0305"
_STEMS = {
    "θε": "θ", "κυρι": "κ", "ιησ": "ι", "χριστ": "χ", "υι": "υ", "ουραν": "ουν", "ανθρωπ": "αν",
}  # fmt: skip
_SINGULAR = {"οσ": "σ", "ουσ": "σ", "ου": "υ", "ω": "ω", "ον": "ν", "ουν": "ν", "ε": "ε"}
_CONTRACTED = (
    "πνευμα πνα πνευματοσ πνσ πνευματι πνι πνευματα πνατα πνευματων πνατων ισραηλ ιηλ ισραηλ ισλ"
    " ιερουσαλημ ιλημ ιερουσαλημ ιηλμ δαυειδ δαδ πατηρ πηρ πατροσ πρσ πατρι πρι πατερα πρα μητηρ"
    " μηρ μητροσ μρσ μητρι μρι σωτηρ σηρ σωτηροσ σρσ σταυρω στρω εσταυρωθη εστρωθη ιησου ιηυ"
    " ιησουσ ιησ ιησουν ιην χριστου χρυ χριστοσ χρσ"
)
_NUMBER = r"\b(δυο|τρ[εια]+σ?|τεσσ[αε]ρ\w+|πεντε|επτα|οκτω|δ(ωδ)?εκα|εικοσι|εκατον|\w+κοντα)\b"
# Each with the chance that the most careless scribe writes the second for the first.
_SPELLINGS = ("ει", "ι", 0.5), ("ι", "ει", 0.04), ("αι", "ε", 0.15), ("ε", "αι", 0.012)
_LIKE = "ΑΔΛ", "ΕΘΟϹ", "ΓΤΠ", "ΗΝΜΠ", "ΙΡΤΥ", "ΚΧ", "ΩΟ"


class Text(NamedTuple):
    """For each letter: its channel, the `wanted` outputs, and whether a line may start there."""

    codes: Array
    wanted: Array
    may_break: Array


def new_network() -> Network:
    builder = Builder(FIRST_LETTER + len(LETTERS))
    builder.convolve(CHANNELS, (1, 5))
    for dilation in DILATIONS:
        before = builder.last
        builder.convolve(CHANNELS, (1, 3), dilation=dilation)
        builder.add(before)
    last = builder.convolve(len(OUTPUT_WEIGHTS), (1, 1), rectified=False)
    network = builder.network()
    network.weights[f"{last}.bias"] -= (1.5, 4.5, 4)
    return replace(network, outputs=TextOdds._fields, provenance={"letters": list(LETTERS)})


def texts_of(folder: Path) -> list[list[Text]]:
    """Of the codex and of the Septuagint, each by scribes from careful to careless."""
    random, corpora = np.random.default_rng(0), []
    for text in _corpora(folder):
        corpora.append([_coded(_rewritten(text, care, random)) for care in (0, 0.3, 1)])
    return corpora


def pairs_of(folder: Path) -> dict[str, Array]:
    """The counts of words that follow each other. The Septuagint gets a scribe's contractions."""
    codex, edition = _corpora(folder)
    texts = codex, _rewritten(edition, 0, np.random.default_rng(0))
    capitals = str.maketrans(SMALL, LETTERS, OVERLINE)
    return counted((text.translate(capitals) for text in texts), itacisms(load_alphabet()))


def _corpora(folder: Path) -> list[str]:
    texts = ((folder / name).read_text("utf-8") for name in CORPORA)
    in_full = (text.replace("¯", "ν").replace("ϗ", "και") for text in texts)
    return [re.sub(f"[^{SMALL}{OVERLINE} \n]", "", text) for text in in_full]


def contractions() -> dict[str, list[str]]:
    """List the nomina sacra that are planted in the corpora: by word, the commonest first."""
    forms, short = _CONTRACTED.split(), dict[str, list[str]]()
    for word, contraction in zip(forms[::2], forms[1::2], strict=True):
        short.setdefault(word, []).append(contraction)
    for stem, start in _STEMS.items():
        is_whole = len(start) > 1
        endings = ("οσ", "ου", "ω", "ον", "οι", "ων", "οισ", "ουσ") if is_whole else _SINGULAR
        for ending in endings:
            if is_whole or stem == "ιησ" or ending not in ("ουσ", "ουν"):
                kept = ending if is_whole else _SINGULAR[ending]
                short.setdefault(stem + ending, []).insert(0, start + kept)
    return short


def _rewritten(text: str, carelessness: float, random: np.random.Generator) -> str:
    short = contractions()

    def overlined(word: str) -> str:
        return "".join(letter + OVERLINE for letter in word)

    def contracted(found: re.Match[str]) -> str:
        forms = short[found[0]]
        form = forms[int(random.random() ** 2 * len(forms))]
        return overlined(form) if random.random() < (0.85 if len(form) == 2 else 0.5) else found[0]

    def numeral(found: re.Match[str]) -> str:
        ranks = ("ρστυφχψωϡ", 0.15), ("ιικκλμνξοπϟ", 0.4), ("αβγδεϛζηθ", 0.85)
        digits = [row[random.integers(len(row))] for row, p in ranks if random.random() < p]
        return overlined("".join(digits)) if digits and random.random() < 0.35 else found[0]

    text = re.sub(rf"(?<!\S)({'|'.join(short)})(?!\S)", contracted, text)
    text = re.sub(_NUMBER, numeral, text)
    for usual, other, chance in _SPELLINGS:
        # No scribe respells και, nor half of a diphthong.
        parts = re.split(f"(?<![αεουι])(?<! κ){usual}(?![ιυ{OVERLINE}])", text)
        forms = np.where(random.random(len(parts)) < chance * carelessness, other, usual).tolist()
        text = "".join(x for pair in zip(forms, parts, strict=True) for x in pair)[len(forms[0]) :]
    return text


def _coded(text: str) -> Text:
    signs = np.frombuffer(f"\n{text}\n".encode("utf-32-le"), np.uint32)
    table = np.zeros(max(map(ord, SMALL + OVERLINE)) + 1, np.uint8)
    table[list(map(ord, SMALL))] = FIRST_LETTER + np.arange(len(SMALL))
    at = np.flatnonzero(table[signs])
    starts = np.isin(signs[at - 1], [ord(" "), ord("\n")])
    wanted = np.column_stack([starts, signs[at - 1] == ord("\n"), signs[at + 1] == ord(OVERLINE)])
    return Text(table[signs[at]], wanted, _may_break(signs[at], starts))


def _may_break(signs: Array, starts: Array) -> Array:
    """Between words, and between syllables."""
    spelled = np.insert(signs, np.flatnonzero(starts), ord(" ")).tobytes().decode("utf-32-le")
    onset = "(?:σ?[βγδθκπτφχ][λρνμ]?|κτ|πτ|χθ|φθ|σ?μν?|[ζλνξρσψ])"
    nucleus = "(?:[αεου]ι|[αεηο]υ|[αεηιουω])"
    breaks = np.zeros(len(spelled), bool)
    breaks[[x.start() for x in re.finditer(f"{onset}?{nucleus}", spelled)]] = True
    breaks[[x.start() for x in re.finditer("(?<=[αεηιουω]σ)[θκπτχμ]", spelled)][::2]] = True
    return starts | breaks[np.frombuffer(spelled.encode("utf-32-le"), np.uint32) != ord(" ")]


def _rivals() -> Array:
    """For each channel, what it may be misread as."""
    rivals = np.tile(FIRST_LETTER + np.arange(48) % 24, (FIRST_LETTER + len(LETTERS), 1))
    for group in _LIKE:
        codes = [FIRST_LETTER + LETTERS.index(letter) for letter in group]
        rivals[codes, 24:] = np.resize(codes, 24)
    return rivals


def _example(text: Text, rivals: Array, random: np.random.Generator) -> tuple[Array, Array]:
    size, at = 2 * LENGTH, int(random.integers(len(text.codes) - 2 * LENGTH))
    codes, wanted, may_break = (x[at : at + size].copy() for x in text)
    starts_line, width = np.zeros(size, bool), random.choice([13, 13, 16, 23, 35, size])
    place = int(random.integers(width))
    while place < size - 8:
        if random.random() > 0.04:
            place += int(may_break[place : place + 8].argmax())
        starts_line[place] = True
        place += int(width * random.uniform(0.8, 1.1))
    is_last = np.roll(starts_line, -1)
    # Errors gather at the ends of lines, where a final stroke may also be missed.
    chances = random.choice([0, 0.01, 0.02, 0.06]) * (0.6 + 4 * is_last + 2 * np.roll(is_last, -1))
    kinds = random.random(size) / np.maximum(chances, 1e-9)
    is_nu = codes == FIRST_LETTER + LETTERS.index("Ν")
    is_lost = (kinds < 0.25) | (is_last & is_nu & (random.random(size) < 0.08))
    codes = np.where(kinds < 0.8, rivals[codes, random.integers(48, size=size)], codes)
    codes[kinds < 0.33] = UNKNOWN
    for lost in np.flatnonzero(is_lost[:-1]):
        wanted[lost + 1, :2] |= wanted[lost, :2]
        starts_line[lost + 1] |= starts_line[lost]
    # Reading asks before it knows the overlines, and dividing asks after.
    is_overlined = wanted[:, 2] & np.repeat(random.random(size // 32) < 0.5, 32)
    kept = np.repeat(np.arange(size), 1 - is_lost + ((kinds > 0.8) & (kinds < 1)))[:LENGTH]
    is_added = np.diff(kept, prepend=-1) == 0
    codes = np.where(is_added, FIRST_LETTER + random.integers(24, size=LENGTH), codes[kept])
    wanted = wanted[kept] & ~is_added[:, None]
    if random.random() < 0.3:
        codes[:3] = codes[-3:] = UNKNOWN
    return planes_of(codes, starts_line[kept] & ~is_added, is_overlined[kept], len(LETTERS)), wanted


def batches(corpora: Sequence[Sequence[Text]], random: np.random.Generator) -> Batches:
    rivals = _rivals()
    while True:
        texts = (
            corpora[int(x > CODEX_SHARE)][int(random.integers(3))] for x in random.random(BATCH)
        )
        planes, wanted = zip(*(_example(text, rivals, random) for text in texts), strict=True)
        yield np.stack(planes)[:, None], partial(_loss, np.array(wanted, np.float32)[:, None])


def _loss(wanted: Array, results: Array) -> tuple[float, Array]:
    return binary_cross_entropy(results, wanted, OUTPUT_WEIGHTS / np.float32(BATCH * LENGTH))
