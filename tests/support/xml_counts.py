"""Counts taken straight from a TEI file, with none of Uncial's code."""

from collections import Counter
from xml.etree import ElementTree


def counts_in(path):
    """The first hand's nomina sacra, and the corrections by hand."""
    root = ElementTree.parse(path).getroot()
    corrections = [x for x in root.iter("rdg") if x.get("type") == "corr"]

    def sacred(element):
        return sum(x.get("type") == "nomSac" for x in element.iter("abbr"))

    return sacred(root) - sum(map(sacred, corrections)), Counter(x.get("hand") for x in corrections)
