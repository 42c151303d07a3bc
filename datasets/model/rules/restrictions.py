"""Restrictions: which tasks and robots may meet at which station."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields
from itertools import chain
from typing import Any

from ..errors import InputError, unknown

MAX_NAMED_STATIONS = 5_000_000  # in the lists of all tasks together

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Restrictions:
    """Tasks and robots are indices; stations are numbered from 1. Each field is one feature.

    Args:
        stations: For each task, the stations at which it may be; none means any.
        zones: For each task, its zone or "". A station's tasks are of one zone.
        max_tools: The most different `Instance.tools` that one worker's tasks may need.
        together: Lists of tasks that one worker does.
        apart: Lists of tasks of which no two share a station.
        station_robots: Pairs of a station and the robot types that it may have.
        limits: Pairs of a name in `Instance.amounts` and the most of it that one worker's tasks
            may add up to. A mapping serves too.
    """

    stations: Groups = ()
    zones: tuple[str, ...] = ()
    max_tools: int | None = None
    together: Groups = ()
    apart: Groups = ()
    station_robots: tuple[tuple[int, tuple[int, ...]], ...] = ()
    limits: tuple[tuple[str, float], ...] = ()

    def __post_init__(self) -> None:
        """Give equal content one form, so that it has one hash."""
        check_named_stations(sum(map(len, self.stations)))
        stations = tuple(map(_ascending, self.stations))
        zones = tuple(str(zone or "") for zone in self.zones)
        robots = dict(self.station_robots)
        limits = dict(self.limits)
        forms = {
            "stations": stations if any(stations) else (),
            "zones": zones if any(zones) else (),
            "max_tools": None if self.max_tools is None else int(self.max_tools),
            "together": _groups(self.together),
            "apart": _groups(self.apart),
            "station_robots": tuple(sorted((int(s), _ascending(robots[s])) for s in robots)),
            "limits": tuple(sorted((str(name), float(limits[name]) + 0.0) for name in limits)),
        }
        for name, value in forms.items():
            object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        """The restrictions that are in use."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value not in ((), None)}

    @property
    def highest_station(self) -> int:
        """The highest number that any restriction names; 0 if none does."""
        named = [allowed[-1] for allowed in self.stations if allowed]
        return max([0, *named, *(station for station, _ in self.station_robots)])

    def check(
        self, tasks: Sequence[str], robots: int, has_tools: bool, amounts: Collection[str]
    ) -> None:
        """Raise `InputError` unless they fit an instance. They may still contradict each other."""
        self._check_tasks(tasks)
        for station, allowed in self.station_robots:
            if station < 1:
                raise InputError(f"station_robots names station {station}; they count from 1")
            if not allowed or allowed[0] < 0 or allowed[-1] >= robots:
                raise InputError(f"station_robots must give station {station} a known robot type")
        if self.max_tools is not None and self.max_tools < 1:
            raise InputError(f"max_tools is {self.max_tools}; it must be 1 or more")
        if self.max_tools is not None and not has_tools:
            raise InputError("max_tools is given, but no task names its tool")
        for name, most in self.limits:
            check_limit(name, most, amounts)

    def _check_tasks(self, tasks: Sequence[str]) -> None:
        for task, allowed in zip(tasks, self.stations, strict=False):
            if allowed and allowed[0] < 1:
                raise InputError(f"task {task!r} is at station {allowed[0]}; they count from 1")
        for group in (*self.together, *self.apart):
            if group[0] < 0 or group[-1] >= len(tasks):
                raise InputError(f"group {group} must hold task indices from 0 to {len(tasks) - 1}")


def check_limit(name: str, most: float, amounts: Collection[str]) -> None:
    """Refuse a limit that is no number, or is on none of an instance's amounts."""
    if not amounts:
        raise InputError(f"there is a limit on {name!r}, but no task has any amounts")
    if name not in amounts:
        raise InputError(f"limits: {unknown('amount', name, amounts)}")
    if not 0 <= most < math.inf:
        raise InputError(f"the limit on {name!r} is {most:g}; it must be a number, zero or more")


def station_numbers(lists: Sequence[Sequence[range]]) -> Groups:
    """The stations in each list of ranges. Their number is checked before they are spelled out."""
    check_named_stations(sum(len(span) for spans in lists for span in spans))
    return tuple(tuple(chain.from_iterable(spans)) for spans in lists)


def check_named_stations(count: int) -> None:
    """Refuse lists of stations that would fill the memory."""
    if count > MAX_NAMED_STATIONS:
        raise InputError(
            f"the lists name {count:,} stations in all, more than the limit of "
            f"{MAX_NAMED_STATIONS:,}; end each range at the line's last station, and give no "
            "list where any station will do"
        )


def _ascending(numbers: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted(set(map(int, numbers))))


def _groups(groups: Iterable[Iterable[int]]) -> Groups:
    return tuple(sorted({group for group in map(_ascending, groups) if len(group) > 1}))
