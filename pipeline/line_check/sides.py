"""The sides that the rows of a user's line name, and those that they leave open."""

import re
from collections.abc import Sequence

from ...datasets.model.errors import InputError, unknown
from ...datasets.model.instance import SIDES, Instance
from ...datasets.tables.content.words import says
from .line_file import GivenRow

_SUFFIXED = re.compile(r"(.*\d)[\s_/.-]*(l|r|left|right)", re.IGNORECASE)


def with_side_suffixes(rows: Sequence[GivenRow]) -> Sequence[GivenRow]:
    """Stations that are all named like `2L` and `2R` are the sides of station 2."""
    found = [match for row in rows if not row.side and (match := _SUFFIXED.fullmatch(row.station))]
    if len(found) < len(rows):
        return rows
    pairs = zip(rows, found, strict=True)
    return [row._replace(station=match[1], side=match[2]) for row, match in pairs]


def named_side(row: GivenRow) -> int | None:
    """0 for the left and 1 for the right."""
    word = row.side.strip().casefold()
    return next(
        (n for n, side in enumerate(SIDES[:2]) if word == side[0] or says(word, side)), None
    )


def split(instance: Instance, rows: Sequence[GivenRow]) -> tuple[list[GivenRow], list[GivenRow]]:
    """A station's rows by side. A task with none goes to its own, to that of a task that it must
    be together with, or else to the less busy."""
    sides, work = [_given_side(instance, row) for row in rows], [0.0, 0.0]
    together = instance.restrictions.together if instance.restrictions else ()
    steps = {row.task: step for step, row in enumerate(rows)}
    groups = [own for group in together if (own := {steps[t] for t in group if t in steps})]
    for step in sorted(range(len(rows)), key=lambda step: sides[step] is None):
        side, task = sides[step], rows[step].task
        side = work.index(min(work)) if side is None else side
        for partner in _joined(step, groups):
            sides[partner] = side if sides[partner] is None else sides[partner]
        work[side] += 0.0 if task is None else instance.times[task].min()
    left, right = ([r for r, s in zip(rows, sides, strict=True) if s == side] for side in (0, 1))
    return left, right


def _given_side(instance: Instance, row: GivenRow) -> int | None:
    """The side that the row names, or else the one that its task is bound to."""
    if (side := named_side(row)) is not None:
        return side
    if row.side.strip().casefold() not in ("", "e", "either"):
        raise InputError(f"{row.where}: {unknown('side', row.side, SIDES)}")
    own = instance.sides[row.task] if instance.sides and row.task is not None else "either"
    return None if own == "either" else SIDES.index(own)


def _joined(step: int, groups: list[set[int]]) -> set[int]:
    """All that a chain of groups joins to one row, itself included."""
    joined = {step}
    while more := [group for group in groups if group & joined and group - joined]:
        joined = joined.union(*more)
    return joined
