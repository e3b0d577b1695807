"""Which differences are to be listed."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

from uncial.collation.findings import Collation, Difference


class Selection(NamedTuple):
    """A filter on the differences to list.

    Attributes:
        spelling: Whether spelling variants are kept.
        doubtful: Whether differences that may be misreadings are kept.
        singular: Whether only singular readings are kept.
        kinds: If any are given, only these kinds are kept.
        agree: Witnesses that must all agree with the manuscript. A plain siglum means a first hand.
        differ: Witnesses that must all differ from it.
    """

    spelling: bool = True
    doubtful: bool = True
    singular: bool = False
    kinds: Collection[str] = ()
    agree: Collection[str] = ()
    differ: Collection[str] = ()

    @property
    def is_narrow(self) -> bool:
        return bool(self.singular or self.kinds or self.agree or self.differ)

    def keeps(self, difference: Difference) -> bool:
        return (
            (self.spelling or not difference.spelling)
            and (self.doubtful or not difference.doubt)
            and (difference.singular or not self.singular)
            and (not self.kinds or kind_of(difference) in self.kinds)
            and all(_is_among(x, difference.agree) for x in self.agree)
            and all(_is_among(x, difference.differ) for x in self.differ)
        )

    def of(self, collation: Collation) -> Collation:
        return replace(collation, differences=tuple(filter(self.keeps, collation.differences)))


def kind_of(difference: Difference) -> str:
    """A spelling variant is no addition or omission, though it may gain or lose a letter."""
    return "" if difference.by_shape else "spelling" if difference.spelling else difference.kind


def _is_among(siglum: str, sigla: Collection[str]) -> bool:
    plain = siglum.removesuffix("*")
    return siglum in sigla or f"{siglum}*" in sigla or (plain in sigla and not plain.endswith("C"))
