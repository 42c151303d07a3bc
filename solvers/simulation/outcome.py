"""What a simulation says of a line."""

from dataclasses import asdict, dataclass
from typing import Any

from ..problems.line import Line
from ..problems.problem import Problem

STATES = ("working", "down", "service", "blocked", "starved")


@dataclass(frozen=True)
class StationShares:
    """How one worker's time is spent, the mean of its copies. The five `STATES` add up to 1.

    Args:
        station: Its number, from 1.
        side: On a two-sided line.
        blocked: It holds a finished product that cannot move on.
        starved: It has nothing to work on.
        waiting: The part of `starved` in which it waits for another worker at its station.
        on_time: The share of products that its station finishes within the takt, or if there is
            none, within the line's cycle time.
    """

    station: int
    side: str | None
    robot: str
    working: float
    down: float
    service: float
    blocked: float
    starved: float
    waiting: float
    on_time: float


@dataclass(frozen=True)
class ShiftOutput:
    """The parts of one shift that takes over a running line.

    Args:
        parts: Their mean.
        range: Nine shifts in ten make from the first number to the second.
        demand: The parts that a shift must make, if that is known.
        chance: The share of shifts that make them.
        simulated: The number of shifts that these rest on.
    """

    hours: float
    parts: float
    range: tuple[int, int]
    demand: int | None
    chance: float | None
    simulated: int


@dataclass(frozen=True)
class Placement:
    """The best buffers found for a number of places, and the parts an hour that they give."""

    places: int
    buffers: tuple[int, ...]
    throughput: float


@dataclass(frozen=True)
class Simulation:
    """What a line makes in the long run.

    Args:
        throughput: Parts an hour.
        interval: Its 95 % confidence interval.
        energy_per_part: In kJ; None, like the three that follow, if the robots' power is unknown.
        energy: In kWh, over `hours`.
        energy_working: The part of it that robots draw while they work.
        energy_waiting: The rest, which they draw on standby.
        wip: The mean number of products in the line.
        flow_time: The mean time that one is in it, in the instance's unit.
        buffers: The places in each gap between stations.
        stations: One for each of the line's.
        bottleneck: The number of the station at which less time gives the most output.
        bottleneck_gain: The parts an hour that a tenth less of its time would add.
        shift: None if one makes less than a part, or too many to simulate often.
        hours: The horizon of each replication.
        warm_up: The hours that each runs before that.
        curve: With `place_buffers`, the output from no places up to that number.
        notes: Why some figure may be less sure than it looks, and what was not simulated.
    """

    problem: Problem
    line: Line
    throughput: float
    interval: tuple[float, float]
    energy_per_part: float | None
    energy: float | None
    energy_working: float | None
    energy_waiting: float | None
    wip: float
    flow_time: float
    buffers: tuple[int, ...]
    stations: tuple[StationShares, ...]
    bottleneck: int
    bottleneck_gain: float
    shift: ShiftOutput | None
    paced: bool
    distribution: str
    hours: float
    replications: int
    warm_up: float
    seed: int
    curve: tuple[Placement, ...] = ()
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """In values that JSON can hold. Each of `stations` also has the line's own fields."""
        values = {key: value for key, value in vars(self).items() if key not in ("problem", "line")}
        pairs = zip(self.line.station_dicts(), map(vars, self.stations), strict=True)
        return values | {
            "stations": [
                own | {k: v for k, v in new.items() if v is not None} for own, new in pairs
            ],
            "shift": self.shift and asdict(self.shift),
            "curve": list(map(asdict, self.curve)),
        }
