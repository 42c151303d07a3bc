"""What `check` finds: the user's line, the nearest that meets the demand, and the best."""

from collections.abc import Iterator
from typing import Any

from ...solvers.runs.result import Result
from ..display.answer import Answer
from ..display.shown_line import ShownLine
from ..display.station_rows import station_cell
from ..display.verdict import overloads, todays_verdict, why_none


def findings(yours: ShownLine, nearest: Result | None, best: Result, **more: Any) -> Answer:
    """A line that is the same as an earlier one is not shown again."""
    verdict = todays_verdict(yours.problem, yours.line, yours.title)
    lines: list[ShownLine] = []
    for title, result in (("Nearest line", nearest), ("Best line", best)):
        if result is None:
            continue
        if not result.lines:
            kept = " with today's robots" * (max(result.problem.kept_robots, default=-1) >= 0)
            verdict.append(f"{title}{kept}: {why_none(result)}")
            continue
        shown = ShownLine.of(result, title)
        same = (one for one in (yours, *lines) if _work(one) == _work(shown) and not one.faults)
        if (twin := next(same, None)) is None:
            lines.append(shown)
            verdict.append(f"{shown.title}: {shown.headline}")
        elif result is nearest:
            verdict.append("No task needs to move to meet the demand.")
        else:
            nothing = ", so nothing moves" * (twin is yours)
            verdict.append(f"{twin.title} is also the best found{nothing}. {shown.quality}")
    saved = ShownLine.of(best, "Best line") if best.lines else None
    return Answer(best, verdict, lines, saved, yours, **more)


def _work(shown: ShownLine) -> list[tuple[object, ...]]:
    """Who does what, and how long that takes, in whatever order."""
    return [
        (one.robot, one.machines, {*one.tasks}, {*one.exit_tasks}) for one in shown.line.stations
    ] + [(f"{shown.line.measures.get('cycle_time', 0):.10g}",)]


def findings_object(yours: ShownLine, remarks: list[str]) -> dict[str, Any]:
    """The keys of the JSON that are about the user's line."""
    problem, measures = yours.problem, yours.line.measures
    return {
        "valid": not yours.faults,
        "broken": yours.faults,
        "objective": problem.objective,
        "value": measures.get(problem.objective),
        "cycle_time": measures.get("cycle_time"),
        "measures": measures,
        "stations": yours.named(yours.line.station_dicts()),
        "over_takt": list(_over_takt(yours)),
        "notes": remarks,
    }


def _over_takt(yours: ShownLine) -> Iterator[dict[str, Any]]:
    late = overloads(yours.problem, yours.line) if yours.line.measures else {}
    for number, excess in late.items():
        yield {"station": station_cell(yours.problem.instance, number), "by": excess}
