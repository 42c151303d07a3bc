"""`simulate`: from a line and a user's words to a `Simulation`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from ..datasets.model.demand import parse_demand
from ..datasets.model.errors import InputError
from ..datasets.model.instance import TIME_UNITS, Instance
from .problems.checker import check
from .problems.line import Line
from .problems.problem import Problem
from .problems.simulation_settings import MAX_PLACES, SimulationSettings
from .runner import solve
from .runs.result import Result
from .simulation.given_problem import given_problem, unhurried
from .simulation.outcome import Placement, Simulation

if TYPE_CHECKING:
    from .simulation.plan import Planner
    from .simulation.trial import Trial

SHIFT_HOURS = 8.0
_SHIFT_RANGE = (4, 12)  # a demand's period of so many hours is taken for the shift


def simulate(
    subject: Result | Problem | Instance,
    line: Line | None = None,
    *,
    buffers: int | str | Sequence[int] | None = None,
    paced: bool | None = None,
    distribution: str | None = None,
    hours: float | None = None,
    replications: int | None = None,
    seed: int | None = None,
    place_buffers: int | None = None,
    shift: float | None = None,
    demand: str | float | None = None,
    **question: Any,
) -> Simulation:
    """Find what a line really makes, with uncertain times, failures, service and buffers.

    What is not given is as in the problem, if that was solved for `throughput`.

    Args:
        subject: What `solve` returned; or a problem with its `line`; or an instance, which is
            solved first if there is no `line`.
        line: The checker must pass it, though it may miss the takt. Of a front, give one.
        buffers: The waiting places between stations: one number for all gaps, or one for each.
            By default there are none.
        paced: All products move together once the slowest station is done, and no sooner than
            the takt if the problem has one. A U line always runs so.
        distribution: Of each task's time: `gamma` by default, `lognormal` or `normal`.
        hours: The horizon of each replication, after its warm-up. By default, it runs until the
            interval is within 0.5 %.
        replications: The number of independent runs; by default 20 or more, or one if it is long.
        seed: The same one gives the same result.
        place_buffers: In place of `buffers`, find where so many places give the most output.
        shift: The hours of a shift. By default the demand's period, if that is a shift's, or 8.
        demand: Such as `450/7.5h`. By default it is what the problem's takt makes. With an
            instance it is also part of the question.
        question: With an instance, the other arguments of `solve`, such as `stations` and `cv`.

    Raises:
        InputError: An argument is bad, or no line was found.
        InvalidLine: The checker rejects the line.
    """
    given = {"buffers": buffers, "paced": paced, "distribution": distribution, "hours": hours}
    given |= {"replications": replications, "seed": seed}
    given = {name: value for name, value in given.items() if value is not None}
    settings = SimulationSettings.of(given)
    if isinstance(subject, Instance):
        subject = _asked(subject, line, settings, {**question, "demand": demand})
    elif question:
        raise InputError(f"{min(question)} belongs to the question, so it goes with an instance")
    problem = subject.problem if isinstance(subject, Result) else subject
    line = check(unhurried(problem), (line or _line_of(subject)).stations)
    if own := problem.simulation:
        settings = replace(own, **{name: getattr(settings, name) for name in given})
    return _simulation_of(problem, line, settings, place_buffers, shift, demand)


def _asked(
    instance: Instance, line: Line | None, settings: SimulationSettings, question: Mapping[str, Any]
) -> Result | Problem:
    if line is None:
        own: dict[str, Any] = (
            {"simulate": settings} if question.get("objective") == "throughput" else {}
        )
        return solve(instance, seed=settings.seed, **question, **own)
    last, layout = line.stations[-1], None
    if last.side or any(station.exit_tasks for station in line.stations):
        layout = "two_sided" if last.side else "u"
    elif any(station.machines != 1 for station in line.stations):
        layout = "parallel"
    return given_problem(instance, question, layout, last.station or len(line.stations))


def _line_of(subject: Result | Problem) -> Line:
    if isinstance(subject, Problem) or (subject.lines and not subject.line):
        raise InputError("give the line to simulate: a problem has none, and a front has several")
    if subject.line is None:
        raise InputError(f"there is no line to simulate: {subject.reason}")
    return subject.line


def _simulation_of(
    problem: Problem,
    line: Line,
    settings: SimulationSettings,
    places: int | None = None,
    shift: float | None = None,
    demand: str | float | None = None,
) -> Simulation:
    from .simulation.plan import Planner
    from .simulation.trial import Trial

    planner, shift = Planner(problem, settings), _shift_hours(shift, demand)
    trial, curve = (Trial(planner, line), ()) if places is None else _placed(planner, line, places)
    energy, parts = trial.energy_per_part(), trial.throughput * trial.hours
    working, waiting = (kj * parts / 3600 for kj in energy) if energy else (None, None)
    bottleneck, gain = trial.bottleneck()
    notes = [*trial.doubts(), *_left_out(planner, line)]
    if not (output := trial.shift(shift, _hourly_demand(problem, demand))):
        notes.append(
            f"A shift of {shift:g} h makes {shift * trial.throughput:.3g} parts; to see the range "
            "and the chance of meeting a demand, give another --shift."
        )
    return Simulation(
        problem=problem,
        line=line,
        throughput=trial.throughput,
        interval=trial.interval,
        energy_per_part=energy and sum(energy),
        energy=energy and sum(energy) * parts / 3600,
        energy_working=working,
        energy_waiting=waiting,
        wip=trial.wip,
        flow_time=trial.wip * trial.estimate.cycle,
        buffers=trial.buffers,
        stations=tuple(trial.shares()),
        bottleneck=bottleneck,
        bottleneck_gain=gain,
        shift=output,
        paced=planner.paced,
        distribution=settings.distribution,
        hours=trial.hours,
        replications=trial.estimate.design.replications,
        warm_up=trial.pilot.warm_up / trial.throughput,
        seed=settings.seed,
        curve=curve,
        notes=tuple(notes),
    )


def _check_places(places: object, settings: SimulationSettings, paced: bool) -> None:
    """Refuse a `place_buffers` that cannot be."""
    if (
        type(places) is bool
        or not isinstance(places, Integral)
        or not 0 <= int(places) <= MAX_PLACES
    ):
        raise InputError(f"place_buffers is {places!r}; it must be from 0 to {MAX_PLACES:,}")
    if paced or settings.paced:
        raise InputError("a paced line, as every U line is, has no buffers to place")
    if any(settings.buffers):
        raise InputError("place_buffers chooses the buffers; give one or the other")


def _placed(planner: "Planner", line: Line, places: int) -> tuple["Trial", tuple[Placement, ...]]:
    from .simulation.buffers import placements
    from .simulation.trial import Trial

    _check_places(places, planner.settings, planner.paced)
    if not (gaps := len(planner.buffers_of(line))):
        raise InputError("a line of one station has no gap to place buffers in")
    found = placements(planner.plan(line), gaps, places, planner.settings.seed)
    trial = Trial(planner, line, found[-1])
    outputs = trial.throughputs_with(found)
    return trial, tuple(map(Placement, map(sum, found), found, outputs))


def _shift_hours(shift: float | None, demand: str | float | None) -> float:
    if shift is None:
        period = 0 if demand is None else parse_demand(demand).seconds / 3600
        return period if _SHIFT_RANGE[0] <= period <= _SHIFT_RANGE[1] else SHIFT_HOURS
    if type(shift) is bool or not isinstance(shift, Real) or not 0 < float(shift) < math.inf:
        raise InputError(f"shift is {shift!r}; it must be a number of hours above zero")
    return float(shift)


def _hourly_demand(problem: Problem, demand: str | float | None) -> float | None:
    if demand is not None:
        parts, seconds = parse_demand(demand)
        return 3600 * parts / seconds
    takt = problem.takt / (problem.oee or 1)
    takt = takt if takt < math.inf else problem.instance.max_cycle_time or 0
    return 3600 / (takt * TIME_UNITS[problem.instance.time_unit][0]) if takt else None


def _left_out(planner: "Planner", line: Line) -> Iterator[str]:
    instance = planner.problem.instance
    if design := instance.design:
        used = {station.robot for station in line.stations}
        repairs = instance.mttr or [None] * len(instance.robots)
        rows = zip(instance.robots, design.availability, repairs, strict=True)
        if idle := [name for name, up, mttr in rows if name in used and up < 1 and not mttr]:
            yield f"The availability of {', '.join(idle)} is not simulated: that needs an mttr too."
    if planner.problem.oee:
        yield "The oee only shortens the takt: no losses are simulated but those in the data."
    if planner.settings.distribution == "normal" and planner.widest_variation > 0.5:
        yield "Normal times are cut off at zero, which here raises their mean; gamma does not."
