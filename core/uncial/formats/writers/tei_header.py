"""What both kinds of TEI say of the manuscript, and of who transcribed it."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from uncial.document.source import SourceDescription
from uncial.formats.markup import Element, add


def add_file_description(
    tei_header: Element,
    title: str,
    source: SourceDescription,
    responsible: Mapping[str, tuple[Sequence[str], str]],
    credits: Iterable[str],
) -> Element:
    """Returns its sourceDesc.

    Args:
        title: It stands in for a siglum that has not been given, as collation tools need one.
        responsible: By its XML id, what each did beside the transcribers, and its name.
        credits: Those of the images.
    """
    about, siglum = add(tei_header, "fileDesc"), source.siglum or title
    titles = add(about, "titleStmt")
    add(titles, "title", siglum, type="document", n=siglum)
    if source.transcribers:
        statement = add(titles, "respStmt")
        add(statement, "resp", "Transcribed by")
        for name in source.transcribers:
            add(statement, "name", name, type="person")
    for key, (roles, name) in responsible.items():
        statement = add(titles, "respStmt", xml_id=key)
        for role in roles:
            add(statement, "resp", role)
        add(statement, "name", name)
    _publication(add(about, "publicationStmt"), source.licence)
    description = add(about, "sourceDesc")
    if source.siglum or source.shelfmark:
        identifier = add(add(description, "msDesc", n=source.siglum or None), "msIdentifier")
        if source.shelfmark:
            add(identifier, "idno", source.shelfmark)
        else:
            add(identifier, "msName", source.siglum)
    else:
        add(description, "bibl", title)
    for credit in filter(None, credits):
        add(description, "bibl", f"Images: {credit}")
    return description


def _publication(statement: Element, licence: str) -> None:
    today = date.today().isoformat()
    if not licence:
        add(statement, "p", f"Exported on {today}.")
        return
    # The schema allows a licence only after a publisher.
    add(statement, "publisher")
    add(statement, "date", today, type="export")
    add(add(statement, "availability"), "licence", licence)
