"""A study's report as text, and as files: CSV, PNG, SVG and one self-contained HTML page."""

from base64 import b64encode
from collections.abc import Sequence
from html import escape
from pathlib import Path

from uncial.formats.table import csv_bytes
from uncial.outputs import write_output
from uncial.progress import Progress, silent
from uncial.reports.content import Bars, Curves, Matrix, Part, Report, Spread, Table

PAGE = "report.html"
STYLE = """
body { font-family: sans-serif; max-width: 60em; margin: 2em auto; color: #1f1d1a }
table { border-collapse: collapse }
th, td { padding: 3px 8px; text-align: left; white-space: nowrap; border-bottom: 1px solid #cfcac1 }
img { max-width: 100% }
"""


def report_text(report: Report) -> str:
    """Write the title, notes and tables of `report` as plain text."""
    blocks = [report.title, *report.notes]
    for table in (part for part in report.parts if isinstance(part, Table)):
        blocks.append(f"{table.caption}\n{columns([table.header, *table.rows])}")
    return "\n\n".join(blocks) + "\n"


def columns(rows: Sequence[Sequence[object]]) -> str:
    """Format `rows` of cells as text in columns that are aligned on the left."""
    cells = [list(map(str, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def report_files(report: Report, progress: Progress = silent) -> dict[str, bytes]:
    """Return the files of `report` by name: each part's numbers as CSV, each plot as PNG and SVG,
    and one HTML page of them all. It reports to `progress`."""
    # Matplotlib takes long to import, and tables do not need it.
    from uncial.reports.plots import pictures

    files, body = {}, [f"<h1>{escape(report.title)}</h1>"]
    body += [f"<p>{escape(note)}</p>" for note in report.notes]
    for done, part in enumerate(report.parts):
        progress(done / len(report.parts), "Drawing the plots")
        body.append(f"<h3>{escape(part.caption)}</h3>")
        if rows := _numbers(part):
            files[f"{part.name}.csv"] = csv_bytes(rows)
        if isinstance(part, Table):
            lines = [_html_row("th", part.header), *(_html_row("td", row) for row in part.rows)]
            body.append(f"<table>{''.join(lines)}</table>")
            continue
        drawn = pictures(part)
        files |= {part.name + suffix: content for suffix, content in drawn.items()}
        source = f"data:image/png;base64,{b64encode(drawn['.png']).decode()}"
        body.append(f'<p><img width="620" alt="{escape(part.caption)}" src="{source}"></p>')
    head = f'<meta charset="utf-8"><title>{escape(report.title)}</title><style>{STYLE}</style>'
    page = "\n".join([f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>', *body])
    return files | {PAGE: f"{page}\n</body></html>\n".encode()}


def write_files(files: dict[str, bytes], folder: Path) -> None:
    """Write `files`, given by name, into `folder`."""
    for name, content in files.items():
        write_output(folder / name, content)


def _html_row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>\n"


def _numbers(part: Part) -> list[list[object]]:
    """A mean and its deviation get a column each."""
    if isinstance(part, Matrix):
        counts = zip(part.labels, part.counts.tolist(), strict=True)
        return [["letter \\ read as", *part.labels], *([label, *row] for label, row in counts)]
    if isinstance(part, Curves | Bars):
        header = ["series", getattr(part, "x_label", "of"), part.y_label, "deviation"]
        return [
            header,
            *([k, x, *y] for k, points in part.series.items() for x, y in points.items()),
        ]
    if not isinstance(part, Table):
        return []
    is_spread = [
        any(isinstance(x, Spread) for x in column) for column in zip(*part.rows, strict=True)
    ]

    def widened(row: Sequence[object], filler: str) -> list[object]:
        pairs = (x if isinstance(x, Spread) else (x, filler) for x in row)
        return [y for pair, wide in zip(pairs, is_spread, strict=True) for y in pair[: 1 + wide]]

    return [widened(part.header, "deviation"), *(widened(row, "") for row in part.rows)]
