from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pypdfium2
import pytest
from reportlab.lib.units import mm

from uncial.document.alphabet import load_alphabet
from uncial.document.geometry import mapped
from uncial.document.page import (
    Box,
    Correction,
    Glyph,
    Line,
    Mark,
    Origin,
    Page,
    Region,
    RegionKind,
)
from uncial.hands.plate import run
from uncial.hands.plate.content import PlatePage
from uncial.hands.plate.pdf import plates_pdf
from uncial.hands.plate.report import measures_csv, plate_data
from uncial.hands.plate.run import PlateMaker, PlatePages
from uncial.hands.plate.sheets import BORDER, HEIGHT, WIDTH, Image, Rule, Words, sheets_of, width_of

GREEK = load_alphabet()
PITCH, ADVANCE, PEN, LINES = 80, 60, 6, 12
PARCHMENT, BROWN = (225, 215, 190), (130, 95, 50)
RING = [(17 * np.cos(x), 17 * np.sin(x)) for x in np.linspace(0, 2 * np.pi, 40)]
# The middles of the strokes, round a letter's anchor.
STROKES = {
    "Ο": [RING],
    "Ν": [[(-17, 17), (-17, -17), (17, 17), (17, -17)]],
    "Τ": [[(-22, -17), (22, -17)], [(0, -17), (0, 17)]],
    "Φ": [RING, [(0, -44), (0, 44)]],
    "Ε": [RING[5:-5], [(-17, 0), (12, 0)]],
    "square Ε": [[(13, -17), (-13, -17), (-13, 17), (13, 17)], [(-13, 0), (2, 0)]],
}


def draw(colour, at, form, ink=BROWN, size=1.0):
    strokes = [np.rint(16 * (size * np.array(x) + at)).astype(np.int32) for x in STROKES[form]]
    cv2.polylines(colour, strokes, False, ink, PEN - 1, cv2.LINE_AA, 4)


@cache
def written(square=False, small=False):
    """A page of known sizes. Every box is an ordinary letter's, so it cuts the stem of a Φ."""
    colour, lines = np.full((1200, 900, 3), PARCHMENT, np.uint8), []
    for row in range(LINES):
        y, glyphs = 150 + row * PITCH, []
        for at, label in enumerate("ΟΝΤΕΦΟΝΤΕΝΟ" if row % 2 else "ΝΦΕΤΟΝΟΕΤΝΟ"):
            x, size = 150 + at * ADVANCE, 0.55 if small and at == 10 and row % 4 == 0 else 1
            size = 1.5 if small and (at, row) == (0, 6) else size
            is_square = square and label == "Ε" and row % 3 == 0
            draw(colour, (x, y), "square Ε" if is_square else label, size=size)
            half = round(size * (22 if label == "Τ" else 17)) + 5
            box = Box(x - half, y - round(17 * size) - 5, x + half, y + round(17 * size) + 5)
            glyphs.append(Glyph(box, (x, y), label))
        lines.append(Line(((110, y), (790, y)), PITCH, tuple(glyphs)))
    region = Region(RegionKind.COLUMN, tuple(lines))
    return Page("leaf", 900, 1200, (region,), pitch=PITCH, citation="3v"), colour


def plate_of(*pairs, maker=None, title="Hand A"):
    known = PlatePages(
        lambda at: PlatePage(at, pairs[at][0], lambda: pairs[at][1]),
        {at for at, (page, _) in enumerate(pairs) if page.pixels_per_mm},
        (),
    )
    return (maker or PlateMaker()).plate(title, range(len(pairs)), known, GREEK)


@cache
def plain(scale=None):
    page, colour = written()
    return plate_of((replace(page, pixels_per_mm=scale), colour))


def letter(plate, label):
    return next(x for x in plate.letters if x.label == label)


def changed(page, ids, **fields):
    return page.with_lines(
        lambda x: replace(
            x, glyphs=tuple(replace(g, **fields) if g.id in ids else g for g in x.glyphs)
        )
    )


@pytest.mark.parametrize("degrees", [0, 6])
def test_measures_are_those_of_the_ink_in_millimetres_however_the_page_lies(degrees):
    page, colour = written()
    turn = cv2.getRotationMatrix2D((450, 600), degrees, 1)
    page = mapped(page, lambda point: tuple((turn @ (*point, 1)).tolist()), (900, 1200))
    colour = cv2.warpAffine(colour, turn, (900, 1200), borderValue=PARCHMENT)
    plate = plate_of((replace(page, pixels_per_mm=10), colour))
    assert (plate.unit, plate.pitch.median) == ("mm", pytest.approx(8, abs=0.02))
    assert plate.column_width.median == pytest.approx(64.1, abs=0.5)
    for label, size in {"Ο": (4.1, 4.1), "Τ": (5.1, 4.1), "Φ": (4.1, 9.5)}.items():
        own = letter(plate, label)
        assert (own.width.median, own.height.median) == pytest.approx(size, abs=0.15)


def test_specimens_are_in_colour_and_whole_and_so_are_the_means():
    for own in plain().letters:
        assert len(own.specimens) == 3 and own.mean.height > own.height.median
        for picture in own.mean, *(x.picture for x in own.specimens):
            is_ink = np.atleast_3d(picture.pixels)[..., 0] < 160
            assert not is_ink[[0, -1]].any() and not is_ink[:, [0, -1]].any()
        pixels = own.specimens[0].picture.pixels.reshape(-1, 3)
        assert np.quantile(pixels, 0.05, axis=0) == pytest.approx(BROWN, abs=6)
    page = written()[0]
    for own in plain().letters:
        for place in (x.place for x in own.specimens):
            line = page.columns[place.column - 1].lines[place.line - 1]
            assert [x.label for x in line.glyphs if x.id in place.glyphs] == [own.label]


def test_no_millimetres_are_made_up():
    page, colour = written()
    assert (plain().unit, plain().pitch.median) == ("line pitches", pytest.approx(1))
    words = [x.text for sheet in sheets_of([plain()]) for x in sheet if isinstance(x, Words)]
    assert not any("mm" in x for x in words) and any("no scale is set" in x for x in words)
    assert b"mm" not in measures_csv([plain()])
    mixed = plate_of((page, colour), (replace(page, pixels_per_mm=10, citation="4r"), colour))
    assert (mixed.unit, mixed.pages) == ("mm", {1: "4r"})
    assert mixed.remarks == ["Left out for want of a scale: 1 page."]


def test_the_scale_bar_is_true_of_both_hands():
    (sheet,) = sheets_of([plain(10), plain(20)])
    bars = [x for x in sheet if isinstance(x, Rule) and x.height == 1]
    labels = [x.text for x in sheet if isinstance(x, Words) and "on A4" in x.text]
    assert labels[0] == labels[1]
    length, _, _, times, *_ = labels[0].split()
    zoom = (bars[0].width - 0.4) / float(length)
    assert zoom == pytest.approx(float(times) * mm)
    for plate in plain(10), plain(20):
        picture = letter(plate, "Φ").specimens[0].picture
        (drawn,) = (x for x in sheet if isinstance(x, Image) and x.pixels is picture.pixels)
        assert drawn.height == pytest.approx(zoom * picture.height)


def test_a_letter_that_is_misread_altered_or_anothers_is_never_shown():
    page, colour = written()
    colour = colour.copy()
    rings, nus = ([x for x in page.glyphs() if x.label == k and x.anchor[0] < 600] for k in "ΟΝ")
    faults = [
        {"confidence": 0.9},
        {"hand": "ca"},
        {"corrections": (Correction("ca", "Ω"),)},
        {"marks": frozenset({Mark.DELETED})},
        {"marks": frozenset({Mark.UNCERTAIN})},
        {"origin": Origin.ALIGNED, "confidence": 0.4},
        {"origin": Origin.UNPLACED},
    ]
    for glyph, fault in zip(rings, faults, strict=False):
        page = changed(page, {glyph.id}, **fault)
    retraced, *rest, sound = rings[len(faults) :]
    dotted = rest.pop([x.anchor[0] for x in rest].index(510))
    draw(colour, retraced.anchor, "Ο", ink=(30, 30, 30))
    cv2.circle(colour, (dotted.anchor[0], dotted.anchor[1] - 34), 6, BROWN, -1)
    # So that there is room for the faulty ones, and even being checked does not let them in.
    page = changed(page, {retraced.id, dotted.id}, origin=Origin.CONFIRMED)
    page = changed(page, {x.id for x in rest}, marks=frozenset({Mark.OVERLINE}))
    page = changed(page, {nus[-1].id}, label="Ο")
    shown = letter(plate_of((page, colour)), "Ο").specimens
    assert [x.place.glyphs for x in shown] == [(sound.id,)]


def test_a_scarce_letter_that_is_in_pieces_waits_to_be_checked():
    page, colour = written()
    colour, glyph = colour.copy(), page.main_lines[0].glyphs[6]
    colour[glyph.box.top : glyph.box.bottom, glyph.anchor[0] - 4 : glyph.anchor[0] + 4] = PARCHMENT
    page = changed(page, {glyph.id}, label="Θ")
    assert plate_of((page, colour)).lacking == ["Θ"]
    assert not plate_of((changed(page, {glyph.id}, origin=Origin.CONFIRMED), colour)).lacking


def test_a_letter_that_the_frame_cuts_is_lacking_and_its_column_has_no_width():
    page, colour = written()
    last = {line.glyphs[-1].id for line in page.main_lines}
    page = replace(changed(page, last, label="Ϲ", origin=Origin.CONFIRMED), width=760)
    plate = plate_of((page, colour[:, :760].copy()))
    assert (plate.lacking, plate.column_width) == (["Ϲ"], None)


def test_checked_specimens_come_first_and_the_others_are_marked():
    page, colour = written()
    chosen = page.main_lines[7].glyphs[1]
    plate = plate_of((changed(page, {chosen.id}, origin=Origin.CONFIRMED), colour))
    shown = letter(plate, "Ν").specimens
    assert [x.is_checked for x in shown] == [True, False, False]
    words = [x.text for x in sheets_of([plate])[0] if isinstance(x, Words) and x.text[:3] == "3v "]
    assert [x for x in words if not x.endswith("°")] == ["3v i 8"]
    assert plate_data(plate)["letters"][1]["specimens"][0]["checked"] is True


def test_variant_forms_are_shown_only_where_there_are_some():
    assert not [x for own in plain().letters for x in own.specimens if x.form]
    plate = plate_of(written(square=True, small=True))
    variants = {(own.label, x.form): x for own in plate.letters for x in own.specimens if x.form}
    assert set(variants) == {("Ε", "2nd form"), ("Ο", "line end"), ("Ν", "initial")}
    assert variants["Ε", "2nd form"].place.line % 3 == 1
    assert all(x.place.line % 3 != 1 for x in letter(plate, "Ε").specimens if not x.form)
    assert letter(plate, "Ο").height.low > 0.48


def test_a_script_that_runs_leftwards_is_not_mirrored():
    page, colour = written()
    epsilon = letter(plate_of((page.running(right_to_left=True), colour)), "Ε")
    for picture in epsilon.mean, epsilon.specimens[0].picture:
        left, right = np.array_split(picture.pixels, 2, axis=1)
        assert left.mean() < right.mean()


def test_a_page_is_cut_again_only_when_its_letters_change(monkeypatch):
    (page, colour), maker = written(), PlateMaker()
    first = letter(plate_of((page, colour), maker=maker), "Τ").specimens[0].place
    with monkeypatch.context() as patch:
        patch.setattr(run, "page_letters", None)
        assert plate_of((replace(page, pixels_per_mm=10), colour), maker=maker).unit == "mm"
    page = changed(page, first.glyphs, marks=frozenset({Mark.UNCERTAIN}))
    assert first not in [
        x.place for x in letter(plate_of((page, colour), maker=maker), "Τ").specimens
    ]


def test_a_large_alphabet_long_names_and_an_empty_plate_stay_on_the_paper(
    shared,
    install_fonts,
):
    install_fonts(shared / "fonts" / "NotoSansCoptic-Regular.ttf")
    letters = [plain().letters[at % 5]._replace(label=chr(0x2C80 + at)) for at in range(70)]
    long = replace(plain(), title="<b>Ⲁ\n" * 90, letters=letters, pages={0: "x" * 900})
    empty = plate_of(
        (changed(written()[0], {x.id for x in written()[0].glyphs()}, confidence=0.5), written()[1])
    )
    for plates in [long], [long, plain(10)], [empty], [empty, plain()]:
        sheets = sheets_of(plates)
        means = [x for sheet in sheets for x in sheet if isinstance(x, Image) and not x.place]
        assert len(means) == sum(len(x.letters) for x in plates)
        for item in (item for sheet in sheets for item in sheet):
            is_words = isinstance(item, Words)
            right = item.x + (width_of(item.text, item.size) if is_words else item.width)
            assert right < WIDTH - BORDER / 2 and item.y < HEIGHT - BORDER
    pdf = pypdfium2.PdfDocument(plates_pdf([[replace(long, letters=letters[:2])], [empty]]))
    assert "<b>Ⲁ" in pdf[0].get_textpage().get_text_range()
    assert "no whole and sure specimen" in pdf[1].get_textpage().get_text_range().lower()
