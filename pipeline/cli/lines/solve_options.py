"""The options of `solve`, which `check` takes too, and what each group of them does."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..shared.file_options import FileOptions
from ..shared.output import FAILED, note

if TYPE_CHECKING:
    from ....datasets import Instance
    from ....solvers import Algorithm, Problem, Result, Today
    from ...line_check.given_line import GivenLine


def _option(name: str, metavar: str, meaning: str, **more: Any) -> Any:
    return Option(name, metavar=metavar, help=meaning, show_default=False, **more)


def _whole(text: str) -> int:
    """Read a count as a grid does, so that 1e6 will do."""
    from ....datasets.text.values import parse_whole

    if (value := parse_whole(text)) is None:
        raise typer.BadParameter(f"{text!r} is not a whole number; to try several, launch a grid")
    return value


def _limits(words: Sequence[str]) -> dict[str, float]:
    from ....datasets.model.errors import InputError
    from ....datasets.text.numerals import parse_number

    limits: dict[str, float] = {}
    for word in words:
        name, _, most = map(str.strip, word.partition("="))
        if not (name and most) or "=" in most:
            raise InputError(f"--limit {word!r} must be as risk=12; repeat it for another amount")
        if name.casefold() in map(str.casefold, limits):
            raise InputError(f"--limit gives {name} twice; to try several values, launch a grid")
        limits[name] = parse_number(most, f"--limit {name}")
    return limits


InstanceName = Annotated[
    str, Argument(metavar="INSTANCE", help="A file, or a name such as builtin/25-9.")
]
_Layout = Annotated[
    str | None, _option("--layout", "L", "straight, u, parallel or two_sided.  [default: straight]")
]
_Objective = Annotated[
    str | None,
    _option(
        "--objective",
        "O",
        "cycle_time, energy, cost, efficiency, efficiency_energy, takt_smoothness, stations, "
        "investment, machines, availability, moves or throughput; of an amount, its sum as "
        "total:carbon or one worker's highest as max:risk. Several with commas for a Pareto "
        "front.  [default: cycle_time]",
    ),
]
_Algorithm = Annotated[
    str, _option("--algorithm", "A", "See `algorithms`, or module:function.  [default: auto]")
]
_Params = Annotated[
    list[str] | None, _option("--param", "K=V", "A parameter of the algorithm; may be repeated.")
]
_Stations = Annotated[
    int | None,
    _option("--stations", "M", "Number of stations.  [default: the instance's own]", parser=_whole),
]
_Robots = Annotated[
    str | None,
    _option(
        "--robots", "RULE", "unlimited, or limited to each type's count.  [default: unlimited]"
    ),
]
_MaxCycleTime = Annotated[
    float | None, _option("--max-cycle-time", "C", "No station may take longer than this.")
]
_Demand = Annotated[
    str | None,
    _option(
        "--demand",
        "PARTS/TIME",
        "Such as 450/7h30 or 60/h; sets --max-cycle-time. With no objective and no number of "
        "stations, it asks for the fewest stations.",
    ),
]
_Oee = Annotated[
    float | None,
    _option("--oee", "SHARE", "Share of the time that the line produces; it shortens the takt."),
]
_MaxInvestment = Annotated[
    float | None, _option("--max-investment", "X", "The robots may cost no more than this.")
]
_MaxMoves = Annotated[
    int | None,
    _option("--max-moves", "N", "At most so many tasks leave today's station.", parser=_whole),
]
_ChangeRobots = Annotated[
    bool, Option("--change-robots", help="A station may get another robot than it has today.")
]
_Cv = Annotated[
    float | None,
    _option("--cv", "SHARE", "Standard deviation of the times that have none, as a share of each."),
]
_Confidence = Annotated[
    float | None,
    _option("--confidence", "P", "Each station keeps the pace with this probability, as 0.95."),
]
_MaxMachines = Annotated[
    int | None,
    _option("--max-machines", "K", "The most machines at one parallel station.", parser=_whole),
]
_Mix = Annotated[
    str | None,
    _option(
        "--mix", "RULE", "What must fit the cycle: every model, or their mean.  [default: every]"
    ),
]
_Limits = Annotated[
    list[str] | None,
    _option(
        "--limit",
        "NAME=MOST",
        "The most of an amount for one worker, as risk=12; may be repeated. It replaces the "
        "instance's own limit on that amount.",
    ),
]
_Constraints = Annotated[
    list[str] | None,
    _option(
        "--constraint",
        "MODULE:FUNCTION",
        "Your own rule: how far a line is from obeying it, 0 if it does; may be repeated.",
    ),
]
_Settings = Annotated[
    list[str] | None,
    _option(
        "--setting",
        "K=V",
        "A constant in the measures: standby, interest, years, hours_per_year, b1 or b2; "
        "may be repeated.",
    ),
]
_Seconds = Annotated[
    str | None,
    _option("--seconds", "S", "Search for this long: a number, or a formula such as tasks/10."),
]
_Evaluations = Annotated[
    str | None,
    _option("--evaluations", "N", "Search for this many steps (or a formula); repeats exactly."),
]
_Clock = Annotated[
    str, _option("--clock", "CLOCK", "What --seconds measures: wall or cpu.  [default: wall]")
]
_Threads = Annotated[
    int, _option("--threads", "N", "Search on N cores; runs then do not repeat.  [default: 1]")
]
_Seed = Annotated[int, _option("--seed", "N", "Seed of the random numbers.  [default: 0]")]
Json = Annotated[bool, Option("--json", help="Print one JSON object in place of the text.")]


@dataclass(frozen=True)
class QuestionOptions:
    """What is asked of the instance."""

    layout: _Layout = None
    objective: _Objective = None
    stations: _Stations = None
    robots: _Robots = None
    max_cycle_time: _MaxCycleTime = None
    demand: _Demand = None
    max_machines: _MaxMachines = None
    oee: _Oee = None
    max_investment: _MaxInvestment = None
    max_moves: _MaxMoves = None
    change_robots: _ChangeRobots = False
    cv: _Cv = None
    confidence: _Confidence = None
    mix: _Mix = None
    limit: _Limits = None
    constraint: _Constraints = None
    setting: _Settings = None

    def arguments(self) -> dict[str, Any]:
        """As `solvers.solve` takes them."""
        from ....datasets.text.values import parse_assignments
        from ....solvers.problems.problem import Settings

        given = dict(vars(self))
        given["settings"] = parse_assignments("--setting", given.pop("setting"), Settings)
        given["limits"] = _limits(given.pop("limit") or ())
        given["constraints"] = given.pop("constraint") or ()
        return given

    def problem(self, instance: "Instance", start: "Today | None" = None) -> "Problem":
        """The problem that `solvers.solve` makes of them."""
        from ....solvers.problems.parameters import parse_parameters
        from ....solvers.problems.problem import Problem, Settings

        given = self.arguments()
        given["settings"] = parse_parameters(Settings, given["settings"])
        return Problem.of(instance, **given, start=start)

    def without_today(self) -> "QuestionOptions":
        """Without all that needs today's line as a start."""
        counts_moves = "moves" in re.split(r"[,+\s]", (self.objective or "").lower())
        objective = None if counts_moves else self.objective
        return replace(self, objective=objective, max_moves=None, change_robots=False)

    def as_it_stands(self, given: "GivenLine") -> "Problem":
        """The problem by which a user's line is measured, whatever is asked of a new one."""
        plain = replace(self.without_today(), objective=None, stations=given.count)
        return plain.problem(given.instance)

    def with_stations_for(self, instance: "Instance", stations: int) -> "QuestionOptions":
        """With this number of stations, if the question needs one and nothing else gives it."""
        from ....solvers.problems.problem import NoStations

        try:
            self.problem(instance)
        except NoStations:
            return replace(self, stations=stations)
        return self

    def remarks(self, problem: "Problem") -> list[str]:
        """What was guessed in reading the instance, and what the problem leaves out."""
        from ....datasets.sources import warnings
        from ....solvers.problems.notices import unapplied

        left_out = unapplied(
            [problem],
            robots_given=self.robots is not None,
            mix_given=self.mix is not None,
            machines_given=self.max_machines is not None,
        )
        idle_oee = problem.oee and problem.max_cycle_time and self.demand is None
        oee = "--oee shortens only the takt of a --demand; here it lowers the output that is shown."
        return [*warnings(problem.instance), *left_out, *[oee] * bool(idle_oee)]


@dataclass(frozen=True)
class SearchOptions:
    """Who answers, and for how long. All but the first two go to `solvers.solve` as they are."""

    algorithm: _Algorithm = "auto"
    param: _Params = None
    seconds: _Seconds = None
    evaluations: _Evaluations = None
    clock: _Clock = "wall"
    threads: _Threads = 1
    seed: _Seed = 0

    @property
    def is_studied(self) -> bool:
        """Whether the user has set up the search, and so will want its statistics."""
        return self.algorithm != "auto" or bool(self.param or self.evaluations or self.seed)

    def refusal(self, problem: "Problem") -> str | None:
        """Why the algorithm cannot solve it, if it cannot."""
        from ....datasets.text.values import parse_assignments
        from ....solvers.registry import find_algorithm

        method = find_algorithm(self.algorithm, Path.cwd())
        params = method.parse(parse_assignments("--param", self.param, method.parameters))
        return (reason := method.why_unsupported(problem, params)) and f"{method.name} {reason}"

    def solve(self, instance: "Instance", question: dict[str, Any]) -> tuple["Result", "Algorithm"]:
        from .... import solvers
        from ....datasets.text.values import parse_assignments
        from ....solvers.registry import find_algorithm
        from ....solvers.runs.budget import IDLE_CLOCK, BudgetRule
        from ...display.compile_notice import compile_notice

        if BudgetRule(self.seconds, self.evaluations, self.clock).idle_clock:
            note(IDLE_CLOCK)
        given = dict(vars(self))
        method = given["algorithm"] = find_algorithm(self.algorithm, Path.cwd())
        given["params"] = parse_assignments("--param", given.pop("param"), method.parameters)
        with compile_notice(note), _own_faults(self.algorithm):
            return solvers.solve(instance, **question, **given), method


def load_one(pattern: str, reading: FileOptions) -> tuple["Instance", list[Path]]:
    """The instance that a name stands for, and the files that it comes from."""
    from ....datasets.model.errors import InputError
    from ....datasets.sources import expand, load

    source, *others = expand(pattern)
    if others:
        raise InputError(
            f"{pattern!r} matches {1 + len(others)} instances, and solve takes one; "
            "to solve them all, list the pattern in a grid file and launch it"
        )
    return load(source, **vars(reading)), input_files(source, reading)


def input_files(source: str, reading: FileOptions) -> list[Path]:
    """Where `load` looks for an instance and its companion files."""
    from ....datasets.sources import local_path

    return [local_path(name, None) for name in (source, reading.arcs, reading.robot_data) if name]


@contextmanager
def _own_faults(algorithm: str) -> Iterator[None]:
    """End in one message, as a failed run, when a user's own algorithm goes wrong."""
    from ....datasets.model.errors import InputError
    from ....solvers.problems.functions import FunctionError
    from ...display.fault_text import fault_text

    try:
        yield
    except Exception as error:
        if ":" not in algorithm or isinstance(error, InputError | FunctionError):
            raise
        note(f"Error: {algorithm} failed: {fault_text(error)}")
        raise typer.Exit(FAILED) from None
