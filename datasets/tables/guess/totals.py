"""Totals that can be told before the ids are known: above their tasks, or one for each station."""

from collections.abc import Container

from ..content.cells import is_dash, is_time, rough_time
from ..content.table import SheetColumn, SheetTable
from ..content.words import LINKS, contains

_MOST_ROWS = 6000


def total_rows(table: SheetTable, times: list[SheetColumn], also: Container[int] = ()) -> set[int]:
    """Of the rows that look unlike tasks, and `also` some, those that add up all or a run."""
    if not times or len(table.rows) > _MOST_ROWS:
        return set()
    column = max(times[:8], key=lambda one: sum(map(bool, one.cells)))
    sizes = {row: size for row in table.rows if (size := rough_time(column[row])) > 0}
    odd = _odd_rows(table, times, list(sizes), also)
    runs = _runs(sizes, odd)
    plain = [size for run in runs for size in run]
    found = {min(sizes)} if plain and min(sizes) not in odd and _heads(plain) else set()
    plain = plain[len(found) :]
    for at, (row, least) in enumerate(odd.items()):
        stale = least == 1 and plain[2:] and sizes[row] > max(*plain, 0.7 * sum(plain))
        least = max(least, 1 if len(odd) > 1 else 2)  # one of several stations may have one task
        groups = [terms for terms in (*runs[at : at + 2], plain) if len(terms) >= least]
        if stale or any(adds_up(sizes[row], terms) for terms in groups):
            found.add(row)
    return found


def adds_up(total: float, terms: list[float], tolerance: float = 0.002) -> bool:
    """Whether a number is the sum of some, and not merely near the largest of them."""
    gap = abs(total - sum(terms))
    return gap <= tolerance * total and 2 * gap <= sum(terms) - max(terms, default=0)


def _runs(sizes: dict[int, float], breaks: Container[int]) -> list[list[float]]:
    runs: list[list[float]] = [[]]
    for row, size in sizes.items():
        if row in breaks:
            runs.append([])
        else:
            runs[-1].append(size)
    return runs


def _heads(sizes: list[float]) -> bool:
    """Whether the first is the sum of the rest, as no task is by chance. Many may be rounded."""
    first, *rest = sizes
    near = adds_up(first, rest, 0.05) if len(rest) > 5 else adds_up(first, rest)
    return near and len(rest) > 3 and len(set(rest)) > 2


def _odd_rows(
    table: SheetTable, times: list[SheetColumn], rows: list[int], also: Container[int]
) -> dict[int, int]:
    """The rows that say "total" or lack a label, and of how many times each must be the sum."""
    usual = [c for c in table.columns if c not in times and c.role not in LINKS and c.is_full]
    odd = {}
    for row in rows:
        blanks = [is_dash(column[row]) for column in usual]
        if any(contains(c, "total") for c in table.sheet.rows[row][:30] if not is_time(c)):
            odd[row] = 1
        elif any(blanks) or row in also:
            odd[row] = 2 if all(blanks) or row in also else 3
    return odd
