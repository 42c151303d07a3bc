"""Today's line: which of its stations each station is, and the tasks and robots that stay."""

from collections.abc import Iterator
from typing import Any

from ortools.sat.python.cp_model import LinearExpr

from .placement import Placement


class Moves:
    """`count` is at least the number of tasks that move, and equals it where that is minimised."""

    def __init__(self, placement: Placement) -> None:
        self._placement, self._sat, self._problem = placement, placement.sat, placement.problem
        self._today = len(self._problem.kept_robots) // placement.crew
        self._same: dict[tuple[int, int], Any] = {}  # [station, today's]: whether they are one
        self.count: Any = 0

    def build(self) -> Iterator[None]:
        sat, problem = self._sat, self._problem
        by_number = problem.stations == self._today and not problem.stations_may_be_fewer
        if by_number:
            self._same = {(one, one): sat.new_constant(1) for one in range(self._today)}
        else:
            yield from self._match()
        self._keep_robots()
        stays = []
        for task, home in enumerate(problem.home):
            if home >= 0:
                stays.append(self._at(task, home) if by_number else self._stays(task, home))
                if problem.locked[task]:
                    sat.add(stays[-1] == 1)
                yield
        self.count = len(stays) - LinearExpr.sum(stays)
        if problem.max_moves is not None and problem.max_moves < len(stays):
            sat.add(self.count <= problem.max_moves)

    def _crew(self, station: int) -> range:
        return range(station * self._placement.crew, (station + 1) * self._placement.crew)

    def _at(self, task: int, station: int) -> Any:
        return LinearExpr.sum([self._placement.works[task][one] for one in self._crew(station)])

    def _stays(self, task: int, home: int) -> Any:
        stays = self._sat.new_bool_var("")
        for station in range(self._problem.stations):
            self._sat.add(stays + self._at(task, station) - 1 <= self._same[station, home])
        return stays

    def _match(self) -> Iterator[None]:
        """In order, so that either all of today's stations stay, or none is new."""
        sat, stations, todays = self._sat, range(self._problem.stations), range(self._today)
        all_stay, passed = sat.new_bool_var(""), sat.new_constant(0)
        for station in stations:
            before, passed = passed, sat.new_int_var(0, self._today, "")
            sat.add(passed >= before)
            for today in todays:
                self._same[station, today] = same = sat.new_bool_var("")
                sat.add(before <= today).only_enforce_if(same)
                sat.add(passed == today + 1).only_enforce_if(same)
            matched = LinearExpr.sum([self._same[station, today] for today in todays])
            sat.add(matched <= (exists := self._exists(station)))
            sat.add(matched >= exists - all_stay)
            yield
        for today in todays:
            sat.add(
                LinearExpr.sum([self._same[station, today] for station in stations]) >= all_stay
            )

    def _exists(self, station: int) -> Any:
        """Where the number of stations is open, only one with a task does."""
        if not self._problem.stations_may_be_fewer:
            return 1
        exists = self._sat.new_bool_var("")
        self._sat.add_max_equality(exists, [self._placement.busy[w] for w in self._crew(station)])
        return exists

    def _keep_robots(self) -> None:
        for (station, today), same in self._same.items():
            for worker, earlier in zip(self._crew(station), self._crew(today), strict=True):
                if (kept := self._problem.kept_robots[earlier]) >= 0:
                    serves = enumerate(self._placement.serves[worker])
                    others = [~chosen for robot, chosen in serves if robot != kept]
                    self._sat.add_bool_and(others).only_enforce_if(same)
