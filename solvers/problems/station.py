"""A station, and a line of them, in the names that users read."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Station:
    """One station, or one side of a two-sided station, in the instance's names.

    Args:
        robot: Its robot type.
        tasks: Those on the entry leg, in the order in which it does them.
        exit_tasks: Those on the return leg of a U, which it does next.
        time: Its work, setups and any margin included and waiting not.
        machines: How many like machines share the work, on a parallel line.
        setup_time: The part of `time` that is setups, if the instance has any.
        model_times: Its time for each product model, if the instance has any.
        station: Its number from 1, on a layout with several workstations to a station.
        side: `left` or `right`, on such a layout.
        starts: When each of `tasks` starts, on a two-sided line; with product models, for the
            one that takes the station longest.
        margin: Under a confidence, the part of `time` that allows for tasks that run late. The
            rest is the station's mean time.
    """

    robot: str
    tasks: tuple[str, ...]
    exit_tasks: tuple[str, ...]
    time: float
    machines: int = 1
    setup_time: float | None = None
    model_times: tuple[float, ...] | None = None
    station: int | None = None
    side: str | None = None
    starts: tuple[float, ...] | None = None
    margin: float | None = None


@dataclass(frozen=True)
class Line:
    """A line that the checker has passed.

    Args:
        stations: From the first to the last.
        measures: Every measure that its instance has data for, by name.
    """

    stations: tuple[Station, ...]
    measures: dict[str, float]

    def station_dicts(self) -> list[dict[str, Any]]:
        """The stations, in values that JSON can hold. Fields that do not apply are left out."""
        return [
            {
                name: list(value) if isinstance(value, tuple) else value
                for name, value in vars(station).items()
                if value is not None
            }
            for station in self.stations
        ]
