"""A page's candidates and restorations, in words and as JSON."""

from collections.abc import Iterator
from typing import Any

from uncial.alignment.identifying import FEWEST_LETTERS, LONGEST_LINE
from uncial.collation.collator import NO_TEXT, NOT_FOUND
from uncial.collation.edition import Edition
from uncial.collation.fragment_run import Study
from uncial.collation.identification import Candidate, Identification
from uncial.collation.offers import Offer, Restoration, RestoredLine, Side, Standing
from uncial.collation.report import rounded
from uncial.document.gaps import measured
from uncial.document.text import pieces

OPENING_WORDS = 8


def verdict_on(column: Identification) -> str:
    """Say whether the passage of `column` was found, in words that follow its name, such as "is
    Mark 8:11"."""
    if not any(column.fragment.seen):
        return "has no letters to go by"
    if chosen := column.chosen:
        said = f"is {chosen.reference}, as was said" if chosen.is_said else f"is {chosen.reference}"
        return f"{column.remark} ({chosen.reference})" if column.remark else said
    if column.remark:
        return column.remark
    if max(len(line.traces) for line in column.fragment.lines) > LONGEST_LINE:
        return f"has a line of over {LONGEST_LINE} letters, and so was not sought"
    if sum(map(len, column.fragment.seen)) < FEWEST_LETTERS:
        return "has too few letters to go by"
    return "is not identified for sure" if column.possible else f"is {NOT_FOUND}"


def opening_of(candidate: Candidate, edition: Edition) -> str:
    words = candidate.words
    return edition.printed(words[:OPENING_WORDS]) + (" …" if len(words) > OPENING_WORDS else "")


def parts_of(line: RestoredLine) -> Iterator[tuple[str, Offer | None]]:
    """The line's text, with each offer's letters in the place of its lacuna."""
    glyphs = measured(line.line).letters
    offers = [x for x in line.offers if x.is_shown]
    before = {x.inside[0].id if x.inside else x.after and x.after.id: x for x in offers}
    hidden = {own.id for x in offers for own in x.inside}
    for glyph, text in (*zip(glyphs, pieces(glyphs), strict=True), (None, "")):
        offer = before.get(glyph.id if glyph else None)
        if offer:
            is_apart = offer.letters[0].starts_word and offer.side in (Side.WITHIN, Side.END)
            yield (" " if is_apart and line.line.is_divided else "") + f"[{offer.text}]", offer
        if glyph and glyph.id not in hidden:
            yield text, None


def state_of(offer: Offer) -> str:
    standing = offer.standing.value if offer.standing != Standing.OFFERED else ""
    return "; ".join(filter(None, (offer.verdict, offer.doubt, standing)))


def candidates_text(study: Study, edition: Edition) -> str:
    """List the candidate passages for each column of the `study`, with their first words in the
    `edition`."""
    lines = [] if study.columns else [f"{study.name}: {NO_TEXT}"]
    for at, column in enumerate(study.columns, 1):
        lines.append(f"{study.name}: column {at} {verdict_on(column)}")
        count = sum(map(bool, column.fragment.seen))
        for rank, x in enumerate(column.candidates, 1):
            fit = f"{x.fitting_lines} of {count} lines fit, at about {x.placement.length} letters"
            lines.append(
                f"  {rank}. {x.reference:<20} {x.sureness:>8}  {fit}  {opening_of(x, edition)}"
            )
    return "\n".join(lines) + "\n"


def restoration_text(study: Study) -> str:
    """List the restored lines of each column of the `study`, with their offers numbered."""
    lines, number = [] if study.columns else [f"{study.name}: {NO_TEXT}"], 1
    for at, (column, own) in enumerate(zip(study.columns, study.restorations, strict=True), 1):
        lines.append(f"{study.name}: column {at} {verdict_on(column)}")
        if not column.chosen:
            lines += (f"  It may be {x.reference} ({x.sureness})." for x in column.possible)
            continue
        if not own[0].offers:
            lines.append("  It has no lacuna to restore.")
            continue
        lines.append(f"  {summary_of(own[0])}")
        for line in own[0].lines:
            text = "".join(text for text, _ in parts_of(line))
            size = f"{line.length} letters" if line.length else "no place in the edition"
            lines.append(f"  {line.number:>3}  {text}  ({size})")
            for offer in line.offers:
                sizes = f"takes {offer.width:.1f}, room {offer.room:.1f}: " if offer.letters else ""
                lines.append(
                    f"       #{number} {offer.side} [{offer.text}] {sizes}{state_of(offer)}"
                )
                number += 1
    return "\n".join(lines) + "\n"


def summary_of(restoration: Restoration) -> str:
    lengths = [line.length for line in restoration.lines if line.length] or [0]
    sizes = f"Lines of {min(lengths)} to {max(lengths)} letters result"
    return "; ".join((sizes, *restoration.remarks)) + "."


def candidates_record(study: Study, edition: Edition) -> dict[str, Any]:
    """Return the candidate passages of the `study` in the `edition`, as data for JSON."""
    columns = [
        _column_record(at, column)
        | {"candidates": [_candidate_record(x, edition) for x in column.candidates]}
        for at, column in enumerate(study.columns, 1)
    ]
    return {"page": study.name, "columns": columns}


def restoration_record(study: Study) -> dict[str, Any]:
    """Return the restored lines and offers of the `study`, as data for JSON."""
    numbers = {id(offer): at for at, offer in enumerate(study.offers, 1)}
    columns = [_column_record(at, column) for at, column in enumerate(study.columns, 1)]
    for restoration in study.chosen:
        lines = [
            {
                "line": line.number,
                "text": "".join(text for text, _ in parts_of(line)),
                "letters": line.length or None,
                "offers": [_offer_record(x, numbers[id(x)]) for x in line.offers],
            }
            for line in restoration.lines
        ]
        columns[restoration.column - 1] |= {"remarks": restoration.remarks, "lines": lines}
    return {"page": study.name, "columns": columns}


def _column_record(number: int, column: Identification) -> dict[str, Any]:
    return {
        "column": number,
        "found": bool(column.chosen),
        "reference": column.chosen and column.chosen.reference,
        "said": column.said or None,
        "verdict": verdict_on(column),
    }


def _candidate_record(candidate: Candidate, edition: Edition) -> dict[str, Any]:
    return {
        "reference": candidate.reference,
        "chance": rounded(candidate.chance),
        "fitting_lines": candidate.fitting_lines,
        "line_length": candidate.placement.length,
        "source": edition.source(candidate.words.start),
        "text": edition.printed(candidate.words),
    }


def _offer_record(offer: Offer, number: int) -> dict[str, Any]:
    return {
        "number": number,
        "side": offer.side,
        "letters": offer.text,
        "width": round(offer.width, 1),
        "room": round(offer.room, 1),
        "fit": offer.fit,
        "doubt": offer.doubt,
        "standing": offer.standing,
        "source": offer.source,
    }
