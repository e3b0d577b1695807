"""The page laid out for printing, as one HTML file that needs no other."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.print_measures import LEAD_GAP, MARGIN, NOTE_SIZE, Sheet, sheet_for
from uncial.formats.writers.print_page import set_page
from uncial.formats.writers.print_parts import (
    COLOURS,
    DOUBT_COLOUR,
    EKTHESIS,
    FINAL_STROKE,
    INITIAL_SIZE,
    OVERLINE,
    SMALL_SIZE,
    UNDERDOT,
    Doubt,
    Piece,
    Role,
    SetLine,
    SetPage,
    joined,
    signs_of,
)
from uncial.formats.writers.style import Style

_STYLE = f"""
body {{ margin: 0; font-family: "DejaVu Serif", "Times New Roman", serif; color: black }}
h1 {{ font-size: 14pt; font-weight: normal; margin: 0 }}
h2 {{ font-size: 10pt; font-weight: normal; margin: 3pt 0 }}
header {{ border-bottom: .4pt solid {COLOURS[Role.EDITOR]}; padding-bottom: 4pt }}
p {{ font-size: {NOTE_SIZE}pt; line-height: 1.5; margin: 4pt 0 0 }}
.leaf {{ margin: 0 auto 1em; width: calc(var(--measure) * 1em) }}
.blocks {{ display: flex }} .blocks > div {{ flex: none; box-sizing: border-box }}
.line {{ position: relative; white-space: pre; height: 1.5em; line-height: 1.5em }}
.line {{ margin-top: calc((var(--leading) - 1.5) * 1em) }}
.hanging {{ margin-inline-start: -{EKTHESIS}em }}
.lead {{ position: absolute; inset-inline-end: calc(100% + {LEAD_GAP}em) }}
.number {{ position: absolute; inset-inline-start: 0; user-select: none }}
.number > span, .verse, .above {{ font-size: {SMALL_SIZE}em; line-height: 0 }}
.verse {{ vertical-align: .58em; unicode-bidi: isolate }}
.raised {{ vertical-align: .7em; line-height: 0 }}
.initial {{ font-size: {INITIAL_SIZE}em; line-height: 0 }}
.over {{ border-top: .05em solid }} .accented {{ padding-top: .1em }}
.over i {{ font-size: 0 }} .over b {{ font-weight: normal; color: transparent }}
.changed-here {{ position: relative }}
.above {{ position: absolute; left: 50%; top: -.6em; transform: translateX(-50%) }}
.above {{ color: {COLOURS[Role.CHANGED]} }}
.doubtful-letter, .doubtful-mark {{
  text-decoration: underline {DOUBT_COLOUR}; text-underline-offset: .22em;
  text-decoration-skip-ink: none; text-decoration-thickness: .06em
}}
.doubtful-letter {{ color: {DOUBT_COLOUR} }} .doubtful-mark {{ text-decoration-style: wavy }}
{" ".join(f".{role} {{ color: {x} }}" for role, x in COLOURS.items() if role != Role.TEXT)}
@media screen {{
  body {{ background: #e9e6e0 }} h1 {{ font-size: 1.4rem }} h2 {{ font-size: 1.05rem }}
  p {{ font-size: .85rem }}
  article {{
    max-width: 70rem; margin: 1.5rem auto; padding: 2rem 2.5rem; background: white;
    container-type: inline-size; overflow-x: auto
  }}
  .leaf {{ font-size: clamp(11px, 100cqw / var(--measure), 20px) }}
}}
@media print {{ article + article {{ break-before: page }} .leaf {{ font-size: var(--size) }} }}
"""


def html_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Lay the `leaves` out for printing in this `style`, and write them as a web page."""
    title, papers, articles = "", dict[str, None](), list[str]()
    for leaf in leaves:
        page = set_page(leaf, style)
        sheet, title = sheet_for(page), page.title
        width, height = round(sheet.width), round(sheet.height)
        paper = f"paper-{width}-{height}"
        papers[f"@page {paper} {{ size: {width}pt {height}pt; margin: {MARGIN}pt }}\n"] = None
        articles += [f'<article style="page: {paper}">', *_article(page, sheet), "</article>\n"]
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>{_STYLE}{''.join(papers)}</style></head>\n"
        f"<body>{''.join(articles)}</body></html>\n"
    ).encode()


def _article(page: SetPage, sheet: Sheet) -> Iterator[str]:
    yield f"<header><h1>{escape(page.title)}</h1><h2>{escape(page.heading)}</h2>"
    if page.credit:
        yield f'<p class="{Role.EDITOR}">{escape(page.credit)}</p>'
    sizes = (
        f"--size: {sheet.size:.2f}pt; --measure: {sheet.measure:.2f}; --leading: {sheet.leading}"
    )
    direction = "rtl" if page.right_to_left else "ltr"
    yield f'</header>\n<div class="leaf" lang="" dir="{direction}" style="{sizes}">\n'
    yield from _loose(page.head, sheet)
    yield '<div class="blocks">'
    for block, place in zip(page.blocks, sheet.places, strict=True):
        width, indent = place.end - place.start, place.text - place.start
        yield (
            f'<div class="{"margin" if block.is_margin else "column"}"'
            f' style="width: {width:.2f}em; padding-inline-start: {indent:.2f}em">\n'
        )
        for row in range(1 + max(block.lines)):
            yield _line(block.lines.get(row, SetLine(())), indent)
        yield "</div>"
    yield "</div>\n"
    yield from _loose(page.foot, sheet)
    yield "</div>\n"
    yield from (f"<p>{_spans(paragraph)}</p>\n" for paragraph in page.notes)


def _loose(lines: Iterable[tuple[int, SetLine]], sheet: Sheet) -> Iterator[str]:
    for block, line in lines:
        indent = sheet.indent(block, line)
        style = f"padding-inline-start: {indent:.2f}em"
        yield f'<div class="margin" style="{style}">{_line(line, indent)}</div>'


def _line(line: SetLine, indent: float) -> str:
    before = f'<span class="lead">{_spans(line.lead)}</span>' if line.lead else ""
    if line.number:
        out = f"margin-inline-start: {EKTHESIS * line.is_hanging - indent:.2f}em"
        number = f'<span class="{Role.EDITOR}">{line.number}</span>'
        before = f'<span class="number" style="{out}">{number}</span>{before}'
    kind = "line hanging" if line.is_hanging else "line"
    return f'<div class="{kind}">{before}{_spans(line.text)}</div>\n'


def _spans(parts: Sequence[Piece]) -> str:
    return "".join(map(_span, joined(parts)))


def _span(piece: Piece) -> str:
    kinds = {
        piece.role.value: piece.role != Role.TEXT,
        f"doubtful-{piece.doubt.name.lower()}": piece.doubt != Doubt.NONE,
        "initial": piece.is_initial,
    }
    text, classes = "".join(_marked(piece.text)), " ".join(x for x, is_so in kinds.items() if is_so)
    text = f'<span class="{classes}">{text}</span>' if classes else text
    if piece.above:
        above = f'<span class="above">{"".join(_marked(piece.above))}</span>'
        return f'<span class="changed-here">{text}{above}</span>'
    return text


def _marked(text: str) -> Iterator[str]:
    """A font's own overline would cut through a capital. It stays in the text, to be copied."""
    for sign in signs_of(text):
        own = escape(sign.text) + (UNDERDOT if sign.is_dotted else "")
        if sign.text == FINAL_STROKE:
            yield f'<span class="over"><b>{own}</b></span>'
        elif sign.is_overlined:
            accented = " accented" if sign.is_accented else ""
            yield f'<span class="over{accented}">{own}<i>{OVERLINE}</i></span>'
        else:
            yield own
