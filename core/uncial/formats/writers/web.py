"""One HTML file that needs no other: each photograph beside its text, linked letter by letter."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape

from uncial.document.account import gap_in_words
from uncial.document.page import Glyph, Line, Origin, Page
from uncial.document.text import pieces
from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE, ExportPage
from uncial.formats.writers.records import (
    UNCHECKED_KEY,
    apparatus,
    cautions,
    headed,
    remarks_on,
    with_warning,
)
from uncial.formats.writers.style import Style
from uncial.formats.writers.unchecked import unchecked_asides
from uncial.imaging.ink import resized
from uncial.imaging.loader import jpeg_bytes

LONGEST_SIDE = 3000
_STYLE = """
body { margin: 0; font: 16px/1.5 system-ui, sans-serif; color: #1f1d1a; background: #f7f4ee }
h1, h2, footer, .credit { margin: .6rem 1rem } h1 { font-size: 1.3rem } h2 { font-size: 1.1rem }
h3, footer, .notes { font-size: .85rem; color: #6f6a62 }
.leaf { display: flex; gap: 1rem; height: 86vh; margin: 0 1rem 1.5rem }
.leaf > * { overflow: auto; background: white }
.image { flex: 3 } .text { flex: 2; padding: 0 1rem }
svg { display: block; width: 100% } rect { fill: transparent; cursor: pointer }
ol { font: 1.2rem/1.5 "Times New Roman", "DejaVu Serif", serif } li::marker { color: #a39e95 }
span { cursor: pointer } .doubtful { border-bottom: 2px dashed #e07b00 }
.confirmed { border-bottom: 2px solid #14923f } .unchecked { color: #6f6a62; font-style: italic }
span[data-letter].on { background: #c026d3; color: white }
span.unread { color: #d11a2a } rect.unread { stroke: #d11a2a; vector-effect: non-scaling-stroke }
rect.on { fill: #c026d333; stroke: #c026d3; stroke-width: 2; vector-effect: non-scaling-stroke }
"""
_SCRIPT = """
function follow(event) {
  const letter = event.target.dataset.letter;
  if (!letter) return;
  document.querySelectorAll(".on").forEach(old => old.classList.remove("on"));
  for (const twin of document.querySelectorAll(`[data-letter="${letter}"]`)) {
    twin.classList.add("on");
    if (event.type === "click") twin.scrollIntoView({block: "nearest"});
  }
}
addEventListener("mouseover", follow);
addEventListener("click", follow);
"""
_KEY = (
    "Point at a letter, in the text or on the image, to see it in the other; click to scroll there."
    " A green line marks letters that a person confirmed, and a dashed one those in doubt."
)


def html_bytes(leaves: Iterable[ExportPage], style: Style) -> bytes:
    """Write the `leaves` as one web page of photographs and text, spelled in this `style`."""
    title, models, sections = "", dict[str, None](), list[str]()
    credit = ""
    for number, leaf in enumerate(leaves):
        source, models[leaf.header.model] = leaf.header.source, None
        title = source.manuscript or leaf.header.title
        credit = f'<p class="credit">{escape(source.credit)}</p>' if source.credit else ""
        sections += _section(leaf, leaf.shown(style), number)
    footer = f"{_KEY} Made by {SOFTWARE}. Model: {'; '.join(models)}."
    return printable(
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>\n"
        f"<body><h1>{escape(title)}</h1>{credit}\n{''.join(sections)}"
        f"<footer>{escape(footer)}</footer><script>{_SCRIPT}</script></body></html>\n"
    ).encode()


def _section(leaf: ExportPage, page: Page, number: int) -> Iterator[str]:
    names = {glyph.id: f"{number}-{at}" for at, glyph in enumerate(page.glyphs())}
    yield f'<h2>{escape(leaf.heading)}</h2>\n<div class="leaf">'
    if (photograph := leaf.photograph()) is not None:
        small = resized(photograph, min(1, LONGEST_SIDE / max(photograph.shape)))
        yield (
            f'<div class="image"><svg viewBox="0 0 {page.width} {page.height}" role="img">'
            f'<image width="{page.width}" height="{page.height}"'
            f' href="data:image/jpeg;base64,{b64encode(jpeg_bytes(small)).decode()}"/>\n'
        )
        for glyph in (glyph for line in page.lines for glyph in line.letters):
            box = glyph.box
            place = f'x="{box.left}" y="{box.top}" width="{box.width}" height="{box.height}"'
            state = ' class="unread"' if glyph.is_unread else ""
            yield f'<rect data-letter="{names[glyph.id]}" {place}{state}/>'
        yield "</svg></div>\n"
    yield '<div class="text">'
    unchecked = unchecked_asides(page)
    for heading, region in headed(page):
        yield f'<h3>{with_warning(heading, region, unchecked)}</h3><ol lang="">\n'
        for line in region.lines:
            texts = zip(line.letters, pieces(line.letters), strict=True)
            spans = "".join(
                _span(g, line, text, names[g.id], g.id in unchecked) for g, text in texts
            )
            yield f'<li dir="auto">{spans}</li>\n'
        yield "</ol>"
    for remark in (
        *apparatus(page),
        *cautions(leaf.page),
        *([UNCHECKED_KEY] if unchecked else []),
        *([f"Image: {leaf.credit}"] if any(leaf.credit) else []),
    ):
        yield f'<p class="notes">{escape(remark)}</p>'
    yield "</div></div>\n"


def _span(glyph: Glyph, line: Line, text: str, name: str, is_unchecked: bool) -> str:
    state = (
        "confirmed"
        if glyph.origin == Origin.CONFIRMED
        else ("doubtful" if glyph.is_doubtful else "")
    )
    state = "unread" if glyph.is_unread else state
    state = f"{state} unchecked".strip() if is_unchecked else state
    about = [gap_in_words(glyph, line)] if glyph.is_illegible else []
    remarks = escape("; ".join(about + remarks_on(glyph)))
    more = (f' class="{state}"' if state else "") + (f' title="{remarks}"' if remarks else "")
    space = " " if text[:1] == " " else ""
    return f'{space}<span data-letter="{name}"{more}>{escape(text.strip())}</span>'
