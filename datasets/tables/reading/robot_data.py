"""The robots' data, such as prices: on another sheet, in a second file, or among the times."""

import re
from collections.abc import Callable

from ...model.draft import Draft, Seconds
from ...model.errors import InputError, located
from ...model.rules.rule_table import ROBOT_INPUTS, Kind, Rule
from ..content.cells import CLOCK, EITHER, SECONDS, Numbers, is_cannot, is_dash, why_unreadable
from ..content.notes import Check, Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.words import ROBOT_DATA, Role, contains, fold, split_unit

_KILOWATTS = {"w": 0.001, "watt": 0.001, "watts": 0.001, "вт": 0.001, "hp": 0.7457, "kw": 1.0}
_MONEY = re.compile(r"(?:[A-Z]{0,3}[$€£¥₩₹₽￥]|[A-Z]{3}\b|zł|Kč|kr\.?|руб\.?|[元円원]|[.,]-$)")
_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "万": 1e4}


def add_robot_data(draft: Draft, table: SheetTable, mark: str | None, origin: str = "") -> None:
    """Take each robot's values from the row that has its name."""
    columns = {role: _best_of(table, role) for role in ROBOT_DATA if table.having(role)}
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
    """Set one kind of data from one cell for each robot; `label` may state a unit."""
    rule = next(rule for rule in ROBOT_INPUTS if rule.role == role)
    blank = [column.place(row) for column, row in cells if is_dash(column[row])]
    if blank and not rule.optional:
        if len(blank) < len(cells):
            draft.notes.append(Check(f"{blank[0]} is empty, so no robot's {role} was read."))
        return
    values: list[float | Seconds | None] = []
    for column, row in cells:
        with located(column.place(row)):
            absent = rule.optional and is_cannot(column[row])
            read = _duration if rule.kind is Kind.TIME else _value
            values.append(None if absent else read(rule, label, column[row], numbers))
    if rule.kind is Kind.TIME and any(isinstance(value, float) for value in values):
        advice = f"if not, add its unit, as '{label} (h)'"
        draft.notes.append(Check(f"{label!r} was read in the unit of the tasks' times; {advice}."))
    draft.set(rule, values)


def _duration(rule: Rule, label: str, cell: str, numbers: Numbers) -> float | Seconds:
    headed = split_unit(label).unit
    if (time := numbers.time(cell, headed in ("h", "h:mm"))) is None:
        raise InputError(why_unreadable(cell, f"a time of zero or more for the {rule.heading}"))
    unit = "s" if time.unit == CLOCK else time.unit or headed
    if unit is None and re.search(r"[(\[].+[)\]]", label):
        raise InputError(f"{label!r} is in no unit of working time; give it in h, min or s")
    return Seconds(time.value * SECONDS[unit]) if unit in SECONDS else time.value


def _value(rule: Rule, label: str, cell: str, numbers: Numbers) -> float:
    role, text, factor = rule.role, cell, 1.0
    if rule.kind is Kind.SHARE:
        return numbers.share(cell)
    if role == "wage":
        if (period := re.search(r"/ ?[^\W\d]+|per \w+", label)) and contains(period[0], "period"):
            raise InputError(f"{label!r} is no wage an hour; give it so")
        text = _MONEY.sub("", re.sub(r" ?(/|per) ?h\w*$", "", cell)).strip()
    elif role == Role.POWER:
        if suffix := re.fullmatch(r"(.*\d) ?(k?w|hp|к?вт)", cell, re.IGNORECASE):
            text, label = suffix[1], suffix[2]
        words = re.findall(r"[^\W_]+", re.sub(r"(?<![a-z])k[ _]w", "kw", label.lower()))
        units = [word for word in words if word in _KILOWATTS]
        factor = _KILOWATTS[units[-1]] if units else 1.0
    elif role == Role.PRICE:
        text = _MONEY.sub("", cell).strip() if _MONEY.search(cell) else cell
        if text[-1:] in _MULTIPLES:
            text, factor = text[:-1].strip(), _MULTIPLES[text[-1]]
        elif text != cell and EITHER.fullmatch(text):
            text = text[:-4] + text[-3:]  # no currency has three decimals
    value = numbers.number(text, money=role == Role.PRICE)
    whole = rule.kind is Kind.WHOLE
    if value is None or (whole and not value.is_integer()):
        raise InputError(
            why_unreadable(cell, f"a {role}: a {'whole ' * whole}number, zero or more")
        )
    return int(value) if whole else value if factor == 1 else round(value * factor, 12)


def _best_of(table: SheetTable, role: str) -> SheetColumn:
    """`Price` rather than `Maintenance cost`."""
    columns = table.having(role)
    best = min(columns, key=lambda c: (not c.chosen, not c.is_numeric, len(c.meaning.rest)))
    rivals = [
        c for c in columns if c.is_numeric and bool(c.meaning.rest) == bool(best.meaning.rest)
    ]
    if len(rivals) > 1 and not best.chosen:
        fault = f"{listed(rivals)} could each be the robots' {role}"
        raise InputError(f"{fault}; say which with --columns {role}=COLUMN")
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
