"""The pages of the manual, for tests that hold them against the product."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page, keep_inline_code=False):
    """The page's text without its code, in which brackets and hashes are not markup."""
    text = re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    return text if keep_inline_code else re.sub(r"`[^`\n]*`", "", text)
