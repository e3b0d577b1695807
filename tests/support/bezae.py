"""The text of each hand in an IGNTP file, taken straight from its XML."""

import re
import unicodedata

from lxml import etree


class Hands:
    """`main` and each of the `margins` is a list of texts, and of {hand: text} for each app."""

    def __init__(self, content):
        root = etree.fromstring(content, etree.XMLParser(remove_comments=True))
        for element in root.iter("{*}*"):
            element.tag = etree.QName(element).localname
        self.apps, self.margins = 0, []
        self.main = list(self._parts(root.find("text")))

    def _parts(self, element, is_in_word=False, is_in_margin=False):
        if element.tag == "pc" or element.get("type") == "editorial":
            return
        if element.tag in ("seg", "fw") and not is_in_margin:
            self.margins.append(list(self._parts(element, False, True)))
            return
        if element.tag == "app":
            self.apps += 1
            readings = {}
            for reading in element:
                hand = reading.get("hand", "corrector").replace("_", " ")
                hand = None if not readings else f"{hand} (2)" if hand in readings else hand
                readings[hand] = "".join(self._parts(reading, is_in_word, is_in_margin))
            yield readings
            return
        is_in_word |= element.tag == "w"
        is_apart = element.tag in ("w", "rdg") or (
            element.tag in ("space", "num") and not is_in_word
        )
        yield " " * (is_apart and element.get("part") != "F")
        for part in element.xpath("node()"):
            if isinstance(part, str):
                yield "".join(part.split()) if is_in_word else part
            else:
                yield from self._parts(part, is_in_word, is_in_margin)

    @property
    def names(self):
        parts = (part for text in (self.main, *self.margins) for part in text)
        return {hand for part in parts if isinstance(part, dict) for hand in part}

    def words(self, hand):
        """None is the first hand. An expansion counts as part of its word."""
        return _words(self.main, hand)

    def marginal_letters(self, hand):
        return sorted("".join(word for margin in self.margins for word in _words(margin, hand)))


def _words(parts, hand):
    text = "".join(x if isinstance(x, str) else x.get(hand, x[None]) for x in parts)
    text = unicodedata.normalize("NFD", text).lower().replace("ς", "σ")
    return re.sub(r"[^\w\s\u0308]|\d", "", text).split()
