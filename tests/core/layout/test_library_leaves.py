"""The libraries' own photographs, from which nothing was learned."""

from collections import Counter
from functools import cache

import pytest

import uncial as library
from support.diplomatic import f_measure, scored
from support.doubts import against_own_text, errors_beside_doubts
from support.shared import SHARED, errors_in, leaves_in, photograph, truth_of
from uncial.document.unread import expected_error_rate
from uncial.formats.writers.export_page import ExportPage
from uncial.reading.remarks import Topic, remarks_on
from uncial.workflows.exporting import ExportOptions, describe

pytestmark = [pytest.mark.usefixtures("shared"), pytest.mark.slow]
SINAITICUS = [f"sinaiticus-rev-{x}" for x in ("03-05", "06-06", "16-01", "19-09")]
ALEXANDRINUS = [f"alexandrinus-rev-{x}" for x in ("10-08", "21-14")]
P47 = [f"p47-rev-{x}" for x in ("09-10", "11-13", "12-06", "16-09")]


@cache
def read(path):
    (page,) = library.read(path)
    return page


def error_rate(name, page):
    errors, letters = errors_in(name, library.page_text(page))
    return errors / letters


def topics(page):
    return [remark.topic for remark in remarks_on(page)]


@pytest.mark.parametrize("name", [*SINAITICUS, *ALEXANDRINUS, *P47])
def test_every_line_is_found_and_the_errors_are_owned_to(name):
    page = read(photograph(name))
    ruled = [len(column) for column in truth_of(name)["columns"]]
    slack = 0 if name in SINAITICUS else 1 if name in ALEXANDRINUS else 2
    assert [len(column.lines) for column in page.columns] == pytest.approx(ruled, abs=slack)
    rate = error_rate(name, page)
    assert rate / 2 < expected_error_rate(page) < 2 * rate
    if rate > 0.2:
        assert topics(page) == [Topic.MANY_ERRORS]
    if name in SINAITICUS:
        assert topics(page) == []


@pytest.mark.parametrize(
    ("manuscript", "most"), [("sinaiticus", 0.022), ("alexandrinus", 0.06), ("p47", 0.08)]
)
def test_each_manuscript_reads_as_well_as_the_readme_says(manuscript, most):
    texts = ((x, library.page_text(read(photograph(x)))) for x in leaves_in(manuscript))
    errors, letters = map(sum, zip(*(errors_in(*pair) for pair in texts), strict=True))
    assert errors / letters < most


def test_words_and_marks_are_read_as_well_as_the_figures_say():
    header, counts = describe(library.load_model(), "starter", "leaves"), Counter()
    for name in leaves_in("sinaiticus"):
        leaf = ExportPage(read(photograph(name)), header, name)
        counts += scored(name, ExportOptions("igntp").render([leaf]).decode())
    assert counts["wrong words"] / counts["word", "true"] < 0.09
    least = {"word": 0.97, "overline": 0.93, "final nu": 0.91, "diaeresis": 0.87}
    least |= {"ekthesis": 0.75, "point": 0.5}
    assert not [x for x, bound in least.items() if f_measure(counts, x) < bound]


def test_what_shows_through_a_blank_column_is_not_read_but_its_title_is():
    lines = read(photograph("sinaiticus-barnabas-01")).columns[0].lines
    texts = ["".join(glyph.label for glyph in line.letters) for line in lines]
    assert 15 <= len(lines) <= 17 and any("ΙΩΑΝΝΟΥ" in text for text in texts)


def test_errors_on_faded_leaves_lie_by_the_doubts_and_are_not_called_variants():
    pages = {name: read(photograph(name)) for name in SINAITICUS}
    counts = [errors_beside_doubts(page, name) for name, page in pages.items()]
    caught, total = map(sum, zip(*counts, strict=True))
    assert caught / total > 0.84
    listed = [x for name, page in pages.items() for x in against_own_text(page, name)]
    assert sum(difference.is_confident for difference in listed) <= len(pages)


def test_dirt_above_a_column_is_not_a_line_of_it():
    page = read(photograph("alexandrinus-rev-21-14"))
    assert [len(column.lines) for column in page.columns] == [51, 51]


def test_a_neat_note_is_not_passed_over_as_print():
    page = read(photograph("sinaiticus-rev-03-05"))
    top = page.columns[3].lines[0].path[0]
    above = [x for x in page.lines if x.path[0][1] < top[1] and abs(x.path[0][0] - top[0]) < 99]
    assert len(above) >= 2


def test_the_masorah_stays_out_of_the_columns():
    page = read(photograph("hebrew-cam1753-0074a"))
    assert [len(column.lines) for column in page.columns] == [26, 26]
    assert len(page.lines) > 60


@pytest.mark.parametrize(
    "name", ["beowulf_f132r.jpg", "vercelli_f005r.jpg", "argenteus_gothic_detail.png"]
)
def test_another_script_is_not_read_as_greek(shared, name):
    page = read(shared / "manuscripts" / name)
    assert topics(page)[-1:] == [Topic.OTHER_SCRIPT]
    assert sum(map(str.isalpha, library.page_text(page))) < 20


def test_fragments_are_read_and_their_errors_are_owned_to():
    pages = {name: read(photograph(name)) for name in leaves_in("fragments")}
    for name, page in pages.items():
        assert set(topics(page)) <= {Topic.MANY_ERRORS}
        assert 0.5 < expected_error_rate(page) / error_rate(name, page) < 2
    counts = (errors_in(name, library.page_text(page)) for name, page in pages.items())
    errors, letters = map(sum, zip(*counts, strict=True))
    assert errors / letters < 0.31


def test_a_palimpsest_is_called_one_and_is_not_guessed_at():
    page = read(photograph("ephraemi-rev-01-17"))
    assert topics(page) == [Topic.PALIMPSEST]
    assert sum(map(str.isalpha, library.page_text(page))) < 20


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("14-from-the-side.jpg", []),
        ("15-negative.jpg", [Topic.NEGATIVE]),
        ("15-mirrored.jpg", [Topic.MIRRORED]),
        ("16-printed-credit.jpg", []),
    ],
)
def test_an_awkward_photograph_costs_at_most_a_point(name, said):
    page, plain = read(SHARED / "cases" / name), read(photograph("mark-08"))
    assert error_rate("mark-08", page) <= error_rate("mark-08", plain) + 0.01
    assert topics(page) == said
