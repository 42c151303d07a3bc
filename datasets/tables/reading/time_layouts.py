"""From the times on a table's rows to those of each task, robot and product model."""

import unicodedata

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError
from ...model.instance import check_size
from ..content.cells import flag
from ..content.table import SheetColumn, SheetTable
from ..content.words import Role
from ..guess.time_columns import robot_names
from ..plan import Roles

Times = NDArray[np.float64]


def times_by_robot(
    table: SheetTable,
    roles: Roles,
    columns: list[SheetColumn],
    rows: list[int],
    owners: list[int],
    tasks: list[str],
    values: Times,
) -> tuple[list[str], Times]:
    """The robots, and tasks x robots. `values` are the `columns` on the `rows` of `owners`."""
    if roles.robot:
        return _long_times(roles.robot, rows, owners, tasks, values[:, 0])
    return robot_names(columns), _wide_times(table, rows, owners, tasks, values)


def times_by_model(
    table: SheetTable,
    roles: Roles,
    rows: list[int],
    owners: list[int],
    tasks: list[str],
    values: Times,
) -> tuple[list[str], dict[str, Times]]:
    """The robots, and tasks x robots for each model, which has some of the rows or columns."""
    found: dict[str, tuple[list[str], Times]] = {}
    models = roles.models
    if models and not models.ticks:
        for name in dict.fromkeys(models.models):
            own = [at for at, model in enumerate(models.models) if model == name]
            robots, times = times_by_robot(table, roles, [], rows, owners, tasks, values[:, own])
            found[name] = (
                robots or [models.robots[at] if models.robots else "R1" for at in own],
                times,
            )
    else:
        for name, own in _rows_of_models(roles, rows, values).items():
            some = [rows[at] for at in own], [owners[at] for at in own]
            found[name] = times_by_robot(table, roles, roles.times, *some, tasks, values[own])
    robots = list(dict.fromkeys(robot for names, _ in found.values() for robot in names))
    check_size(len(tasks), len(robots), models=len(found))
    by_model = {name: np.full((len(tasks), len(robots)), np.inf) for name in found}
    for name, (names, times) in found.items():
        if len(set(names)) < len(names):
            raise InputError(f"{table}: model {name!r} has two columns for one robot; keep one")
        by_model[name][:, list(map(robots.index, names))] = times
    return robots, by_model


def _rows_of_models(roles: Roles, rows: list[int], values: Times) -> dict[str, list[int]]:
    """The positions among `rows` of those that name each model, or that are ticked for it."""
    if roles.models:
        return {
            name: [at for at, row in enumerate(rows) if flag(column[row])]
            for column, name in zip(roles.models.columns, roles.models.models, strict=True)
        }
    own: dict[str, list[int]] = {}
    spelled: dict[str, str] = {}
    for at, row in enumerate(rows):
        if roles.model and (name := roles.model[row]):
            own.setdefault(spelled.setdefault(_key(name), name), []).append(at)
        elif roles.model and np.isfinite(values[at]).any():
            raise InputError(f"{roles.model.place(row)}: the row has a time and no model")
    return own


def _key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def repeated(table: SheetTable, first: int, row: int, task: str) -> InputError:
    """The question about a task that has two rows."""
    return table.ask(
        f"task {task!r} is on {table.sheet.row_name(first)} and again on "
        f"{table.sheet.row_name(row)}. Give each task its own id, unless there is a row for each "
        "task and robot",
        robot=[c for c in table.having(Role.UNKNOWN, Role.IGNORE) if c.header][:1] or "COLUMN",
    )


def _wide_times(
    table: SheetTable,
    rows: list[int],
    owners: list[int],
    tasks: list[str],
    values: Times,
) -> Times:
    """A task may take several rows, one for each predecessor, if they agree on its times."""
    first: dict[int, int] = {}
    for position, task in enumerate(owners):
        earlier = first.setdefault(task, position)
        if earlier != position and not np.isinf(values[position]).all():
            links = table.having(Role.PREDECESSORS, Role.SUCCESSORS)
            alike = all(column[rows[earlier]] == column[rows[position]] for column in links)
            if alike or (values[position] != values[earlier]).any():
                raise repeated(table, rows[earlier], rows[position], tasks[task])
    times = np.full((len(tasks), values.shape[1]), np.inf)
    times[list(first)] = values[list(first.values())]
    return times


def _long_times(
    column: SheetColumn,
    rows: list[int],
    owners: list[int],
    tasks: list[str],
    values: Times,
) -> tuple[list[str], Times]:
    names = column.on(rows)
    spelled: dict[str, str] = {}
    for name in filter(None, dict.fromkeys(names)):
        spelled.setdefault(_key(name), name)
    check_size(len(tasks), len(spelled))
    position = {key: robot for robot, key in enumerate(spelled)}
    robot_of = {name: position.get(_key(name), -1) for name in set(names)}
    robots = np.array([robot_of[name] for name in names])
    times = np.full((len(tasks), len(spelled) + 1), np.inf)  # rows with no robot fill the last
    times[owners, robots] = values
    for at in np.flatnonzero((robots < 0) & np.isfinite(values))[:1]:
        raise InputError(
            f"{column.place(rows[at])}: task {tasks[owners[at]]!r} has a time and no robot"
        )
    for at in np.flatnonzero(times[owners, robots] != values)[:1]:
        raise InputError(
            f"{column.place(rows[at])}: task {tasks[owners[at]]!r} has another time for "
            f"{names[at]!r} on another row; keep one"
        )
    return list(spelled.values()), times[:, :-1]
