"""TEI's page, column and line breaks and its milestones, with their places on the facsimile."""

from functools import partial

from uncial.document.page import Point
from uncial.formats.break_names import NAME
from uncial.formats.markup import XML_ID, Element
from uncial.formats.readers import tei_conventions as tei
from uncial.formats.readers.drafter import EKTHESIS, PARAGRAPHOS, WORD_START, Drafter
from uncial.formats.readers.tei_facsimile import describe, outline_of
from uncial.formats.readers.tei_source import attributes_of
from uncial.progress import tick


class Breaks:
    """Starts the drafter's pages, columns and lines as the text reaches them."""

    def __init__(self, root: Element, drafter: Drafter, uses: tei.Conventions) -> None:
        self._drafter, self._uses = drafter, uses
        self._places = {x.get(XML_ID): x for x in root.iter("surface", "zone", "graphic")}
        # Where the current page's coordinates start.
        self.corner: Point = 0, 0
        self._is_joined, self._has_begun = False, uses.is_epidoc

    def take(self, element: Element, is_in_word: bool) -> bool:
        """Whether it was a break of this text, so that what it holds is text too."""
        drafter, unit = self._drafter, element.get("unit", "")
        kind = {"page": "pb", "column": "cb", "line": "lb"}.get(unit, element.tag)
        if edition := self._uses.other_edition(element):
            drafter.skipped.append(f"{element.tag} of {edition}")
        elif kind != "milestone":
            if not self._uses.is_end(element):
                is_joined = is_in_word or element.get("break") == "no"
                drafter.in_place(partial(self._start, kind, element, is_joined))
            return True
        elif unit == "verse":
            drafter.start_verse(element.get("n", ""), element.get("type") == "continued")
        elif "paragraphos" in (unit, element.get("rend")):
            drafter.put(PARAGRAPHOS)
        elif unit == "scribe":
            drafter.in_place(lambda: setattr(drafter.page, "scribe", element.get("n", "")))
        elif unit == "section":
            drafter.in_place(lambda: setattr(drafter.line, "section", element.get("n", "")))
        else:
            drafter.skipped.append("milestone")
        return False

    def _start(self, kind: str, element: Element, is_joined: bool) -> None:
        drafter, place = self._drafter, self.place(element)
        self._is_joined |= is_joined
        if kind == "cb":
            region = drafter.start_region(outline=outline_of(place, self.corner))
            region.break_name = attributes_of(element)
        elif kind == "lb":
            is_joined, self._is_joined = self._is_joined, False
            line = drafter.start_line(outline_of(place, self.corner), is_joined)
            line.break_name = attributes_of(element)
            if {"hang", "ekthesis", "outdent"} & set(element.get("rend", "").split()):
                drafter.put(EKTHESIS)
            if (
                (self._uses.marks_joins or drafter.is_in_margin)
                and self._has_begun
                and not is_joined
            ):
                drafter.put(WORD_START)
            self._has_begun = True
        else:
            tick()
            name, folio = tei.folio_of(element)
            number = element.get("n", "")
            if not element.get(XML_ID) and (named := NAME.fullmatch(number)):
                number = (
                    named[1] if named[1][:1].isdecimal() and not self._uses.is_uncials else number
                )
            # An id that serves to link the page with its image is no name.
            is_linked = self._uses.is_uncials or kind == "surface" or element.get("facs")
            key = "" if is_linked else tei.id_of(element)
            draft = drafter.start_page(name or number or folio or key)
            draft.break_name = attributes_of(element)
            if name:
                draft.name, draft.citation = name, name + (f" (f. {folio})" if folio else "")
            draft.scribe = (element.get("hand") or element.get("scribeid", "")).lstrip("#")
            self.corner = describe(draft, element, element if kind == "surface" else place)

    def place(self, element: Element) -> Element | None:
        """The part of the facsimile that it points to."""
        ref = element.get("facs", "").split()[:1]
        return self._places.get(ref[0].lstrip("#")) if ref else None
