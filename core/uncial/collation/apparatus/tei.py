"""An apparatus as a TEI collation, in the practice of the IGNTP and of teiphy."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import date

from uncial.collation.apparatus import printed
from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.units import LACUNOSE, WANTING, Entry
from uncial.formats.markup import Element, add, new_root, xml_bytes
from uncial.formats.writers.export_page import SOFTWARE
from uncial.formats.writers.tei import NAMESPACE

_DETAILS = {WANTING: ("overlap", "zu"), LACUNOSE: ("lac", "zz")}


def witnesses_xml(apparatus: Apparatus) -> bytes:
    """A corrector is cited only where he departs from the text before him."""
    root = new_root("TEI", NAMESPACE)
    names = _header(add(root, "teiHeader"), apparatus)
    body = add(add(root, "text"), "body")
    entries, taken = add(body, "listApp" if apparatus.entries else "p"), Counter[str]()
    for entry in apparatus.entries:
        name = re.sub(r"[^A-Za-z0-9]+", "_", entry.reference).strip("_")
        taken[name] += 1
        key = f"{'' if name[:1].isalpha() else 'v'}{name}.{taken[name]}"
        location = "_".join(entry.reference.split())
        _readings(add(entries, "app", xml_id=key, loc=location), entry, apparatus, names)
    return xml_bytes(root)


def _header(header: Element, apparatus: Apparatus) -> dict[tuple[str, str], str]:
    """Returns the name of each siglum with a hand's sign, or with none."""
    about = add(header, "fileDesc")
    add(add(about, "titleStmt"), "title", printed.title_of(apparatus))
    add(add(about, "publicationStmt"), "p", f"Made by {SOFTWARE} on {date.today().isoformat()}.")
    notes = add(about, "notesStmt")
    for note in printed.preface(apparatus)[:-1]:
        add(notes, "note", note)
    witnesses, names = add(add(about, "sourceDesc"), "listWit"), dict[tuple[str, str], str]()
    for witness in apparatus.witnesses:
        for at, hand in enumerate(witness.hands):
            # A list of witnesses is parted by spaces, and each is an address.
            own = witness.siglum + (hand.sign if at else "")
            name = re.sub(r"[^\w*.+-]+", "_", own)
            while name in names.values():
                name += "_"
            names[witness.siglum, hand.sign] = names[witness.siglum, hand.sign if at else ""] = name
            add(witnesses, "witness", own, n=name)
    encoding = add(header, "encodingDesc")
    add(encoding, "variantEncoding", method="location-referenced", location="external")
    return names


def _readings(
    app: Element, entry: Entry, apparatus: Apparatus, names: Mapping[tuple[str, str], str]
) -> None:
    hands: dict[int, list[str]] = {}
    citations = list(apparatus.citations(entry))
    for citation in citations:
        hands.setdefault(citation.choice, []).append(names[citation[:2]])
    add(app, "lem", entry.readings[0].text)
    for at, reading in enumerate(entry.readings):
        cited = " ".join(hands.get(at, ())) or None
        add(app, "rdg", reading.text, n=at + 1, wit=cited, subtype=reading.kind, type="substantive")
    for choice, (kind, number) in _DETAILS.items():
        if choice in hands:
            add(app, "witDetail", n=number, type=kind, wit=" ".join(hands[choice]))
    if damaged := [str(x) for x in citations if x.is_damaged]:
        add(app, "note", f"Partly restored: {', '.join(damaged)}", type="remark")
