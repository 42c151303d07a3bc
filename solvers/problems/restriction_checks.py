"""The checker's part for restrictions. Each fault starts with the key of its rule."""

from collections.abc import Iterable, Iterator, Sequence

from ...datasets.model.instance import Instance
from ...datasets.model.rules.restrictions import Restrictions
from ...datasets.model.schedule import Worker
from .measures import amount_of, exceeds


def allowed_robots(instance: Instance, station: int) -> Sequence[int]:
    """The robot types that a station, numbered from 1, may have."""
    listed = dict(instance.restrictions.station_robots) if instance.restrictions else {}
    return listed.get(station, range(len(instance.robots)))


def broken_restrictions(instance: Instance, workers: Sequence[Worker]) -> Iterator[str]:
    """Each restriction on tasks that the line breaks."""
    if rules := instance.restrictions:
        yield from _place_faults(instance, rules, workers)
        yield from _worker_faults(instance, rules, workers)


def _place_faults(
    instance: Instance, rules: Restrictions, workers: Sequence[Worker]
) -> Iterator[str]:
    """These rules cover a whole station: both legs, and all its workers."""
    station_of = {task: worker.station for worker in workers for task in worker.tasks}
    for task, allowed in enumerate(rules.stations):
        if allowed and station_of.get(task, allowed[0]) not in allowed:
            yield (
                f"stations: task {_named(instance, [task])} is at station {station_of[task]}, "
                f"and is fixed at {' or '.join(map(str, allowed))}"
            )
    zoned = [task for task, zone in enumerate(rules.zones) if zone]
    for station, tasks in _by_station(zoned, station_of):
        if len(zones := {rules.zones[task]: instance.tasks[task] for task in tasks}) > 1:
            mixed = ", ".join(f"{zone!r} (task {name!r})" for zone, name in zones.items())
            yield f"zone: station {station} mixes the zones {mixed}"
    for group in rules.apart:
        for station, tasks in _by_station(group, station_of):
            if len(tasks) > 1:
                names = _named(instance, tasks)
                yield f"apart: tasks {names} must be apart, and share station {station}"


def _worker_faults(
    instance: Instance, rules: Restrictions, workers: Sequence[Worker]
) -> Iterator[str]:
    """These rules hold for each worker on its own."""
    for worker in workers:
        if rules.max_tools and instance.tools:
            tools = sorted({instance.tools[task] for task in worker.tasks} - {""})
            if len(tools) > rules.max_tools:
                yield (
                    f"max_tools: {worker.name} needs {len(tools)} tools "
                    f"({', '.join(tools)}), and may have {rules.max_tools}"
                )
        for name, most in rules.limits:
            if exceeds(amount := amount_of(instance, name, worker), most):
                yield (
                    f"limits: {worker.name} has {amount:.10g} of {name!r}, and may have {most:.10g}"
                )
    worker_of = {task: index for index, worker in enumerate(workers) for task in worker.tasks}
    for group in rules.together:
        doers = [workers[one] for one in sorted({worker_of[t] for t in group if t in worker_of})]
        if len(doers) > 1:
            shared = "workstation" if doers[0].side else "station"
            at = ", ".join(one.name if one.side else str(one.station) for one in doers)
            names = _named(instance, group)
            yield f"together: tasks {names} must share a {shared}, and are at {at}"


def _by_station(tasks: Iterable[int], station_of: dict[int, int]) -> list[tuple[int, list[int]]]:
    sharing: dict[int, list[int]] = {}
    for task in filter(station_of.__contains__, tasks):
        sharing.setdefault(station_of[task], []).append(task)
    return sorted(sharing.items())


def _named(instance: Instance, tasks: Iterable[int]) -> str:
    return ", ".join(repr(instance.tasks[task]) for task in tasks)
