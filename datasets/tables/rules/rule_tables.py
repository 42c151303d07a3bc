"""The rules that have tables of their own: groups, the robots of stations, setups and settings."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...model.draft import WARNING, Draft, ReadOptions
from ...model.errors import InputError
from ..content.cells import flag, is_dash, parse_decimal_mark, why_unreadable
from ..content.labels import robot_in
from ..content.matrix import read_matrix
from ..content.notes import Unused
from ..content.table import SheetColumn, SheetTable, listed
from ..content.task_names import TaskNames
from ..content.words import Role, contains, meaning, says
from ..files.blocks import BlockKind, RowBlock, group_kind
from ..files.column_option import Choices
from ..rule_headers import RULES, Rule
from .rule_columns import add_groups, add_rule_columns, parse_stations, restrict
from .settings import add_settings
from .setup_table import BETWEEN_TOOLS, add_setups


def add_rule_tables(
    draft: Draft,
    blocks: list[RowBlock],
    table: SheetTable,
    names: TaskNames,
    options: ReadOptions,
    choices: Choices,
) -> None:
    """Apply the blocks of a file, and the settings around its `table` of tasks."""

    def of(*kinds: BlockKind) -> list[RowBlock]:
        return [block for block in blocks if block.kind in kinds]

    mark, stated = parse_decimal_mark(options.decimal), draft.time_unit
    draft.time_unit = stated or options.time_unit
    with _optional(BlockKind.TASK_RULES):
        for block in of(BlockKind.TASK_RULES):
            _add_task_rules(draft, block, names, set(filter(choices.denies, RULES)))
    with _optional(BlockKind.SETUPS):
        add_setups(draft, of(BlockKind.SETUPS, BlockKind.RETURN_SETUPS), names, mark)
    with _optional(BlockKind.GROUPS):
        for block in of(BlockKind.GROUPS):
            _add_groups(draft, block, names)
    with _optional(BlockKind.STATION_ROBOTS):
        for block in of(BlockKind.STATION_ROBOTS):
            _add_station_robots(draft, block, BlockKind.STATION_ROBOTS in choices.sheets)
    with _optional(BlockKind.SETTINGS):
        denied = choices.sheets.get(BlockKind.SETTINGS) == []
        add_settings(draft, of(BlockKind.SETTINGS), None if denied else table, mark)
    for block in of(BlockKind.SHARES)[bool(draft.models) :]:
        draft.notes.append(
            f"{WARNING}the shares at {block} were not applied to any product models."
        )
    if any(draft.tools or ()) and not getattr(draft.restrictions, "max_tools", None):
        changes = getattr(draft.setups, "tool_change", None) is not None
        if not (changes or any(note.startswith(BETWEEN_TOOLS) for note in draft.notes)):
            draft.notes.append(f"{WARNING}tools have no effect without Max tools or Tool change.")


@contextmanager
def _optional(kind: BlockKind) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}. To do without, give --columns {kind}=none") from None


def _columns(block: RowBlock, headed: bool) -> list[SheetColumn]:
    columns = [
        SheetColumn(block.sheet, block.rows[headed:], at, text, meaning(text), meaning(text).role)
        for at, text in enumerate(block.top if headed else [""] * block.sheet.width)
    ]
    return [column for column in columns if any(column.cells)]


def _add_task_rules(draft: Draft, block: RowBlock, names: TaskNames, denied: set[str]) -> None:
    """Read some tasks' rules as if they stood beside all tasks. Those that do come first."""
    found = _columns(block, True)
    if not found or 2 * sum(map(names.names_tasks, found[0].cells)) <= len(found[0].cells):
        draft.notes.append(Unused(f"the table at {block}"))
        return
    ids, *columns = found
    pairs = [(row, task) for row in ids.rows for task in names.in_cell(ids, row)]
    pairs += [(-1, task) for task in range(len(draft.tasks))]
    sheet = replace(
        block.sheet,
        rows=[block.sheet.rows[row] if row >= 0 else [""] * block.sheet.width for row, _ in pairs],
        true_rows=[row if row >= 0 else block.rows[0] for row, _ in pairs],
    )
    title = next((t for t in block.titles if contains(t, "fixed") or contains(t, "today")), "")
    rows = list(range(len(pairs)))
    columns = [replace(c, sheet=sheet, rows=rows) for c in columns]
    columns = [
        replace(c, header=title) if title and Rule.STATION in c.meaning.groups else c
        for c in columns
    ]
    given = (
        *(getattr(draft.restrictions, key, ()) for key in ("stations", "zones")),
        draft.tools,
        draft.sides,
    )
    denied = denied | {
        role for role, values in zip(RULES, given, strict=False) if any(values or ())
    }
    applied = add_rule_columns(
        draft, columns, dict(enumerate(task for _, task in pairs)), names, denied
    )
    if unused := [column for column in columns if column not in applied.values()]:
        draft.notes.append(Unused(f"{listed(unused, 5)} at {block}"))


def _add_groups(draft: Draft, block: RowBlock, names: TaskNames) -> None:
    """A row lists a group, or one member and its group. A cell, header or title has the rule."""
    whole = next(filter(None, map(group_kind, block.titles)), None)
    if matrix := read_matrix(block.sheet, block.rows[0], names.label):
        ticks = [[i, j] for r, c, i, j in matrix.cells() if flag(block.sheet.rows[r][c])]
        add_groups(draft, group_kind(matrix.corner) or whole or Rule.APART, ticks)
        draft.notes.append(f"Groups: {block}.")
        return
    columns = _columns(block, not any(names.names_tasks(cell) for cell in block.top))
    rule = next((c for c in columns if all(group_kind(x) for x in c.distinct - {""})), None)
    rule = rule or next(
        (c for c in columns if not _names_tasks(c, names) and any(map(group_kind, c.distinct))),
        None,
    )
    label = next((c for c in columns if c is not rule and _is_label(c, names)), None)
    members = [c for c in columns if c not in (rule, label) and _names_tasks(c, names)]
    own = [column for column in members if not group_kind(column.header)]
    if columns and not members:
        draft.notes.append(f"{WARNING}{block} was not applied, as no column names tasks.")
        return
    groups: dict[tuple[Rule, object], list[int]] = {}
    kind, name = whole, ""
    for row in columns[0].rows if columns else ():
        if rule and rule[row] and not (kind := group_kind(rule[row])):
            raise InputError(f"{rule.place(row)}: {why_unreadable(rule[row], 'together or apart')}")
        name = (label[row] or name) if label else ""
        tasks = [task for column in own for task in names.in_cell(column, row)]
        for column in members:
            if (headed := group_kind(column.header)) and (others := names.in_cell(column, row)):
                # `Task, Not with` parts the task from each other one, not those among them.
                lists = [[*tasks, other] for other in others] if tasks else [others]
                for number, group in enumerate(lists):
                    groups[headed, (row, column.index, number)] = group
        if tasks and own == members:
            if kind is None:
                raise InputError(f"{block}: add a column Rule that says together or apart")
            groups.setdefault((kind, name if name and len(tasks) == 1 else row), []).extend(tasks)
    if any(len(set(tasks)) < 2 for tasks in groups.values()):
        raise InputError(f"{block}: each group needs two or more tasks; list them as A; B")
    for role in (Rule.TOGETHER, Rule.APART):
        add_groups(draft, role, [tasks for key, tasks in groups.items() if key[0] is role])
    draft.notes.append(f"Groups: {block}.")
    if unused := [column for column in columns if column not in (rule, label, *members)]:
        draft.notes.append(Unused(f"{listed(unused, 5)} at {block}"))


def _is_label(column: SheetColumn, names: TaskNames) -> bool:
    named = says(column.header, "groups") or column.meaning.groups - {"filler"} == {"number"}
    return named and not any(re.search("[,;]", c) and names.names_tasks(c) for c in column.distinct)


def _names_tasks(column: SheetColumn, names: TaskNames) -> bool:
    if column.role is Role.TASK or group_kind(column.header):
        return True
    filled = [cell for cell in column.cells if cell]
    return 2 * sum(map(names.names_tasks, filled)) >= len(filled)


def _add_station_robots(draft: Draft, block: RowBlock, chosen: bool) -> None:
    columns = _columns(block, not any(map(parse_stations, block.top[:1])))
    if len(columns) < 2:
        return
    station = next((c for c in columns if "station" in c.meaning.groups), columns[0])
    others = [column for column in columns if column is not station]
    ticked = {
        c: robot_in(c.header, draft.robots)
        for c in others
        if all(flag(x) is not None for x in c.distinct)
    }
    lists = [c for c in others if c.meaning.groups & {"robot", "resource"}] or others[:1]
    named = [robot_in(cell, draft.robots) for column in lists for cell in column.distinct]
    if not chosen and set(ticked.values()) | set(named) <= {
        None
    }:  # as in a list of today's workers
        draft.notes.append(f"{WARNING}{block} was not applied, as it names none of the robots.")
        return
    allowed: dict[int, list[int]] = {}
    for row in station.rows:
        if not (numbers := parse_stations(station[row])):
            raise InputError(f"{station.place(row)}: {why_unreadable(station[row], 'a station')}")
        robots = [robot for c, robot in ticked.items() if robot is not None and flag(c[row])]
        for column in () if set(ticked.values()) - {None} else lists:
            robots += _robots_in(column, row, draft.robots)
        for number in numbers if robots else ():
            allowed.setdefault(number, []).extend(robots)
    restrict(draft, station_robots=list(allowed.items()))
    if chosen or any(contains(text, "fixed") for text in (*block.top, *block.titles)):
        draft.notes.append(f"Robots of stations: {block}.")
    else:
        draft.notes.append(
            f"{WARNING}stations may have only the robots listed at {block}; --columns "
            "station_robots=none leaves that out."
        )


def _robots_in(column: SheetColumn, row: int, robots: list[str]) -> list[int]:
    cell = column[row]
    if cell not in robots and (is_dash(cell) or says(cell, "anywhere")):
        return []
    for parts in ([cell], cell.split(";"), re.split(r"[,;/+&、，]| or ", cell)):
        found = [robot_in(part.strip(), robots, whole=True) for part in parts]
        if None not in found:
            return [robot for robot in found if robot is not None]
    raise InputError(
        f"{column.place(row)}: {why_unreadable(cell, f'robots among {listed(robots)}')}"
    )
