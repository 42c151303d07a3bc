"""Today's line: the one from which a search starts, and against which moves are counted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...datasets.model.errors import InputError, unknown
from ...datasets.model.instance import Instance
from .station import Line, Station


@dataclass(frozen=True)
class Today:
    """A line as it stands. It may break rules, and lack tasks that are new.

    Args:
        workers: One for each station, or for each of its sides, as in `Line.stations`. Their
            times do not matter.
        open_robots: The workers, by index, whose robot is only a guess. The others keep theirs.
    """

    workers: tuple[Station, ...]
    open_robots: tuple[int, ...] = ()

    @classmethod
    def of(cls, line: "Today | Line | Sequence[Station]") -> "Today":
        """From a line, or its stations, with every robot known."""
        if isinstance(line, Today):
            return line
        workers = line.stations if isinstance(line, Line) else line
        if not (isinstance(workers, Sequence) and all(isinstance(w, Station) for w in workers)):
            raise InputError(f"start is {line!r}; it must be a Today, a Line, or a list of Station")
        return cls(tuple(workers))

    def __post_init__(self) -> None:
        if not self.workers:
            raise InputError("today's line has no stations")
        object.__setattr__(self, "workers", tuple(map(_unmeasured, self.workers)))
        object.__setattr__(self, "open_robots", tuple(sorted(set(self.open_robots))))

    @property
    def stations(self) -> int:
        """How many it has."""
        return self.workers[-1].station or len(self.workers)

    def home(self, instance: Instance) -> tuple[int, ...]:
        """Each task's station from 0, or -1 for a new task."""
        known, found = set(instance.tasks), dict[str, int]()
        for index, worker in enumerate(self.workers):
            station = worker.station - 1 if worker.station else index
            for name in (*worker.tasks, *worker.exit_tasks):
                if name not in known:
                    raise InputError(f"today's line: {unknown('task', name, instance.tasks)}")
                if found.setdefault(name, station) != station:
                    raise InputError(
                        f"today's line has task {name!r} at stations {found[name] + 1} and "
                        f"{station + 1}; to count moves, it must be at one"
                    )
        return tuple(found.get(name, -1) for name in instance.tasks)

    def robots(self, instance: Instance) -> tuple[int, ...]:
        """Each worker's robot, or -1 where it is open."""
        for worker in self.workers:
            if worker.robot not in instance.robots:
                raise InputError(f"today's line: {unknown('robot', worker.robot, instance.robots)}")
        return tuple(
            -1 if index in self.open_robots else instance.robots.index(worker.robot)
            for index, worker in enumerate(self.workers)
        )

    def to_dict(self) -> dict[str, Any]:
        """Everything, in values that JSON can hold."""
        workers = Line(self.workers, {}).station_dicts()
        return {"workers": workers, "open_robots": list(self.open_robots)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Today":
        """The inverse of `to_dict`."""
        return cls(tuple(Station(**one) for one in data["workers"]), tuple(data["open_robots"]))


def _unmeasured(worker: Station) -> Station:
    """Without what follows from the instance, so that one line has one key."""
    return Station(
        worker.robot,
        tuple(worker.tasks),
        tuple(worker.exit_tasks),
        time=0.0,
        machines=worker.machines,
        station=worker.station,
        side=worker.side,
        starts=None if worker.starts is None else tuple(worker.starts),
    )
