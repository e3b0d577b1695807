"""The names of page, column and line breaks in the IGNTP's files."""

import re
from typing import NamedTuple

from uncial.document.page import Page

Attributes = dict[str, str]
# As in P217v-01, P217vC1L-01 or P3vC1L12-05: the page, perhaps a column and a line, and the siglum.
NAME = re.compile(r"P(\S+?)(?:C\d+(?:L\d*)?)?-([^\s-]+)")
_FIBRES = str.maketrans("→↓", "xy")


class BreakNames(NamedTuple):
    """The attributes of a page's `pb`, and for each column those of its `cb` and then of each `lb`.
    They hold for a page of this `citation` in the manuscript of this `siglum`."""

    siglum: str
    citation: str
    page: Attributes
    columns: list[list[Attributes]]

    def fit(self, page: Page, siglum: str) -> bool:
        shape = [1 + len(column.lines) for column in page.columns]
        is_same = self.citation == page.citation and siglum in ("", self.siglum)
        return is_same and shape == list(map(len, self.columns))


def as_name(text: str) -> str:
    """Return `text` with an underscore for each run of characters that an XML id may not have."""
    return re.sub(r"[^A-Za-z0-9._\-α-ωΑ-ΡΣ-Ω]+", "_", text.translate(_FIBRES))


def editors_names(page: Page, title: str, siglum: str) -> BreakNames:
    """Name the breaks of `page` as the Online Transcription Editor does, from its `title` and the
    `siglum`. Lines get no numbers, since that editor counts them itself."""
    folio, witness = as_name(title), as_name(siglum)
    kind = "page" if title.isdecimal() else "folio"
    columns = [
        [{"n": f"P{folio}C{at}-{witness}"}] + [{"n": f"P{folio}C{at}L-{witness}"}] * len(x.lines)
        for at, x in enumerate(page.columns, 1)
    ]
    own = {"n": title, "type": kind, "xml_id": f"P{folio}-{witness}"}
    return BreakNames(siglum, page.citation, own, columns)
