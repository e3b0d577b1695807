"""A collation as one HTML file, with the image strip of each difference."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from uncial.collation.findings import Collation, Difference
from uncial.collation.report import remarks_on, sections, support_of
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE
from uncial.reports.places import Place

_STYLE = """
body { margin: 1rem; font: 15px/1.4 system-ui, sans-serif; color: #1f1d1a; background: white }
h1 { font-size: 1.3rem } h2 { font-size: 1.1rem; margin: 1.5rem 0 0 }
small, footer, p { color: #6f6a62 } img { display: block; max-width: 100% }
table { border-collapse: collapse; width: 100% } tr { break-inside: avoid }
td, th { text-align: left; padding: .25rem .6rem; border-bottom: 1px solid #e4e0d8 }
th[colspan] { background: #f3f1ed }
.apparatus { max-width: 52rem; font-family: "Gentium Plus", "Times New Roman", serif }
.apparatus td, .apparatus th { text-align: right; padding: .2rem .4rem } sup { line-height: 0 }
.verse { color: inherit; font-size: 17px; margin: .3rem 0 0 1.5rem; text-indent: -1.5rem }
.verse sup { line-height: 0 }
@media print { .apparatus ~ :not(footer) { display: none } }
"""
_TITLES = "Reference", "Edition", "Manuscript", "Difference", "On the page"


def collation_html(
    collations: Sequence[Collation],
    manuscript: str,
    edition: str,
    strips: Mapping[Place, bytes],
    apparatus: str = "",
) -> bytes:
    """Write the `collations` of this `manuscript` against this `edition` as one web page. `strips`
    are JPEGs by place, and `apparatus` is HTML that comes before the pages."""
    title = escape(f"{manuscript} collated against {edition}")
    body = "".join(part for collation in collations for part in _page(collation, strips))
    return printable(
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>\n{apparatus}{body}"
        f"<footer>Made by {SOFTWARE}.</footer></body></html>\n"
    ).encode()


def _page(collation: Collation, strips: Mapping[Place, bytes]) -> Iterator[str]:
    yield f"<h2>{escape(collation.name)}</h2><p>{escape(collation.summary)}</p>\n"
    if not collation.differences:
        return
    yield f"<table><tr>{''.join(f'<th>{title}</th>' for title in _TITLES)}</tr>\n"
    for heading, differences in sections(collation):
        yield f'<tr><th colspan="{len(_TITLES)}">{heading}</th></tr>\n'
        yield from (_row(difference, strips.get(difference.place)) for difference in differences)
    yield "</table>\n"


def _row(difference: Difference, strip: bytes | None) -> str:
    place = difference.place
    remarks = filter(None, (remarks_on(difference), support_of(difference)))
    cells = (
        f"{escape(difference.reference)}<br><small>col. {place.column}, line {place.line}</small>",
        escape(difference.edition or "—"),
        escape(difference.manuscript or "—"),
        f"{difference.description}<br><small>{'<br>'.join(map(escape, remarks))}</small>",
        f'<img alt="" src="data:image/jpeg;base64,{b64encode(strip).decode()}">' if strip else "",
    )
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>\n"
