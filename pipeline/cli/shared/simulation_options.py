"""How a line is simulated: the options of `simulate`, which `solve` takes for `throughput`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from .output import note

if TYPE_CHECKING:
    from ....solvers.problems.simulation_settings import SimulationSettings
    from ...display.answer import Answer


def _option(name: str, metavar: str, meaning: str) -> Any:
    return Option(name, metavar=metavar, help=meaning, show_default=False)


_Buffers = Annotated[
    str | None,
    _option(
        "--buffers",
        "N[,N...]",
        "Simulated waiting places between stations: for every gap, or for each.  [default: 0]",
    ),
]
_Paced = Annotated[
    bool,
    Option(
        "--paced",
        help="Simulate products that all move together, once the slowest station is done and no "
        "sooner than the takt. A U line always runs so.",
    ),
]
_Distribution = Annotated[
    str | None,
    _option(
        "--distribution", "D", "Of simulated times: gamma, lognormal or normal.  [default: gamma]"
    ),
]
_Hours = Annotated[
    float | None,
    _option(
        "--hours",
        "H",
        "Simulate so long after a warm-up, in each replication.  [default: until the interval is "
        "within 0.5 %]",
    ),
]
_Replications = Annotated[
    int | None, _option("--replications", "R", "Independent simulations.  [default: as needed]")
]


@dataclass(frozen=True)
class SimulationOptions:
    """They go to `solvers.simulate` as they are."""

    buffers: _Buffers = None
    paced: _Paced = False
    distribution: _Distribution = None
    hours: _Hours = None
    replications: _Replications = None

    def given(self) -> dict[str, Any]:
        """Those that the user has set."""
        return {
            name: value
            for name, value in vars(self).items()
            if value is not None and value is not False
        }

    def settings(self, seed: int) -> "SimulationSettings":
        from ....solvers.problems.simulation_settings import SimulationSettings

        return SimulationSettings.of({**self.given(), "seed": seed})

    def question(self, objective: str | None, seed: int) -> dict[str, Any]:
        """The further arguments of `solvers.solve`. Bad options are refused before the search."""
        settings = self.settings(seed)
        wanted = (objective or "").strip().casefold() == "throughput"
        return {"simulate": settings} if wanted else {}

    def added_to(self, answer: "Answer", demand: str | None, seed: int, page: bool) -> "Answer":
        """With a simulation of its line, if one is asked for or a `page` would mislead without."""
        from ....solvers import simulate
        from ...display.compile_notice import compile_notice
        from ...simulation.section import has_chance, with_simulation

        if not (shown := answer.saved):
            return answer
        asked = self.given() or shown.problem.objective == "throughput"
        if not (asked or (page and has_chance(shown.problem))):
            return answer
        with compile_notice(note):
            simulation = simulate(
                shown.problem,
                shown.line,
                **self.given(),
                seed=seed,
                demand=demand,
                shift=answer.shift,
            )
        return with_simulation(answer, simulation, drawn=page)
