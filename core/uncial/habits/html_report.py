"""A tally as one HTML file with plots, in which a click on a number lists its places."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from html import escape

from uncial.formats.markup import printable
from uncial.formats.writers.export_page import SOFTWARE
from uncial.habits import charts, report
from uncial.habits.instances import Habit, Instance
from uncial.habits.tally import Count, Group, Grouping, Tally
from uncial.reports.content import Stacks
from uncial.reports.places import Place
from uncial.reports.plots import pictures

_STYLE = """
body { margin: 0; font: 15px/1.4 system-ui, sans-serif; color: #1f1d1a; background: white }
main, aside { padding: 0 1rem 1rem; box-sizing: border-box }
h1 { font-size: 1.3rem } h2 { font-size: 1.1rem; margin: 1.5rem 0 .3rem }
small, footer, p, thead th, .none { color: #6f6a62 } img { display: block; max-width: 100% }
table { border-collapse: collapse; width: 100% } tr { break-inside: avoid }
td, th { padding: .2rem .5rem; border-bottom: 1px solid #e4e0d8; text-align: left }
th { font-weight: normal } .depth0 th { font-weight: bold } summary { cursor: pointer }
.depth1 th { padding-left: 1.5rem } .depth2 th { padding-left: 2.7rem }
main td, main thead th + th { text-align: right } main td { font-variant-numeric: tabular-nums }
a { color: #8a4b20 } a.chosen { background: #8a4b20; color: white; padding: 0 .3rem }
aside { background: #faf8f4 } aside img { width: 420px } aside td:last-child { width: 50% }
@media screen and (min-width: 70em) {
  main { width: 44% }
  aside { position: fixed; inset: 0 0 0 44%; overflow-y: auto; border-left: 1px solid #cfcac1 }
}
"""
_SCRIPT = """
const rows = [...document.querySelectorAll("aside tbody tr")];
document.querySelector("main").addEventListener("click", event => {
  const link = event.target.closest("a[data-rows]");
  if (!link) return;
  const wanted = new Set(link.dataset.rows.split(" ").map(Number));
  rows.forEach((row, at) => row.hidden = !wanted.has(at));
  document.querySelector("a.chosen")?.classList.remove("chosen");
  link.classList.add("chosen");
  document.getElementById("places").textContent = `${link.title} (${wanted.size})`;
});
"""


def habits_html(
    tally: Tally, by: Grouping | None, manuscript: str, strips: Mapping[Place, bytes]
) -> bytes:
    """Write the `tally` of this `manuscript` as one web page, also counted `by` page, book or
    scribe. `strips` are JPEGs by place."""
    title = escape(f"Scribal habits in {manuscript}")
    notes = tally.summary, report.legend(tally), *tally.lacks, "Click a number to see its places."
    main = [f"<h1>{title}</h1>", *(f"<p>{escape(x)}</p>" for x in notes if x)]
    main += _Sections(tally, by).all()
    if remarks := report.remarks(tally):
        main += ["<h2>Remarks</h2>", *(f"<p>{escape(x)}</p>" for x in remarks)]
    rows = (_instance(x, tally, strips.get(x.place)) for x in tally.whole.instances)
    aside = f'<h2 id="places">All places</h2><table><tbody>\n{"".join(rows)}</tbody></table>'
    body = "\n".join([*main, f"<p><small>Made by {SOFTWARE}.</small></p>"])
    return printable(
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n<body><main>{body}</main>\n"
        f"<aside>{aside}</aside><script>{_SCRIPT}</script></body></html>\n"
    ).encode(errors="replace")


class _Sections:
    def __init__(self, tally: Tally, by: Grouping | None) -> None:
        self._tally, self._by = tally, by
        self._groups = tally.groups(by) if by else []
        self._positions = {id(x): at for at, x in enumerate(tally.whole.instances)}

    def all(self) -> Iterator[str]:
        whole = self._tally.whole
        counts = [whole.count(habit) for habit in self._tally.habits]
        yield self._table([self._row(x, whole, x.title, 1) for x in counts])
        for count in (x for x in counts if x.instances):
            yield f"<h2>{count.habit}</h2>"
            yield self._table([self._row(x, whole) for x in count.with_parts()])
            if count.habit == Habit.CONTRACTED:
                yield _plot(charts.names_chart(whole))
            elif count.habit != Habit.IN_FULL and count.parts[1:]:
                yield _plot(charts.kinds_chart(count, self._tally))
            if self._by:
                yield from self._by_group(count, self._by)

    def _by_group(self, count: Count, by: Grouping) -> Iterator[str]:
        rows = []
        for group in self._groups:
            own = group.count(count.habit)
            if own.words or own.instances:
                rows += [
                    self._row(x, group, "" if x.kind else group.title) for x in own.with_parts()
                ]
        yield _plot(charts.groups_chart(count, self._groups, by, self._tally))
        yield f"<details><summary>The counts by {by}</summary>{self._table(rows)}</details>"

    def _table(self, rows: Sequence[str]) -> str:
        head = "".join(f"<th>{x}</th>" for x in ("", *self._tally.standings, report.RATE))
        return f"<table><thead><tr>{head}</tr></thead><tbody>\n{''.join(rows)}</tbody></table>"

    def _row(self, count: Count, group: Group, title: str = "", depth: int = 0) -> str:
        about = f"{count.full_title}, {group.title}"
        cells = [
            self._number(f"{count.numbers[x]:,}", count.of(x), f"{about}, {x}")
            for x in self._tally.standings
        ]
        cells.append(self._number(report.rate_text(count), count.of(None), about))
        head = f"<th>{escape(title or count.title)}</th>"
        return f'<tr class="depth{depth or len(count.kind)}">{head}{"".join(cells)}</tr>\n'

    def _number(self, text: str, instances: Sequence[Instance], about: str) -> str:
        if not instances:
            return f'<td class="none">{text}</td>'
        rows = " ".join(str(self._positions[id(x)]) for x in instances)
        return f'<td><a href="#places" title="{escape(about)}" data-rows="{rows}">{text}</a></td>'


def _plot(chart: Stacks) -> str:
    if not chart.labels:
        return ""
    source = b64encode(pictures(chart)[".png"]).decode()
    return f'<p><img alt="{escape(chart.caption)}" src="data:image/png;base64,{source}"></p>'


def _instance(instance: Instance, tally: Tally, strip: bytes | None) -> str:
    about = "; ".join(filter(None, (": ".join(instance.kind), instance.standing, instance.note)))
    texts = (instance.reference, report.place_text(instance, tally)), (instance.reading, about)
    cells = [f"{escape(large)}<br><small>{escape(small)}</small>" for large, small in texts]
    if strip:
        cells.append(f'<img alt="" src="data:image/jpeg;base64,{b64encode(strip).decode()}">')
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>\n"
