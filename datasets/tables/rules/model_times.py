"""Product models: their shares, and their times from a column or a row for each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.draft import ReadOptions
from ...model.errors import InputError, located
from ...model.rules.product_models import ProductModels
from ..content.cells import Numbers, is_time, parse_decimal_mark, why_unreadable
from ..content.labels import PERCENT, model_key
from ..content.notes import Check
from ..content.table import listed, references
from ..content.words import MODEL_PREFIX, Role, contains, meaning
from ..files.blocks import BlockKind, RowBlock
from ..plan import Roles


class Share(NamedTuple):
    """A row of a table of shares."""

    model: str
    weight: float
    place: str


def read_shares(blocks: list[RowBlock], options: ReadOptions) -> list[Share]:
    """The models that a table lists, down the side or across the top."""
    block = next((block for block in blocks if block.kind is BlockKind.SHARES), None)
    if block is None:
        return []
    rows = [block.sheet.rows[row] for row in block.rows]
    places = list(map(block.sheet.place, block.rows))
    if len(rows) == 2 and sum(map(_is_weight, rows[1])) > 1 > sum(map(_is_weight, rows[0])):
        rows = [list(cells) for cells in zip(*rows, strict=True) if any(cells)]
        places = [str(block)] * len(rows)
    headed = not any(map(_is_weight, rows[0]))
    name, share = _name_and_share(rows[0] if headed else [], rows[headed])
    cells = [row[share].rstrip("% ") if row[share].endswith("%") else row[share] for row in rows]
    numbers = Numbers(cells.copy, parse_decimal_mark(options.decimal), block.sheet.separator)
    return [
        Share(row[name], _weight(cell, numbers, place), place)
        for row, cell, place in list(zip(rows, cells, places, strict=True))[headed:]
        if row[name] and ((headed and cell) or not contains(row[name], "total"))
    ]


def _name_and_share(header: list[str], first: list[str]) -> tuple[int, int]:
    """Their columns, by the header, if there is one, and the first row under it."""
    meanings = list(map(meaning, header))
    filled = [at for at, cell in enumerate(first) if cell]
    name = next((at for at, one in enumerate(meanings) if one.role is Role.MODEL), filled[0])
    numeric = [at for at in filled if at != name and _is_weight(first[at])]
    worded = [at for at in numeric if header and "share" in meanings[at].groups]
    return name, worded[0] if worded else (numeric or filled)[-1]


def _is_weight(cell: str) -> bool:
    return is_time(cell.rstrip("% "))


def _weight(cell: str, numbers: Numbers, place: str) -> float:
    with located(place):
        if (weight := numbers.number(cell.rstrip("% ") if "%" in cell else cell)) is None:
            raise InputError(why_unreadable(cell, "a model's share, as a number"))
    return weight


def product_models(
    times: dict[str, NDArray[np.float64]],
    roles: Roles,
    shares: list[Share],
    share_row: int | None,
    numbers: Numbers,
    notes: list[str],
) -> ProductModels:
    """`times` has tasks x robots for each model. A model skips a task for which it has no time."""
    names, table = list(times), np.array(list(times.values()))
    weights = _listed_weights(names, shares) or _own_weights(names, roles, share_row, numbers)
    columns = roles.models.columns if roles.models else []
    marked = all(c.chosen or c.header.lower().startswith(MODEL_PREFIX) for c in columns)
    if not (marked or shares):
        other = (
            "models=none" if roles.models and roles.models.ticks else "time=" + references(columns)
        )
        equal = "" if weights else " with equal shares"
        notes.append(
            Check(
                f"{listed(map(repr, names), 5)} were read as product models{equal}. If they are "
                f'not, give --columns "{other}".',
                *columns,
            )
        )
    elif not weights and names[1:]:
        notes.append(Check("the product models have equal shares, as no table gives any."))
    needs = np.isfinite(table).any(axis=2)
    return ProductModels(tuple(names), tuple(weights or [1.0] * len(names)), table, needs)


def _listed_weights(names: list[str], shares: list[Share]) -> list[float]:
    weights: dict[str, float] = {}
    for model, weight, place in shares:
        alike = (
            [model] if model in names else [n for n in names if model_key(n) == model_key(model)]
        )
        if len(alike) == 1 and alike[0] not in weights:
            weights[alike[0]] = weight
        elif not contains(model, "total"):
            fault = "has two shares" if alike else "has a share and no times"
            raise InputError(f"{place}: model {model!r} {fault}; the models are {listed(names)}")
    if shares and (missing := [name for name in names if name not in weights]):
        raise InputError(f"{shares[-1].place}: add a row with the share of model {missing[0]!r}")
    return [weights[name] for name in names if shares]


def _own_weights(names: list[str], roles: Roles, row: int | None, numbers: Numbers) -> list[float]:
    """From a row under the times, or from headers such as `Van (40%)`."""
    weights: dict[str, float] = {}
    for column, name in zip(*roles.models[:2] if roles.models else ((), ()), strict=True):
        if row is not None and column[row]:
            weights.setdefault(name, _weight(column[row], numbers, column.place(row)))
        elif percent := PERCENT.search(column.header):
            weights.setdefault(name, float(percent[1].replace(",", ".")))
    if weights and (missing := [name for name in names if name not in weights]):
        raise InputError(f"model {missing[0]!r} has no share, while others have; give it one")
    return [weights[name] for name in names if weights]
