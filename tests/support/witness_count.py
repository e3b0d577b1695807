"""A second opinion on which witnesses share a reading, straight from CNTR's files. It uses nothing
of Uncial's, and another method: a witness has a reading if putting that into the edition's verse
brings the verse nearer to the witness's by the whole size of the change. Words that it only
has elsewhere in the verse are not omitted."""

import re
import unicodedata
from collections import Counter
from difflib import SequenceMatcher
from typing import NamedTuple

CASES = {"σ": "οσ", "υ": "ου", "ω": "ω", "ν": "ον", "ε": "ε"}
STEMS = {"θ": "θε", "κ": "κυρι", "χ": "χριστ", "χρ": "χριστ", "υ": "υι", "στρ": "σταυρ"}
SHORT = {stem + case: STEMS[stem] + CASES[case] for stem in STEMS for case in CASES}
SHORT |= {
    x + y: z for x in ("ι", "ιη") for y, z in (("σ", "ιησουσ"), ("υ", "ιησου"), ("ν", "ιησουν"))
}
PAIRS = (
    "ιη ιησουσ πνα πνευμα πνσ πνευματοσ πνι πνευματι πνατα πνευματα πηρ πατηρ πρσ πατροσ πρι πατρι "
    "πρα πατερα μηρ μητηρ μρσ μητροσ μρι μητρι μρα μητερα δαδ δαυιδ ιηλ ισραηλ ισλ ισραηλ "
    "β δυο γ τρεισ δ τεσσαρων ε πεντε ϛ εξ ζ επτα ι δεκα ια ενδεκα ιβ δωδεκα λ τριακοντα "
    "μ τεσσερακοντα ν πεντηκοντα ξ εξηκοντα ρ εκατον"
)
SHORT |= dict(re.findall(r"(\S+) (\S+)", PAIRS))
SOUNDS = (
    ("^ου[κχ]$", "ου"),
    ("^(αλλ|δι|κατ|μετ|παρ)α$|^(απ|υπ)ο$|^(επ)ι$|^(δ|ουδ)ε$", r"\1\2\3\4"),
    ("(?<=[ηω])ι$", ""),
    ("(?<=..)(ε|σε?ι|στε?ι)ν$", r"\1"),
    ("ν(?=[γκχ])", "γ"),
    ("ν(?=[βπφ])", "μ"),
    ("συν(?=[ζσλ])", "συ"),
    ("λημ(?=[ψφ])", "λη"),
    ("^μωυσ", "μωσ"),
    ("αι", "ε"),
    ("ει|η", "ι"),
    ("οι", "υ"),
    ("ω", "ο"),
    (r"(.)\1", r"\1"),
)


class Word(NamedTuple):
    """`kept` has a 1 for each letter that survives, and is empty for a lacuna."""

    sound: str
    kept: str = "1"

    @property
    def is_lost(self):
        return 2 * self.kept.count("1") < max(len(self.kept), 1)


def sound_of(word, is_short=False):
    word = word.lower().replace("¯", "ν").replace("ϗ", "και").replace("ϲ", "σ").replace("ς", "σ")
    word = re.sub("[^α-ωϛ]", "", unicodedata.normalize("NFD", word))
    if is_short:
        word = SHORT.get(word) or re.sub("^ουν", "ουραν", re.sub("^αν", "ανθρωπ", word))
    for pattern, result in SOUNDS:
        word = re.sub(pattern, result, word)
    return word


def sounds(text):
    return [x for word in text.split() if (x := sound_of(word, "\u0305" in word))]


def edition_verses(path):
    rows = (
        re.match(r"\S+ (\d+):(\d+)\t(.*)", line) for line in path.read_text("utf-8").split("\n")
    )
    return {(int(x[1]), int(x[2])): sounds(x[3].replace("—", " ")) for x in rows if x}


def first_hand(path):
    """A verse that is lost is left out, and one that was never there has no words."""
    verses = {}
    for line in path.read_text("utf-8").splitlines():
        text = re.sub(r"x\{([^}]*)\} \{[^}]*\}", r"\1", line[9:])
        text = re.sub(r"[\\|/]\d*|[{}]", "", re.sub(r"[abc]\{[^}]*\}", "", text))
        words = []
        for word in re.sub("[&*\ufffd\ue001]+", " * ", text.replace("+~", "~")).split():
            letters = re.findall(r"([α-ωϛϗ¯])(\^?)", word)
            is_supplied = word[0] in "~+"
            kept = "".join("0" if is_supplied or lost else "1" for _, lost in letters)
            if word != "-":
                words.append(Word(sound_of(word, bool({*word} & {*"=$"})) or "*", kept))
        verses[int(line[2:5]), int(line[5:8])] = words
    return verses


def distance(one, other):
    row = range(len(other) + 1)
    for at, word in enumerate(one, 1):
        last, row = row, [at]
        for to, theirs in enumerate(other):
            row.append(min(last[to] + (word != theirs), last[to + 1] + 1, row[-1] + 1))
    return row[-1]


class Count:
    def __init__(self, edition, manuscript, witnesses):
        self.edition, self.own = edition_verses(edition), first_hand(manuscript)
        self.witnesses = {path.stem: first_hand(path) for path in witnesses}
        self.verses, self.reached = list(self.edition), {}

    def places(self, difference):
        """For each witness agree, differ or lacunose; nothing, if the difference is not found."""
        cited = [(int(a), int(b)) for a, b in re.findall(r"(\d+):(\d+)", difference["reference"])]
        lemma, reading = sounds(difference["edition"]), sounds(difference["manuscript"])
        reading = lemma if difference["spelling"] else reading
        after = sounds("".join(re.findall(r"^after (\S+)", difference["note"])))
        first, last = (self.verses.index(cited[end]) for end in (0, -1))
        # An addition at a verse's end may open the next.
        verses = self.verses[first : last + 1 + (not lemma)]
        printed = [word for verse in verses for word in self.edition[verse]]
        own = [word.sound for word in self.words(self.own, verses)]
        stop = len(printed) + 1 if lemma else len(self.edition[verses[0]]) + 1
        options = [
            (at, [*printed[:at], *reading, *printed[at + len(lemma) :]])
            for at in range(stop)
            if printed[at : at + len(lemma)] == lemma and printed[at - len(after) : at] == after
        ]
        if not options:
            return {}
        # Of like words in a verse, the next after the last difference is meant.
        since = self.reached.get(verses[0], -1)
        at, changed = min(options, key=lambda x: (distance(x[1], own), x[0] <= since))
        self.reached[verses[0]] = at
        place = range(at, at + len(lemma))
        return {
            siglum: self.place(self.words(text, verses), printed, changed, place, not reading)
            for siglum, text in self.witnesses.items()
        }

    def words(self, text, verses):
        return [word for verse in verses for word in text.get(verse, [Word("*", "")])]

    def place(self, words, printed, changed, place, is_omission):
        theirs = [word.sound for word in words]
        there, edges = [], []
        for tag, a, b, c, d in SequenceMatcher(None, printed, theirs, False).get_opcodes():
            if tag == "equal":
                there += (words[c + at - a] for at in place if a <= at < b)
                if not place and a < place.start <= b:
                    edges.append(words[c + place.start - a - 1].kept[-1:])
                if not place and a <= place.start < b:
                    edges.append(words[c + place.start - a].kept[:1])
            elif (a < place.stop and place.start < b) or (not place and a <= place.start <= b):
                there += words[c:d]
                if c == d:
                    edges += [x.kept[-1:] for x in words[c - 1 : c]]
                    edges += [x.kept[:1] for x in words[c : c + 1]]
        is_lost = all if is_omission and there else any
        if is_lost(word.is_lost for word in there) or {*edges} - {"1"}:
            return "lacunose"
        lacking = Counter(printed) - Counter(theirs)
        if changed == printed:
            lemma = printed[place.start : place.stop]
            is_there = [x.sound for x in there] == lemma or not lacking.keys() & {*lemma}
            return "agree" if is_there else "differ"
        if is_omission and 2 * (
            Counter(printed[place.start : place.stop]) - lacking
        ).total() >= len(place):
            return "differ"
        gain = distance(printed, theirs) - distance(changed, theirs)
        return "agree" if gain == distance(printed, changed) else "differ"

    def compared(self, differences):
        """A tally of the first hands that are placed alike, and a list of those that are not."""
        tally, unlike, self.reached = Counter(), [], {}
        for difference in differences:
            counted = self.places(difference)
            for siglum in self.witnesses:
                lists = ("agree", "differ", "lacunose")
                given = [x for x in lists if {siglum, f"{siglum}*"} & {*difference[x]}]
                is_alike = given == [counted.get(siglum)]
                tally[is_alike] += 1
                unlike += [(difference, siglum, given, counted.get(siglum))] * (not is_alike)
        return tally, unlike

    def omissions_in_lacunae(self, entries):
        """The entries that cite a first hand for an omission in a verse that it has lost."""
        for entry in entries:
            cited = [(int(a), int(b)) for a, b in re.findall(r"(\d+):(\d+)", entry["reference"])]
            omitting = [x["witnesses"] for x in entry["readings"] if x["kind"] == "omission"]
            for siglum in (x.removesuffix("*") for each in omitting for x in each):
                if siglum in self.witnesses:
                    verses = (self.words(self.witnesses[siglum], [x]) for x in cited)
                    if any(words and all(x.is_lost for x in words) for words in verses):
                        yield entry, siglum
