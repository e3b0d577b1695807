"""The tables of a project. docs/formats.md describes them."""

from enum import StrEnum

FORMAT_VERSION = 3
# The first format with a seal, a lineage and a working copy.
SEALED_SINCE = 2
APPLICATION_ID = int.from_bytes(b"Uncl")


class PageTable(StrEnum):
    """The scholar's data about a page, beside its letters. The rows of any of these tables are
    edited, undone and sent to another project by page, which is their first column."""

    FOLIO = "folio"
    CREDIT = "credit"
    HAND = "hand"
    BRUSH_STROKE = "brush_stroke"
    INK_COLOUR = "ink_colour"
    SURVEY_ZONE = "survey_zone"
    SURVEY_SCRIPT = "survey_script"
    CORRECTION = "correction"
    OTHER_VERSION = "other_version"
    SETTLED = "settled"


# It holds `Page.citation`, apart from the outline, since a page has a folio before it is read.
FOLIO_TABLE = "CREATE TABLE folio (page INTEGER PRIMARY KEY, citation TEXT NOT NULL)"
COMPARISON_TABLES = """
CREATE TABLE other_version (page INTEGER NOT NULL, name TEXT NOT NULL, record TEXT NOT NULL);
CREATE TABLE settled (
    page INTEGER NOT NULL, difference TEXT NOT NULL, name TEXT NOT NULL, is_taken INTEGER NOT NULL
);
"""
SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE seal (checksum INTEGER NOT NULL);
INSERT INTO seal VALUES (0);
CREATE TABLE lineage (session INTEGER PRIMARY KEY, changes INTEGER NOT NULL);
CREATE TABLE preference (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE resource (name TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE page (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL,
    image TEXT NOT NULL, last_seen TEXT NOT NULL, frame INTEGER, sha256 TEXT NOT NULL,
    letters INTEGER NOT NULL DEFAULT 0, checked INTEGER NOT NULL DEFAULT 0,
    revision INTEGER, outline TEXT, confirmed INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE line (
    page INTEGER NOT NULL, id INTEGER NOT NULL, taught REAL,
    record TEXT NOT NULL, glyphs TEXT NOT NULL,
    PRIMARY KEY (page, id)
);
CREATE INDEX line_by_taught ON line (taught) WHERE taught IS NOT NULL;
CREATE TABLE tally (
    page INTEGER NOT NULL, label TEXT NOT NULL, glyphs INTEGER NOT NULL, fixed INTEGER NOT NULL,
    PRIMARY KEY (page, label)
) WITHOUT ROWID;
CREATE TABLE history (
    id INTEGER PRIMARY KEY, title TEXT NOT NULL, undone INTEGER NOT NULL DEFAULT 0,
    edits_pages INTEGER NOT NULL, backward TEXT NOT NULL, forward TEXT NOT NULL
);
CREATE INDEX history_by_undone ON history (undone);
{FOLIO_TABLE};
CREATE TABLE credit (
    page INTEGER PRIMARY KEY, attribution TEXT NOT NULL, rights TEXT NOT NULL, address TEXT NOT NULL
);
CREATE TABLE hand (page INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE brush_stroke (
    page INTEGER NOT NULL, is_ink INTEGER NOT NULL, radius REAL NOT NULL, points TEXT NOT NULL,
    is_refitted INTEGER NOT NULL
);
CREATE TABLE ink_colour (
    page INTEGER PRIMARY KEY, lightness INTEGER NOT NULL, a INTEGER NOT NULL, b INTEGER NOT NULL
);
CREATE TABLE survey_zone (
    page INTEGER NOT NULL, kind TEXT NOT NULL,
    x0 INTEGER NOT NULL, y0 INTEGER NOT NULL, x1 INTEGER NOT NULL, y1 INTEGER NOT NULL,
    is_refitted INTEGER NOT NULL
);
CREATE TABLE survey_script (page INTEGER PRIMARY KEY, script TEXT NOT NULL);
CREATE TABLE correction (
    page INTEGER NOT NULL, line INTEGER NOT NULL, x REAL NOT NULL, y REAL NOT NULL,
    record TEXT NOT NULL
);
{COMPARISON_TABLES}
"""
