"""What is said of each page on standard error: at most two lines, and none if all is well."""

import json
from typing import TYPE_CHECKING, NamedTuple

import click

from uncial_app.cli.console import say

if TYPE_CHECKING:
    from uncial.document.page import Page

quiet_option = click.option(
    "--quiet", is_flag=True, help="Give only warnings, not each page's errors and unread places."
)


class Report(NamedTuple):
    remark: str | None
    account: str | None

    @classmethod
    def on(cls, page: "Page") -> "Report":
        from uncial.document.account import account_of
        from uncial.reading.remarks import ANYWAY, remark_on

        remark = remark_on(page)
        return cls(remark and remark.replace(ANYWAY, "read it with --anyway"), account_of(page))

    @classmethod
    def from_text(cls, text: str) -> "Report":
        return cls(*json.loads(text))

    def as_text(self) -> str:
        return json.dumps(self)

    def tell(self, stem: str, quiet: bool) -> None:
        for clause in filter(None, (self.remark, None if quiet else self.account)):
            say(f"{stem}: {clause}.")
