"""CSV that a spreadsheet opens as it is meant."""

import csv
import io
from collections.abc import Iterable, Sequence


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that looks like a formula stays text."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [f"'{x}" if isinstance(x, str) and x.startswith(tuple("=+-@\t\r")) else x for x in row]
        for row in rows
    )
    return buffer.getvalue().encode("utf-8-sig")
