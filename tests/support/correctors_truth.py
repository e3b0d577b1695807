"""Proposals on a leaf of Sinaiticus, beside the Codex Sinaiticus Project's list of its changes."""

import json
from collections import Counter
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from support.shared import DATA, photograph, scorer, tool
from uncial.collation.versifying import KnownVerses
from uncial.corrections.alteration import setting_of
from uncial.corrections.findings import findings_on
from uncial.corrections.groups import grouped
from uncial.corrections.proposing import propose
from uncial.corrections.recording import with_proposals
from uncial.corrections.run import is_listed
from uncial.document.corrected import CORRECTED, each_left_by
from uncial.document.text import in_full
from uncial.imaging.loader import Source, load_colour
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model_file import load_model
from uncial.workflows.reading import Task, read_task

REVELATION = KnownVerses((DATA / "editions" / "Rev.txt",))
AROUND, NAMED = 2, 5


class Judged(NamedTuple):
    """`counts` are the scorer's, with the changes that have a proposal `near`. `verdicts` has each
    proposal that is made, and whether it is exactly right. `hands` has those of a known hand."""

    counts: Counter
    verdicts: list
    hands: list


@cache
def read_and_found(name):
    model, source = load_model(), Source(photograph(name))
    page = read_task(Task(source, name), model, DEFAULT_CONTEXT)
    return page, findings_on(load_colour(source), page, model)


def proposals_on(name, with_edition):
    (page, findings), model = read_and_found(name), load_model()
    printed = REVELATION.passages(page, model.alphabet) if with_edition else ()
    return list(filter(is_listed, propose(findings, page, model, printed)))


def judged(name, page, proposals):
    truth = json.loads(photograph(name).with_suffix(".corrections.json").read_text("utf-8"))
    fold, alphabet = scorer().fold, load_model().alphabet
    proposals = [replace(x, id=at) for at, x in enumerate(proposals, 1) if x.spot]
    glyphs = [x for line in with_proposals(page, proposals).main_lines for x in line.glyphs]
    texts = [fold("".join(in_full(x, alphabet))) for x in each_left_by(CORRECTED, glyphs, alphabet)]
    starts, text = np.cumsum([0, *map(len, texts)]), "".join(texts)
    counts = tool("score_corrections").score_corrections(truth, text)[0]
    errors = np.array([x.dest_pos for x in Levenshtein.editops(fold(truth["corrected"]), text)])
    verdicts, hands, settings = [], [], [setting_of(x, page) for x in proposals]
    for proposal, setting in zip(proposals, settings, strict=True):
        own = [
            at
            for at, glyph in enumerate(glyphs)
            if any(x.id == proposal.id and x.stand != "misread" for x in glyph.corrections)
        ]
        if own:
            is_near = (errors >= starts[own[0]] - AROUND) & (errors < starts[own[-1] + 1] + AROUND)
            verdicts.append((proposal, not is_near.any()))
        near = [x for x in truth["corrections"] if _is_near(x, setting)]
        if proposal.traits and len(names := {x["hands"][0] for x in near}) == 1:
            hands.append((proposal, names.pop()))
    counts["near"] = sum(any(_is_near(x, y) for y in settings) for x in truth["corrections"])
    return Judged(counts, verdicts, hands)


def _is_near(change, setting):
    return setting.column == change["column"] and abs(setting.number - change["line"]) <= 1


def hands_told(known, random):
    """With five of each hand named, or half if it has few: what the rest are called."""
    names, named = np.array([hand for _, hand in known]), set()
    for hand in sorted(set(names.tolist())):
        own = np.flatnonzero(names == hand)
        named |= set(random.choice(own, min(NAMED, len(own) // 2), replace=False).tolist())
    members = grouped([replace(x, hand=hand * (at in named)) for at, (x, hand) in enumerate(known)])
    return Counter(
        (hand, member.group if member.is_named else "")
        for at, ((_, hand), member) in enumerate(zip(known, members, strict=True))
        if at not in named
    )
