"""Totals that can be told before the ids are known: above their tasks, or one for each station."""

import math
from collections.abc import Container

from ..content.cells import is_dash, is_time, rough_time
from ..content.table import SheetColumn, SheetTable
from ..content.words import LINKS, contains

_MOST_ROWS = 6000


def total_rows(table: SheetTable, times: list[SheetColumn]) -> set[int]:
    """The rows that look unlike tasks, and add up all of those or the run above or below."""
    if not times or len(table.rows) > _MOST_ROWS:
        return set()
    column = max(times[:8], key=lambda one: sum(map(bool, one.cells)))
    sizes = {row: size for row in table.rows if (size := rough_time(column[row])) > 0}
    odd = _odd_rows(table, times, list(sizes))
    runs = _runs(sizes, odd)
    plain = [size for run in runs for size in run]
    found = {min(sizes)} if plain and min(sizes) not in odd and _heads(plain) else set()
    plain = plain[len(found) :]
    for at, (row, least) in enumerate(odd.items()):
        stale = least == 1 and plain[2:] and sizes[row] > max(*plain, 0.7 * sum(plain))
        least = max(least, 1 if len(odd) > 1 else 2)  # one of several stations may have one task
        sums = [sum(terms) for terms in (*runs[at : at + 2], plain) if len(terms) >= least]
        if stale or any(math.isclose(sizes[row], total, rel_tol=0.002) for total in sums):
            found.add(row)
    return found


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
    near = math.isclose(first, sum(rest), rel_tol=0.05 if len(rest) > 5 else 0.002)
    return near and len(rest) > 3 and len(set(rest)) > 2


def _odd_rows(table: SheetTable, times: list[SheetColumn], rows: list[int]) -> dict[int, int]:
    """The rows that say "total" or lack a label, and of how many times each must be the sum."""
    usual = [c for c in table.columns if c not in times and c.role not in LINKS and c.is_full]
    odd = {}
    for row in rows:
        blanks = [is_dash(column[row]) for column in usual]
        if any(contains(c, "total") for c in table.sheet.rows[row][:30] if not is_time(c)):
            odd[row] = 1
        elif any(blanks):
            odd[row] = 2 if all(blanks) else 3
    return odd
