"""Two versions of a leaf, with differences planted at known places."""

from collections import Counter
from dataclasses import replace

from support.corrected_text import ALPHABET, page_of, proposal, spot, with_accepted
from uncial.comparison.differences import Compared
from uncial.comparison.sides import Side
from uncial.document.page import Box, Glyph, Mark, Region, new_id
from uncial.project import edits
from uncial.project.images import ImageLink
from uncial.project.inserting import insert_letters
from uncial.project.source import set_source, source_of
from uncial.project.store import Project
from uncial.reports.places import numbered_lines

TEXT = (
    "ΚΑΙ ΕΙΠΕΝ ΑΥΤΟΙϹ ΛΟΓΟϹ ΑΡΧΗ ΠΡΟϹ ΤΟΝ ΘΕΟΝ ΠΑΝΤΑ ΕΓΕΝΕΤΟ ΧΩΡΙϹ ΟΥΔΕ ΖΩΗ ΦΩϹ ΤΩΝ ΑΝΘΡΩΠΩΝ ϹΚΟΤΙΑ"
    " ΦΑΙΝΕΙ ΑΛΛΑ ΟΝΟΜΑ ΙΩΑΝΝΗϹ ΗΛΘΕΝ ΕΙϹ ΜΑΡΤΥΡΙΑΝ ΙΝΑ ΠΕΡΙ ΤΟΥ ΚΟϹΜΟΥ ΑΓΓΕΛΟϹ ΘΑΛΑϹϹΑ ΔΟΞΑ"
)
WORDS = TEXT.split()
MARKS = (
    Mark.OVERLINE, Mark.FINAL_NU, Mark.DIAERESIS, Mark.APOSTROPHE, Mark.UNCERTAIN, Mark.SUPPLIED,
    Mark.INITIAL, Mark.SPACE, Mark.ERASED,
)  # fmt: skip


def read_leaf(random, lines=64, columns=2):
    """As the model read it, with its words said."""
    rows, rest = [], ""
    for _ in range(lines):
        while len(rest) < 20:
            rest += " " + random.choice(WORDS)
        row = rest[:17].rstrip()
        rows, rest = [*rows, row], rest[len(row) :]
    size = lines // columns
    page = page_of("‖".join("|".join(rows[at : at + size]) for at in range(0, lines, size)))
    return replace(page, height=40 * size + 100)


def checked(page, lines=None):
    for line in page.lines if lines is None else lines:
        page = edits.accept_line(
            page, line, {x.id for x in line.letters if Mark.WORD_START in x.marks}
        )
    return page


def _other_label(letters, at, random):
    near = {x.label for x in letters[max(at - 2, 0) : at + 3]}
    return random.choice(sorted(set("ΒΔΖΞΦΧΨ") - near))


def _relabel(page, row, at, random):
    letters = page.main_lines[row].letters
    return edits.confirm(page, [letters[at].id], label=_other_label(letters, at, random))


def _omit(page, row, at, random):
    letters = page.main_lines[row].letters
    return edits.reject(page, [letters[at].id])


def _add(page, row, at, random, label=None):
    line = page.main_lines[row]
    label = label or _other_label(line.letters, at, random)
    return insert_letters(page, line, at, [Glyph(Box(0, 0, 1, 1), (0, 0), label)], None, None)


def _point(page, row, at, random):
    return _add(page, row, at, random, "·")


def _mark(page, row, at, random):
    letters, mark = page.main_lines[row].letters, random.choice(MARKS)
    return edits.toggle_mark(
        page, [x.id for x in letters[at : at + 1 + (mark == Mark.OVERLINE)]], mark
    )


def _word(page, row, at, random):
    glyph = page.main_lines[row].letters[at]
    return edits.set_word_start(page, [glyph.id], Mark.WORD_START not in glyph.marks)


def _correct(page, row, at, random):
    reading, size = random.choice([("ΨΞ", 0), ("Ψ", 1), ("", 1), ("ΨΞΖ", 2)])
    hand = random.choice(["ca", "S1"])
    return with_accepted(page, proposal(spot(page, row, at, at + size), reading, hand=hand))


PLANTS = (
    (_relabel, "letter"), (_omit, "letter"), (_add, "letter"), (_point, "mark"), (_mark, "mark"),
    (_mark, "mark"), (_word, "word"), (_word, "word"), (_correct, "correction"),
    (_correct, "correction"),
)  # fmt: skip


def _is_plain(letters):
    return all(
        x.label.isalpha() and x.marks <= {Mark.WORD_START, Mark.JOINED} and not x.corrections
        for x in letters
    )


def planted(own, other, random, count=50):
    """Both pages, each with some of the changes, and the (column, line, kind) of each. The two have
    the same text to begin with."""
    pages, expected = [own, other], Counter()
    places = [x[:2] for x in numbered_lines(own)]
    spots = {
        row: plain
        for row, (line, twin) in enumerate(zip(own.main_lines, other.main_lines, strict=False))
        if [x.label for x in line.letters] == [x.label for x in twin.letters]
        and (
            plain := [
                at
                for at in range(2, len(line.letters) - 3)
                if _is_plain(line.letters[at - 2 : at + 4])
            ]
        )
    }
    for number, row in enumerate(random.sample(sorted(spots), count)):
        (plant, kind), side = PLANTS[number % len(PLANTS)], random.randrange(2)
        pages[side] = plant(pages[side], row, random.choice(spots[row]), random)
        expected[*places[row], kind] += 1
    return *pages, expected


def read_apart(page, random):
    """The same text with other ids and boxes. Some lines are found in two pieces, one is joined
    to the next column's, and the columns are in another order."""

    def again(glyph):
        step = random.randint(-2, 2)
        box = Box(*(x + random.randint(-2, 2) for x in glyph.box))
        return replace(
            glyph, id=new_id(), box=box, anchor=(glyph.anchor[0] + step / 4, glyph.anchor[1] + 3)
        )

    def pieces(line):
        path, glyphs = tuple((x, y + 3) for x, y in line.path), tuple(map(again, line.glyphs))
        line = replace(line, id=new_id(), path=path, glyphs=glyphs)
        cuts = [at for at in range(2, len(glyphs) - 1) if Mark.WORD_START in glyphs[at].marks]
        if random.random() > 0.3 or not cuts:
            return [line]
        at = random.choice(cuts)
        middle = (glyphs[at - 1].anchor[0] + glyphs[at].anchor[0]) / 2, glyphs[at].anchor[1]
        return [
            replace(line, path=(path[0], middle), glyphs=glyphs[:at]),
            replace(line, path=(middle, path[-1]), glyphs=glyphs[at:], id=new_id()),
        ]

    columns = [[x for line in column.lines for x in pieces(line)] for column in page.columns]
    if len(columns) > 1 and columns[0][0].path[0][1] == columns[1][0].path[0][1]:
        level = [
            x for column in columns[:2] for x in column if x.path[0][1] == column[0].path[0][1]
        ]
        glyphs = [g for x in level for g in x.glyphs]
        if all(x.letters and x.letters[0].marks & {Mark.WORD_START, Mark.JOINED} for x in level):
            joined = replace(
                level[0], path=(level[0].path[0], level[-1].path[-1]), glyphs=(*glyphs,)
            )
            columns = [[x for x in column if x not in level] for column in columns]
            columns[0].insert(0, joined)
    regions = (Region(page.columns[0].kind, tuple(lines)) for lines in reversed(columns))
    return replace(page, regions=(*regions, *page.asides))


def compared(own, other):
    return Compared(Side(own), Side(other), ALPHABET)


def found_in(own, other):
    both = compared(own, other)
    return Counter((*both.place(x), x.kind.value) for x in both.differences)


def project_of(path, *pages, transcribers=(), images=None):
    """Each page is on an image of its own name, which need not exist."""
    with Project.create(path) as project:
        for page, image in zip(pages, images or [x.name for x in pages], strict=True):
            link = ImageLink(f"{image}.png", f"/{image}.png", None, f"hash of {image}")
            project.store_reading(project.add_page(page.name, link), page)
        set_source(project, source_of(project).changed(transcribers=transcribers))
    return path
