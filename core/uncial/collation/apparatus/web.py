"""An apparatus as a part of a web page."""

from collections.abc import Iterator
from html import escape

from uncial.collation.apparatus import printed
from uncial.collation.apparatus.apparatus import Apparatus
from uncial.collation.apparatus.printed import Role

_TAGS = {Role.PLACE: "b", Role.RAISED: "sup", Role.REMARK: "i"}


def apparatus_html(apparatus: Apparatus) -> str:
    return f'<section class="apparatus">{"".join(_parts(apparatus))}</section>\n'


def _parts(apparatus: Apparatus) -> Iterator[str]:
    yield from (f"<p>{escape(note)}</p>\n" for note in printed.preface(apparatus))
    heading = None
    for own, runs in printed.paragraphs(apparatus):
        if own != heading:
            yield f"<h2>{escape(heading := own)}</h2>\n"
        text = (
            f"<{_TAGS[role]}>{escape(x)}</{_TAGS[role]}>" if role in _TAGS else escape(x)
            for x, role in runs
        )
        yield f'<p class="verse">{"".join(text)}</p>\n'
    for at, (titles, *rows) in enumerate(printed.agreement_tables(apparatus)):
        yield "" if at else f"<h2>Agreement</h2><p>{printed.AGREEMENT_KEY}</p>\n"
        yield f"<table><tr>{''.join(f'<th>{escape(x)}</th>' for x in titles)}</tr>\n"
        for siglum, *cells in rows:
            yield f"<tr><th>{escape(siglum)}</th>{''.join(f'<td>{x}</td>' for x in cells)}</tr>\n"
        yield "</table>\n"
