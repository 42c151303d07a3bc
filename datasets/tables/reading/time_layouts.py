"""From the times on a table's rows to those of each task, robot and product model."""

import numpy as np
from numpy.typing import NDArray

from ...model.errors import InputError
from ...model.instance import check_size
from ..content.cells import flag
from ..content.labels import respelled, without_time_words, without_units
from ..content.table import SheetColumn
from ..content.words import TIME_PREFIX, Role
from ..plan import Plan

Times = NDArray[np.float64]


def joined(plan: Plan, values: Times) -> Times:
    """The mean of the readings or the sum of the parts: of a row, or in one column of a task."""
    sums, counts = np.where(np.isfinite(values), values, 0).sum(1), np.isfinite(values).sum(1)
    if values.shape[1] == 1:
        kinds = [c.on(plan.rows.tasks) for c in (plan.roles.robot, plan.roles.model) if c]
        _, group = np.unique(np.array([plan.tasks.owners, *kinds]), axis=1, return_inverse=True)
        sums, counts = (np.bincount(group, each)[group] for each in (sums, counts))
    times = sums / np.maximum(counts, 1) if plan.roles.joined is Role.READINGS else sums
    return np.where(counts > 0, times.round(9), np.inf)[:, None]


def deviations_of_readings(plan: Plan, values: Times, robots: list[str]) -> Times:
    """Each task's sample deviation on each robot, pooled over the product models."""
    rows, roles = plan.rows.tasks, plan.roles
    names = respelled(roles.robot.on(rows)) if roles.robot else robots[:1] * len(rows)
    models = respelled(roles.model.on(rows)) if roles.model else [""] * len(rows)
    samples: dict[tuple[int, str, str], list[float]] = {}
    for key, own in zip(zip(plan.tasks.owners, names, models, strict=True), values, strict=True):
        samples.setdefault(key, []).extend(own[np.isfinite(own)].tolist())
    squares, freedom = np.zeros((2, len(plan.tasks.ids), len(robots)))
    for (task, name, _), sample in samples.items():
        if sample[1:]:
            squares[task, robots.index(name)] += len(sample) * np.var(sample)
            freedom[task, robots.index(name)] += len(sample) - 1
    return np.where(freedom > 0, np.sqrt(squares / np.maximum(freedom, 1)).round(9), np.nan)


def times_by_robot(
    plan: Plan, values: Times, some: list[int] | None = None
) -> tuple[list[str], Times]:
    """The robots, and tasks x robots. `values` are those of all rows, of which `some` count."""
    rows, owners = plan.rows.tasks, plan.tasks.owners
    if some is not None:
        rows, owners, values = [rows[at] for at in some], [owners[at] for at in some], values[some]
    if plan.roles.robot:
        return _long_times(plan.roles.robot, rows, owners, plan.tasks.ids, values[:, 0])
    times = np.full((len(plan.tasks.ids), values.shape[1]), np.inf)
    timed = np.flatnonzero(np.isfinite(values).any(axis=1))
    tasks = np.array(owners, dtype=int)[timed]
    times[tasks] = values[timed]
    for at in timed[(times[tasks] != values[timed]).any(axis=1)][:1]:
        task = plan.tasks.ids[owners[at]]
        raise InputError(f"{plan.table.sheet.place(rows[at])}: task {task!r} has two rows of times")
    return ["R1"] if plan.roles.joined else _robot_names(plan.roles.times), times


def _robot_names(columns: list[SheetColumn]) -> list[str]:
    """Each column's header, without its unit and without words such as `time on`."""
    names: list[str] = []
    for column, (name, *_) in zip(columns, without_units(c.header for c in columns), strict=True):
        if name.lower().startswith(TIME_PREFIX):
            name = name[len(TIME_PREFIX) :]
        elif len(columns) == 1 and column.meaning.role in (Role.TIME, Role.STATISTIC):
            name = ""
        elif "time" in column.meaning.groups:
            name = without_time_words(name)
        names.append(name or f"R{len(names) + 1}")
    return names


def times_by_model(plan: Plan, values: Times) -> tuple[list[str], dict[str, Times]]:
    """The robots, and tasks x robots for each model, which has some of the rows or columns."""
    found: dict[str, tuple[list[str], Times]] = {}
    if (models := plan.roles.models) and not models.ticks:
        for name in dict.fromkeys(models.models):
            own = [at for at, model in enumerate(models.models) if model == name]
            robots, times = times_by_robot(plan, values[:, own])
            headed = [models.robots[at] if models.robots else "R1" for at in own]
            found[name] = (robots if plan.roles.robot else headed, times)
    else:
        found = {
            m: times_by_robot(plan, values, own) for m, own in _rows_of_models(plan, values).items()
        }
    robots = list(dict.fromkeys(robot for names, _ in found.values() for robot in names))
    check_size(len(plan.tasks.ids), len(robots), models=len(found))
    by_model = {name: np.full((len(plan.tasks.ids), len(robots)), np.inf) for name in found}
    for name, (names, times) in found.items():
        if len(set(names)) < len(names):
            raise InputError(
                f"{plan.table}: model {name!r} has two columns for one robot; keep one"
            )
        by_model[name][:, list(map(robots.index, names))] = times
    return robots, by_model


def _rows_of_models(plan: Plan, values: Times) -> dict[str, list[int]]:
    """The positions of the rows that name each model, or that are ticked for it."""
    roles, rows = plan.roles, plan.rows.tasks
    if roles.models:
        return {
            name: [at for at, row in enumerate(rows) if flag(column[row])]
            for column, name in zip(roles.models.columns, roles.models.models, strict=True)
        }
    own: dict[str, list[int]] = {}
    for at, name in enumerate(respelled(roles.model.on(rows)) if roles.model else ()):
        if name:
            own.setdefault(name, []).append(at)
        elif roles.model and np.isfinite(values[at]).any():
            raise InputError(f"{roles.model.place(rows[at])}: the row has a time and no model")
    return own


def _long_times(
    column: SheetColumn, rows: list[int], owners: list[int], tasks: list[str], values: Times
) -> tuple[list[str], Times]:
    names = respelled(column.on(rows))
    position = {name: at for at, name in enumerate(filter(None, dict.fromkeys(names)))}
    check_size(len(tasks), len(position))
    robots = np.array([position.get(name, -1) for name in names])
    times = np.full((len(tasks), len(position) + 1), np.inf)  # rows with no robot fill the last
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
    return list(position), times[:, :-1]
