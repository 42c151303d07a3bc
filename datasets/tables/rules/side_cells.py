"""The sides of a two-sided line in cells, as words or initials."""

import re

from ...model.instance import SIDES
from ..content.words import contains, fold, meaning, says
from .station_cells import is_blank

# The initials of left, right and either. E is left in Portuguese, so the others come first.
_INITIALS = ("l r eab", "i d ac", "e d a", "i d eac", "g d ei", "s d e", "l p od", "л п ол")
_BOTH = re.compile(r"b|[lr] ?[+&] ?[lr]", re.IGNORECASE)


def sides_in(cells: set[str]) -> dict[str, str]:
    """The side that each cell means, with initials in the language that explains the most."""
    sides = {}
    for cell in cells:
        word = _without_side(cell)
        if is_blank(word) or is_blank(cell) or fold(cell) in ("l r", "lr", "r l"):
            sides[cell] = "either"
        elif side := next((side for side in SIDES[:2] if says(word, side)), None):
            sides[cell] = side
    languages = [
        {initial: side for side, some in zip(SIDES, one.split(), strict=True) for initial in some}
        for one in _INITIALS
    ]
    initials = max(languages, key=lambda one: sum(cell.casefold() in one for cell in cells))
    return sides | {
        cell: initials[cell.casefold()] for cell in cells if cell.casefold() in initials
    }


def may_mean_both_at_once(cell: str, header: str) -> bool:
    """`Both` may mean either side too. It does where the header offers it, as `L/R/Both`."""
    offered = contains(header, "both") or "b" in fold(header).split()
    both = _BOTH.fullmatch(cell) or says(cell, "both") or says(_without_side(cell), "both")
    return bool(both) and not offered


def _without_side(cell: str) -> str:
    return " ".join(w for w in fold(cell).split() if "side" not in meaning(w).groups) or cell
