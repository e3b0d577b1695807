"""What a TEI file says of each letter of its first hand, taken straight from its XML."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, field

from lxml import etree

_NOT_THE_TEXT = {"note", "fw", "margin", "seg", "gap"}
_SAME = str.maketrans("ϲςʼ", "σσ’")
_OWN_ABBREVIATIONS = "abbr | */abbr"
_OVERLINES = "overline", "ol"


@dataclass
class Letter:
    """A point is among the `features` of the letter before it, under its own sign."""

    letter: str
    features: list[str] = field(default_factory=list)


class FirstHand:
    def __init__(self, content):
        parser = etree.XMLParser(remove_comments=True, remove_pis=True, collect_ids=False)
        root = etree.fromstring(content, parser)
        for element in root.iter("{*}*"):
            element.tag = etree.QName(element).localname
        self.letters, self._coming = [], set()
        self._walk(root.find("text"), ())
        for letter in self.letters:
            letter.features.sort()

    @property
    def counts(self):
        return Counter(x for letter in self.letters for x in letter.features)

    def lost_in(self, other):
        """The features that the same letters lack there."""
        lost = Counter()
        for own, theirs in zip(self.letters, other.letters, strict=True):
            assert own.letter == theirs.letter
            if own.features != theirs.features:
                lost += Counter(own.features) - Counter(theirs.features)
        return lost

    def _walk(self, element, inside):
        tag, rend, kind = element.tag, element.get("rend", ""), element.get("type")
        is_title = kind == "booktitle"
        if (tag in _NOT_THE_TEXT and not is_title) or (tag == "rdg" and kind != "orig"):
            return
        if tag == "lb" and not element.get("id", "").startswith("E-"):
            # A line with no letters has no ekthesis, and a blank at a line's end is before none.
            self._coming -= {"ekthesis", "space"}
            self._coming |= {"ekthesis"} if rend == "hang" else set()
        elif tag in ("w", "num") and element.get("part") != "F" and "w" not in inside:
            self._coming |= {"word", *(x.get("type") for x in element.xpath(_OWN_ABBREVIATIONS))}
            self._coming |= {"num"} if tag == "num" else set()
        elif tag == "rdg" and (element.text or "").strip():
            self._coming.add("word")
        elif tag == "space" or rend == "space-before":
            self._coming.add("space")
        elif rend == "joined-diaeresis":
            self._coming.add("diaeresis")
        elif tag == "ex" and rend:
            self._text("ϗ" if rend == "ϗ" else "ν", inside if rend == "ϗ" else ("expanded",))
            return
        own = {
            "hi": "overline" * (rend in _OVERLINES),
            "ex": "expanded",
            **{name: name for name in ("unclear", "supplied", "pc", "w")},
        }.get(tag)
        inside = (*inside, own) if own else inside
        self._text(element.text, inside)
        for child in element:
            self._walk(child, inside)
            self._text(child.tail, inside)

    def _text(self, text, inside):
        for sign in unicodedata.normalize("NFD", (text or "").lower()).translate(_SAME):
            if sign == "\u0308":
                self.letters[-1].features.append("diaeresis")
            elif sign.isalpha() and "pc" not in inside:
                own = {"expanded"} if "expanded" in inside else set(inside) - {"w"}
                self.letters.append(Letter(sign, [*own, *self._coming]))
                self._coming = set()
            elif not (sign.isspace() or sign == "⸆" or unicodedata.combining(sign)):
                for last in self.letters[-1:]:
                    last.features.append(sign)
