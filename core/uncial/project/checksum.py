"""The sum of the hashes of all a project's rows.

A copy that was taken during a write can be a sound database, and yet hold half of an edit. Its rows
then do not add up to the sum in its seal."""

import hashlib
import sqlite3

from uncial.progress import tick

MODULUS = 1 << 63


def row_hash(*values: object) -> int:
    """Hash a table's name and a row's `values`. This is part of the project format."""
    found = hashlib.blake2b(digest_size=8)
    for value in values:
        text = f"{value:.17g}" if isinstance(value, float) else value
        found.update(text if isinstance(text, bytes) else str(text).encode())
        found.update(b"\0")
    return int.from_bytes(found.digest()) % MODULUS


def sealed(db: sqlite3.Connection) -> int:
    """Return the checksum that is recorded in a project's database, `db`."""
    (checksum,) = db.execute("SELECT checksum FROM seal").fetchall()
    return int(checksum[0])


def summed(db: sqlite3.Connection) -> int:
    """Work out the checksum of `db` from all its rows."""
    total = 0
    for table in _tables(db):
        rows = db.execute(f'SELECT * FROM "{table}"')
        while some := rows.fetchmany(500):
            tick()
            total += sum(row_hash(table, *row) for row in some)
    return total % MODULUS


def seal(db: sqlite3.Connection) -> None:
    """Record the checksum in a `db` that was built without a `RunningSum`."""
    db.execute("UPDATE seal SET checksum = ?", (summed(db),))


class RunningSum:
    """Follows a connection's changes, at the cost of the changed rows alone. Its triggers belong to
    the connection, and are not in the file."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.total = 0
        db.create_function("count_row", -1, self._count)
        # Otherwise a row that is replaced would go unnoticed.
        db.execute("PRAGMA recursive_triggers = ON")
        for table in _tables(db):
            columns = [row[1] for row in db.execute(f'PRAGMA table_info("{table}")')]
            gone, come = (
                f"SELECT count_row({sign}, '{table}', {', '.join(f'{row}.{x}' for x in columns)});"
                for sign, row in ((-1, "OLD"), (1, "NEW"))
            )
            for event, body in ("INSERT", come), ("DELETE", gone), ("UPDATE", gone + come):
                trigger = f"{table}_{event} AFTER {event} ON main.{table}"
                db.execute(f"CREATE TEMP TRIGGER {trigger} BEGIN {body} END")

    def _count(self, sign: int, *values: object) -> None:
        self.total = (self.total + sign * row_hash(*values)) % MODULUS


def _tables(db: sqlite3.Connection) -> list[str]:
    names = db.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    return [name for (name,) in names if name != "seal" and not name.startswith("sqlite_")]
