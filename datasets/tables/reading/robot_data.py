"""Power, price and count of the robots: on another sheet, in a second file, or among the times."""

import re
from collections.abc import Callable

from ...model.draft import WARNING, Draft
from ...model.errors import InputError
from ..content.cells import EITHER, Numbers, is_dash, why_unreadable
from ..content.notes import Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.words import LINKS, ROBOT_DATA, Role, fold, split_unit

_KILOWATTS = {"w": 0.001, "watt": 0.001, "watts": 0.001, "вт": 0.001, "hp": 0.7457, "kw": 1.0}
_MONEY = re.compile(r"(?:[A-Z]{0,3}[$€£¥₩₹₽￥]|[A-Z]{3}\b|zł|Kč|kr\.?|руб\.?|[元円원]|[.,]-$)")
_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "万": 1e4}


def is_robot_table(table: SheetTable) -> bool:
    tasks = [
        column
        for column in table.columns
        if column.role in (*LINKS, Role.TIME)
        or (column.role is Role.TASK and ("task" in column.meaning.groups or column.chosen))
        or (column.meaning.names_a_robot and column.is_numeric)
    ]
    return bool(table.having(*ROBOT_DATA)) and not tasks


def add_robot_data(draft: Draft, table: SheetTable, mark: str | None, origin: str = "") -> None:
    """Take each robot's values from the row that has its name."""
    columns = {role: _best_of(table.having(role)) for role in ROBOT_DATA if table.having(role)}
    rows = _rows_of_robots(draft.robots, table)
    numbers = Numbers(
        lambda: (cell for column in columns.values() for cell in column.cells),
        mark,
        table.sheet.separator,
    )
    for role, column in columns.items():
        set_robot_values(draft, role, column.header, [(column, row) for row in rows], numbers)
    read = listed(f"{role} from {column}" for role, column in columns.items())
    draft.notes.append(f"Robot data: {origin}{table}, {read}.")
    others = [c for c in table.columns if c not in columns.values() and any(c.cells)]
    if unused := [c for c in others[1:] if c.role is not Role.ROBOT and c.cells != draft.robots]:
        draft.notes.append(Unused(f"{listed(unused, 5)} of the robots"))


def set_robot_values(
    draft: Draft, role: str, label: str, cells: list[tuple[SheetColumn, int]], numbers: Numbers
) -> None:
    """Set the power, price or count from one cell for each robot; `label` may state a unit."""
    blank = [(column, row) for column, row in cells if is_dash(column[row])]
    if blank:
        if len(blank) < len(cells):
            column, row = blank[0]
            draft.notes.append(
                f"{WARNING}{column.place(row)} is empty, so no robot's {role} was read."
            )
        return
    values = []
    for column, row in cells:
        try:
            values.append(_value(role, label, column[row], numbers))
        except InputError as error:
            raise InputError(f"{column.place(row)}: {error}") from None
    if role is Role.POWER:
        draft.power = values
    elif role is Role.PRICE:
        draft.price = values
    else:
        draft.counts = [int(value) for value in values]


def _value(role: str, label: str, cell: str, numbers: Numbers) -> float:
    text, factor = cell, 1.0
    if role is Role.POWER:
        if suffix := re.fullmatch(r"(.*\d) ?(k?w|hp|к?вт)", cell, re.IGNORECASE):
            text, label = suffix[1], suffix[2]
        units = [word for word in re.findall(r"[^\W_]+", label.lower()) if word in _KILOWATTS]
        factor = _KILOWATTS[units[-1]] if units else 1.0
    elif role is Role.PRICE:
        text = _MONEY.sub("", cell).strip() if _MONEY.search(cell) else cell
        if text[-1:] in _MULTIPLES:
            text, factor = text[:-1].strip(), _MULTIPLES[text[-1]]
        elif text != cell and EITHER.fullmatch(text):
            text = text[:-4] + text[-3:]  # no currency has three decimals
    value = numbers.number(text, money=role is Role.PRICE)
    if value is None or (role is Role.COUNT and not value.is_integer()):
        kind = "a whole number" if role is Role.COUNT else "a number"
        raise InputError(why_unreadable(cell, f"a {role}: {kind}, zero or more"))
    return value if factor == 1 else round(value * factor, 12)


def _best_of(columns: list[SheetColumn]) -> SheetColumn:
    """`Price` rather than `Maintenance cost`."""
    best = min(columns, key=lambda c: (not c.chosen, not c.is_numeric, len(c.meaning.rest)))
    rivals = [
        c for c in columns if c.is_numeric and bool(c.meaning.rest) == bool(best.meaning.rest)
    ]
    if len(rivals) > 1 and not best.chosen:
        raise InputError(
            f"{listed(rivals)} could each be the robots' {best.role}; say which with "
            f'--columns "{best.role}={best.reference}"'
        )
    return best


def _rows_of_robots(robots: list[str], table: SheetTable) -> list[int]:
    """Names are compared exactly, then loosely, then by number: `R1` is `Robot 1`."""
    keys: list[Callable[[str], str]] = [
        str,
        lambda name: fold(split_unit(name).bare).replace(" ", ""),
        lambda name: re.sub(r"^(r|robot\w*) ", "", fold(name)),
    ]
    missing = robots
    columns = [column for column in table.columns if column.role not in ROBOT_DATA]
    for key in keys:
        wanted = list(map(key, robots))
        for column in sorted(columns, key=lambda column: column.role is not Role.ROBOT):
            names = list(map(key, column.cells))
            absent = [robot for robot in robots if key(robot) not in names]
            missing = min(missing, absent, key=len)
            if absent or len(set(wanted)) < len(robots):
                continue
            for robot, name in zip(robots, wanted, strict=True):
                if names.count(name) > 1:
                    raise InputError(f"{table}: robot {robot!r} has two rows; keep one")
            return [table.rows[names.index(name)] for name in wanted]
    if len(robots) == len(table.rows) == 1:
        return table.rows
    raise InputError(
        f"{table}: no row is for robot {listed(map(repr, missing or robots))}; name the robots "
        "as the table of times does"
    )
