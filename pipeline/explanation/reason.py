"""What sets a result's value, in a sentence or two. Only what is proved is said to set it."""

import math
from collections.abc import Sequence

from ...catalog.output.line_words import station_name, time_text
from ...catalog.output.wording import listed
from ...datasets.text.wording import counted
from ...solvers.problems.checker import workers_of
from ...solvers.problems.measures import exceeds
from ...solvers.problems.problem import Problem
from ...solvers.runs.result import Result
from ..display.key_figures import measure_figure
from ..display.shown_line import ShownLine
from ..display.station_rows import station_paces
from ..display.verdict import output_text
from .changes import Change
from .floors import at_best, floors, least_shed, least_times, task_text


def reason(result: Result, changes: Sequence[Change]) -> str:
    """For a result with one objective."""
    problem, value = result.problem, result.value
    if value is None:
        return " ".join(_without_line(result, changes))
    title = measure_figure(problem, problem.objective, value).title
    title = f"number of {title}" if title in ("moves", "stations", "machines") else title
    if problem.objective == "cycle_time":
        binding = (floor for floor in floors(problem) if not exceeds(value, floor.time))
        if floor := next(binding, None):
            return f"{floor.cause} sets the pace: {floor.detail}."
    if problem.objective == "stations" and (plain := _station_count(problem, value)):
        return plain
    if problem.objective == "moves" and not value:
        return "Every task can stay at today's station."
    if problem.objective == "moves" and sum((shed := least_shed(problem)).values()) == value:
        parts = listed(
            f"{counted(tasks, 'task')} must leave station {station_name(problem.instance, number)}"
            for number, tasks in shed.items()
        )
        return f"Today's overloads set the number of moves: to keep the takt, {parts}."
    helping = sorted((one for one in changes if _helps(result, one)), key=_score)
    rules = [one for one in helping if one.what_if.kind == "rule"]
    # Precedence nearly always costs something, and is the last thing that a plant can change.
    if rules := [one for one in rules if one.what_if.subject != "precedence"] or rules:
        subject = rules[0].what_if.subject
        text = f"{subject[0].upper()}{subject[1:]} sets the {title}: without that, "
        text += (
            f"it could be {measure_figure(problem, problem.objective, rules[0].value or 0).text}."
        )
        others = listed(one.what_if.subject for one in rules[1:])
        return text + f" Lifting {others} would help too." * bool(others) + _bottleneck(result)
    proved = result.proven_optimal or result.gap == 0
    start = (
        f"No single rule {'was found to set' if _open(result, changes) else 'sets'} the {title}."
    )
    end = "" if proved else " The line is not proved optimal, so a longer search may improve it."
    return f"{start}{_remainder(problem, helping)}{_bottleneck(result)}{end}"


def _bottleneck(result: Result) -> str:
    if result.problem.objective != "cycle_time":
        return ""
    shown = ShownLine.of(result)
    instance, paces = shown.problem.instance, station_paces(shown.problem, shown.line)
    slowest = [n for n, pace in enumerate(paces, 1) if not exceeds(max(paces), pace)]
    names = listed(station_name(instance, number) for number in slowest)
    if slowest[1:]:
        return f" The slowest stations are {names}."
    workers = [w for w in workers_of(shown.problem, shown.line.stations) if w.station in slowest]
    tasks = listed(task_text(instance, task) for worker in workers for task in worker.tasks)
    return f" The slowest station is {names}, with {tasks}."


def _open(result: Result, changes: Sequence[Change]) -> bool:
    """Whether lifting some rule may help, for all that is proved."""
    rules = [one for one in changes if one.what_if.kind == "rule"]
    return not (result.proven_optimal or result.gap == 0) or any(
        not one.proven_optimal for one in rules
    )


def _remainder(problem: Problem, helping: Sequence[Change]) -> str:
    if problem.objective == "cycle_time":
        floor = max(floors(problem), key=lambda floor: floor.time)
        kept = ", and that each station has one robot" * (len(problem.instance.robots) > 1)
        return (
            f" {floor.cause} gives a floor of {time_text(problem.instance, floor.time, 4)}: "
            f"{floor.detail.removesuffix(', so more stations cannot help')}. The rest comes from "
            f"the fact that tasks cannot be split{kept}."
        )
    if not helping:
        return " It follows from the tasks' and the robots' own data."
    return f" Of the changes below, {helping[0].what_if.change!r} helps most."


def _station_count(problem: Problem, count: float) -> str | None:
    instance, takt, workers = problem.instance, problem.takt, problem.shape.workers
    times = least_times(problem).min(axis=2)
    work = times.sum(axis=1).max()
    if exceeds(work, (count - 1) * workers * takt):
        return (
            f"The total work sets the number of stations: {time_text(instance, work)}"
            f"{at_best(instance)} does not fit into {counted(round(count) - 1, 'station')} at a "
            f"takt of {time_text(instance, takt)}."
        )
    long = max(sum(exceeds(time, takt / 2) for time in model) for model in times.tolist())
    if long > (count - 1) * workers:
        return (
            f"Long tasks set the number of stations: {long} take over half the takt, so no two "
            "of them fit one worker."
        )
    return None


def _without_line(result: Result, changes: Sequence[Change]) -> list[str]:
    problem, proved = result.problem, result.status == "infeasible"
    goal = "meets the demand" if problem.takt < math.inf else "keeps every rule"
    sentences = [f"No line {goal}." if proved else f"No line was found that {goal}."]
    ways = []
    for one in changes:
        if one.value is None:
            continue
        if one.what_if.kind == "demand" and one.problem.objective == "cycle_time":
            most = "The most that can be made" if one.proven_optimal else "The most found"
            sentences.append(f"{most} is {output_text(problem, one.value)}.")
        elif one.what_if.kind == "demand" and one.problem.objective != problem.objective:
            sentences.append(f"{counted(round(one.value), 'station')} would meet it.")
        else:
            ways.append(one.what_if.change)
    if ways:
        sentences.append(f"Each of these changes gives a line: {'; '.join(ways)}.")
    return sentences


def _helps(result: Result, change: Change) -> bool:
    """Whether it beats what any line of the first problem could reach."""
    bound = result.value if result.proven_optimal else result.lower_bound
    if (
        change.value is None
        or bound is None
        or change.problem.objective != result.problem.objective
    ):
        return False
    best = result.problem.measures[0].sign * bound
    return _score(change) < best and not math.isclose(_score(change), best)


def _score(change: Change) -> float:
    return change.problem.measures[0].sign * (change.value or 0.0)
