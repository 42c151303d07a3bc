"""The independent checker, for every layout. It is plain Python and shares no code with a search.

A line is a list of workers: one at each station, or a left and a right one.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...datasets.model.instance import SIDES, Instance
from ...datasets.model.schedule import Schedule, Worker
from .line import InvalidLine, Line, Station
from .matching import Move, broken_holds, matching_of
from .measures import TOLERANCE as TOLERANCE
from .measures import exceeds, machines_needed, measures_of
from .problem import DICTATED_ROBOTS, Problem
from .restriction_checks import allowed_robots, broken_restrictions
from .station_time import Work, schedule_of, work_of


class Review(NamedTuple):
    """Every rule that a line breaks, and the line as measured. With no faults, it has passed."""

    faults: list[str]
    line: Line  # it has no measures if a robot cannot do one of its tasks


def check(problem: Problem, stations: Sequence[Station]) -> Line:
    """Measure a line from the instance alone.

    Args:
        problem: The question that the line answers.
        stations: The line, in the instance's names. Each station states its time.

    Returns:
        The line, with every measure that the instance has data for.

    Raises:
        InvalidLine: It breaks a rule. The message names the first.
        RuntimeError: A user's objective or constraint raised, or returned no number.
    """
    faults, line = review(problem, stations)
    if faults:
        raise InvalidLine(faults[0])
    return line


def review(problem: Problem, stations: Sequence[Station]) -> Review:
    """As `check`, but only a line that cannot be read at all raises `InvalidLine`."""
    faults, line = review_built_in(problem, stations)
    if problem.code and not faults:
        line = with_functions(problem, line)
        faults = [
            f"constraints: the line is {violation:.10g} from obeying {name}"
            for name, violation in violations_of(problem, line).items()
        ]
    return Review(faults, line)


def with_functions(problem: Problem, line: Line) -> Line:
    """With the values of the user's objectives. They see only lines that pass the other rules."""
    own = {
        function.name: function(problem, Line(line.stations, dict(line.measures)))
        for function in problem.code
        if function.is_callable and function.name in problem.objectives
    }
    return Line(line.stations, line.measures | own)


def violations_of(problem: Problem, line: Line) -> dict[str, float]:
    """How far the line is from obeying each of the user's constraints that it breaks."""
    found = {
        function.name: function(problem, Line(line.stations, dict(line.measures)), endless=True)
        for function in problem.code
        if function.is_callable and function.name in problem.constraints
    }
    return {name: violation for name, violation in found.items() if violation > 0}


def review_built_in(problem: Problem, stations: Sequence[Station]) -> Review:
    """As `review`, without the user's functions."""
    instance, workers = problem.instance, workers_of(problem, stations)
    works = [work_of(problem, worker.robot, worker.tasks) for worker in workers]
    schedules = _schedules(problem, stations, workers)
    able = all(work.time < math.inf for work in works)
    faults = [
        *_shape_faults(problem, stations, workers),
        *_count_faults(problem, workers),
        *_path_faults(problem, stations, schedules),
        *(_timing_faults(instance, workers, schedules) if able and not instance.models else ()),
        *broken_restrictions(instance, workers),
    ]
    for station, worker, work in zip(stations, workers, works, strict=True):
        faults += _worker_faults(problem, worker, work, station.time)
    measures = {}
    if able:
        paces = [work.time / max(1, one.machines) for one, work in zip(workers, works, strict=True)]
        cycle = max([*paces, *(schedule.time for schedule in schedules)])
        measures = measures_of(problem, workers, works, cycle)
        if problem.max_cycle_time is not None and exceeds(cycle, problem.max_cycle_time):
            faults.append(f"cycle time {cycle:g} is over the limit {problem.max_cycle_time:g}")
        if (most := problem.max_investment) is not None and exceeds(measures["investment"], most):
            faults.append(f"investment {measures['investment']:.10g} is over the limit {most:.10g}")
    if problem.start:
        matching = matching_of(problem, workers)
        faults += broken_holds(problem, workers, matching)
        if problem.max_moves is not None and matching.moved > problem.max_moves:
            faults.append(f"max_moves: {matching.moved} tasks move, and {problem.max_moves} may")
        measures |= {"moves": float(matching.moved)} if able else {}
    if instance.setups or instance.models or problem.confidence:
        stations = list(_with_details(stations, works, schedules))
    return Review(faults, Line(tuple(stations), measures))


def moves_of(problem: Problem, line: Line) -> list[Move]:
    """The tasks that are at another station than in `problem.start`, and the new ones."""
    return matching_of(problem, workers_of(problem, line.stations)).moves


def kept_stations(problem: Problem, line: Line) -> tuple[int | None, ...]:
    """For each station of the line, its number in `problem.start`; None for a new one."""
    return matching_of(problem, workers_of(problem, line.stations)).kept


def workers_of(problem: Problem, stations: Sequence[Station]) -> list[Worker]:
    """The line by index. Raises `InvalidLine` if it has unknown names or the wrong form."""
    instance, shape, workers = problem.instance, problem.shape, []
    if not stations:
        raise InvalidLine(f"the line has 0 stations, the problem {problem.stations}")
    if len(stations) % shape.workers:
        raise InvalidLine(f"the line has {len(stations)} workstations, and each station needs two")
    robots = {name: robot for robot, name in enumerate(instance.robots)}
    tasks = {name: task for task, name in enumerate(instance.tasks)}
    for index, station in enumerate(stations):
        number, side = index // shape.workers + 1, SIDES[index % 2] if shape.sides else None
        if station.robot not in robots:
            raise InvalidLine(f"station {number} has the unknown robot {station.robot!r}")
        try:
            load = [tasks[name] for name in (*station.tasks, *station.exit_tasks)]
        except KeyError as name:
            raise InvalidLine(f"the line has the unknown task {name}") from None
        workers.append(Worker(number, robots[station.robot], load, side, station.machines))
        if side and (station.station, station.side) != (number, side):
            raise InvalidLine(
                f"entry {index + 1} must be {workers[-1].name}, and has station "
                f"{station.station} and side {station.side}"
            )
        if side and len(station.starts or ()) != len(station.tasks):
            raise InvalidLine(f"{workers[-1].name} needs a start for each of its tasks")
    return workers


def _schedules(
    problem: Problem, stations: Sequence[Station], workers: Sequence[Worker]
) -> list[Schedule]:
    """One for each station, if it has several workers. A lone worker never waits."""
    size, schedules = problem.shape.workers, []
    for first in range(0, len(workers), size) if size > 1 else ():
        crew, starts = workers[first : first + size], dict[int, float]()
        for worker, station in zip(crew, stations[first : first + size], strict=True):
            starts.update(zip(worker.tasks, station.starts or (), strict=False))
        schedules.append(schedule_of(problem, crew, starts))
    return schedules


def _with_details(
    stations: Sequence[Station], works: Sequence[Work], schedules: Sequence[Schedule]
) -> Iterator[Station]:
    for index, (station, work) in enumerate(zip(stations, works, strict=True)):
        starts = schedules[index // 2].starts_of(index % 2) if schedules else station.starts
        yield replace(
            station,
            setup_time=work.setup_time,
            model_times=work.model_times,
            starts=starts,
            margin=work.margin,
        )


def _shape_faults(
    problem: Problem, stations: Sequence[Station], workers: Sequence[Worker]
) -> Iterator[str]:
    parallel, count = problem.shape.parallel_machines, workers[-1].station
    if not (1 if problem.stations_may_be_fewer else problem.stations) <= count <= problem.stations:
        yield f"the line has {count} stations, the problem {problem.stations}"
    for station, worker in zip(stations, workers, strict=True):
        if station.exit_tasks and not problem.shape.return_leg:
            yield f"{worker.name} uses a return leg, which only a U line has"
        if worker.machines != 1 and not parallel:
            yield f"{worker.name} has {worker.machines} machines, not one"
        if parallel and not worker.tasks:
            keeps_a_number = problem.names_stations and worker.station < count
            if worker.machines or not keeps_a_number:
                yield f"{worker.name} is unused, and unused stations are not built"


def _count_faults(problem: Problem, workers: Sequence[Worker]) -> Iterator[str]:
    """The limited robots that are used more often than they are owned."""
    instance = problem.instance
    if problem.limited and instance.counts:
        used: Counter[int] = Counter()
        for worker in workers:
            used[worker.robot] += worker.machines if worker.tasks or problem.builds_empty else 0
        for robot, (name, count) in enumerate(zip(instance.robots, instance.counts, strict=True)):
            if used[robot] > count:
                yield f"robot {name!r} is used {used[robot]} times, its count {count}"


def _path_faults(
    problem: Problem, stations: Sequence[Station], schedules: Sequence[Schedule]
) -> Iterator[str]:
    """Walk the line as a product does."""
    instance = problem.instance
    if schedules:
        path = [instance.tasks[slot.task] for schedule in schedules for slot in schedule.slots]
    else:
        path = [name for station in stations for name in station.tasks]
        path += [name for station in reversed(stations) for name in station.exit_tasks]
    step_of: dict[str, int] = {}
    for step, name in enumerate(path):
        if step_of.setdefault(name, step) != step:
            yield f"task {name!r} is done twice"
    if schedules and not (instance.setups or instance.models):  # within a station, starts decide
        step_of = {name: index // 2 for index, one in enumerate(stations) for name in one.tasks}
    steps = [step_of.get(name, math.nan) for name in instance.tasks]
    yield from (f"task {name!r} is never done" for name in instance.tasks if name not in step_of)
    for before, after in instance.arcs:
        if steps[before] > steps[after]:
            yield (
                f"task {instance.tasks[after]!r} is done before its predecessor "
                f"{instance.tasks[before]!r}"
            )


def _timing_faults(
    instance: Instance, workers: Sequence[Worker], schedules: Sequence[Schedule]
) -> Iterator[str]:
    """A task starts once its worker is free, and its predecessors at the station have ended."""
    names, placed = instance.tasks, {}
    for station, schedule in enumerate(schedules):
        busy: dict[int, tuple[str, float]] = {}  # each worker's last task, and its setup's end
        for slot in schedule.slots:
            name, (last, free) = names[slot.task], busy.get(slot.worker, ("", 0.0))
            if not 0 <= slot.start < math.inf:
                yield f"task {name!r} starts at {slot.start:g}; a start must be zero or more"
            elif exceeds(free, slot.start):
                worker = workers[2 * station + slot.worker]
                yield (
                    f"task {name!r} starts at {slot.start:.10g}, but {worker.name} "
                    f"is busy with {last!r} until {free:.10g}"
                )
            busy[slot.worker], placed[slot.task] = (name, slot.end + slot.setup), (station, slot)
    for before, after in instance.arcs if placed else ():
        if before in placed and after in placed:
            (here, first), (there, second) = placed[before], placed[after]
            if here == there and exceeds(first.end, second.start):
                yield (
                    f"task {names[after]!r} starts at {second.start:.10g}, before its predecessor "
                    f"{names[before]!r} ends at {first.end:.10g}"
                )


def _worker_faults(problem: Problem, worker: Worker, work: Work, stated: float) -> Iterator[str]:
    instance, robot = problem.instance, problem.instance.robots[worker.robot]
    allowed = allowed_robots(instance, worker.station)
    if (worker.tasks or problem.builds_empty) and worker.robot not in allowed:
        names = " or ".join(repr(instance.robots[one]) for one in allowed)
        yield f"station_robots: {worker.name} has {robot!r}, and may have only {names}"
    for task in worker.tasks if worker.side else ():
        if instance.sides and (side := instance.sides[task]) not in ("either", worker.side):
            yield f"task {instance.tasks[task]!r} belongs on the {side}, and is at {worker.name}"
    if work.time == math.inf:
        for task in worker.tasks:
            if instance.times[task, worker.robot] == math.inf:
                yield f"robot {robot!r} at {worker.name} cannot do task {instance.tasks[task]!r}"
        return
    if not math.isclose(stated, work.time, rel_tol=TOLERANCE):
        yield f"{worker.name} states time {stated:g} but takes {work.time:g}"
    if problem.objective in DICTATED_ROBOTS and (lack := _undictated(problem, worker)):
        yield f"{worker.name} does not have its {lack} robot"
    if problem.shape.parallel_machines and worker.tasks:
        needed = machines_needed(problem, work.time)
        if not needed <= worker.machines <= problem.most_machines:
            yield (
                f"{worker.name} has {worker.machines} machines; it needs {needed} "
                f"and holds {problem.most_machines}"
            )


def _undictated(problem: Problem, worker: Worker) -> str | None:
    """It must be the fastest allowed; for `efficiency_energy`, the fastest of the most frugal."""
    instance, robot = problem.instance, worker.robot
    rivals = {robot, *allowed_robots(instance, worker.station)}
    works = {other: work_of(problem, other, worker.tasks) for other in rivals}
    if problem.objective == "efficiency_energy" and (power := instance.power):
        energy = {k: power[k] * work.mean for k, work in works.items() if work.time < math.inf}
        least = min(energy.values())
        works = {k: works[k] for k in energy if not exceeds(energy[k], least)}
        if robot not in works:
            return "most frugal"
    fastest = min(work.time for work in works.values())
    return "fastest" if exceeds(works[robot].time, fastest) else None
