"""The thesis's integer models (its chapter 4), linearised for CP-SAT, for every layout and rule.

Its products of "task at station" and "robot at station" become constraints that the robot's
variable switches on. On a U line tasks take positions, since its Eq. 4.8 lets through lines that
no product can travel. Data that does not fit CP-SAT's integers is rounded down, so the model is
then a relaxation, whose bounds still hold.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python.cp_model import CpModel, LinearExpr

from ..problems.line import Assignment
from ..problems.measures import TOLERANCE
from ..problems.problem import Problem
from .moves import Moves
from .placement import Placement, dot
from .restrictions import restrict
from .scale import MOST, Floats, Ints, TimeScale, floored, in_units, model_times, setup_tables
from .schedules import Schedules
from .tours import Tours

Weights = list[tuple[int, float]]  # models, and the factor on each


class _Share(NamedTuple):
    """One model's weighted times, in ticks."""

    model: int
    times: Ints  # [task, robot]; over the limit where the robot cannot do the task
    setups: dict[int, list[Any]]  # [task][worker]: the one after it, as a variable


class _Tally(NamedTuple):
    """A weighted sum of the models' times."""

    shares: list[_Share]

    @property
    def times(self) -> Ints:
        return np.sum([share.times for share in self.shares], axis=0)

    def setups(self, worker: int) -> Any:
        return sum(row[worker] for share in self.shares for row in share.setups.values())


class LineModel:
    """The lines in which no station takes longer than `ceiling`."""

    def __init__(self, problem: Problem, ceiling: float) -> None:
        self._problem, self._priced = problem, problem.objective in ("energy", "cost")
        instance, models = problem.instance, problem.instance.models
        self._mean: Weights = list(enumerate(models.weights if models else [1.0]))
        self._paced = [[(model, 1.0)] for model, _ in self._mean]  # each must fit the cycle
        if problem.mix != "every":
            self._paced = [self._mean]
        weights = [pair for one in self._paced + [self._mean] * self._priced for pair in one]
        self._scale = TimeScale(problem, weights, ceiling)
        self.sat, self._unit = CpModel(), self._scale.tick
        self.rounded = not self._scale.exact  # so that a solution may break a limit
        self.largest_sum = 0  # of the coefficients of any constraint, once it is built
        self._amounts = instance.amounts or {}
        self._placement = Placement(self.sat, problem)
        ordered = instance.setups or (models and problem.shape.sides)
        self._tours = Tours(self._placement) if ordered else None
        self._schedules: Schedules | None = None
        self._moves = Moves(self._placement)

    def build(self) -> Iterator[None]:
        """Add the variables and constraints, yielding often enough to be cut short."""
        problem, rules = self._problem, self._problem.instance.restrictions
        yield from self._placement.build()
        if self._tours:
            yield from self._tours.build()
        tallies: list[_Tally] = []
        for weights in self._paced + [self._mean] * (self._priced and problem.mix == "every"):
            tallies.append(_Tally([]))
            yield from self._add_shares(weights, tallies[-1].shares)
        paced = tallies[: len(self._paced)]
        limits = [(self._amounts[name], most) for name, most in (rules.limits if rules else ())]
        fitting = [tally.times <= self._scale.limit for tally in paced]
        self._able = np.all(
            fitting + [table <= most * (1 + TOLERANCE) for table, most in limits], axis=0
        )
        self._cycle = self._new_cycle(paced)
        yield from self._fit_work(paced)
        if problem.shape.sides:
            yield from self._fit_schedules(paced)
        if rules:
            yield from restrict(self._placement, rules)
        for table, most in limits:
            yield from self._limit_amount(table, most)
        if problem.max_investment is not None:
            self._limit_investment(problem.max_investment)
        if problem.start:
            yield from self._moves.build()
        yield from self._minimise(tallies[-1])

    def line(self, solution: Any) -> Assignment:
        """The line of a solver or of its callback."""
        ordering = self._tours or self._schedules
        return self._placement.line(solution, ordering.order(solution) if ordering else None)

    def bound(self, objective: float) -> tuple[float, float]:
        """From one on the model's objective: on the score, and on the tie-break at that score."""
        if self._problem.tie_break:
            return divmod(math.floor(objective), self._problem.workstations + 1)
        return objective * self._unit, 0.0

    def _add_shares(self, weights: Weights, shares: list[_Share]) -> Iterator[None]:
        scale, times, tables = self._scale, model_times(self._problem), setup_tables(self._problem)
        for model, weight in weights:
            shares.append(_Share(model, scale.count(weight * times[model]), {}))
            if self._tours and tables is not None:
                for task, row in self._tours.setups(
                    model, scale.count(weight * tables), scale.limit
                ):
                    shares[-1].setups[task] = row
                    yield

    def _new_cycle(self, paced: list[_Tally]) -> Any:
        problem, limit = self._problem, self._scale.limit
        least = np.array([tally.times.min(axis=1) for tally in paced])
        floor = max(int(least.max()), -(-int(least.sum(axis=1).max()) // problem.workstations))
        if problem.objective == "cycle_time" and not problem.limited and problem.is_textbook:
            # Without a ceiling, CP-SAT starts from one full station and gains a task at a time.
            parts = np.array_split(paced[0].times[list(problem.instance.order)], problem.stations)
            limit = min(limit, max(int(part.sum(axis=0).min()) for part in parts))
        self._limit = limit
        self._note_sum(self._scale.limit, *((one.times * self._able).sum(0).max() for one in paced))
        return self.sat.new_int_var(min(floor, limit), limit, "")

    def _note_sum(self, *sums: float) -> None:
        self.largest_sum = max(self.largest_sum, *map(math.ceil, sums))

    def _by_robot(self, table: Ints) -> Ints:
        """The table with, where a robot cannot do a task, the least of those that can."""
        least = table.min(axis=1, where=self._able, initial=table.max(), keepdims=True)
        return np.where(self._able, table, least)

    def _fit_work(self, paced: list[_Tally]) -> Iterator[None]:
        sat, placement = self.sat, self._placement
        tables = [self._by_robot(tally.times) for tally in paced]
        for worker, serves in enumerate(placement.serves):
            for task, robot in np.argwhere(~self._able).tolist():
                sat.add_implication(serves[robot], ~placement.works[task][worker])
            room = self._room(worker) if self._problem.shape.parallel_machines else self._cycle
            for tally, times in zip(paced, tables, strict=True):
                placement.add_sum(worker, times, tally.setups(worker), room)
            yield

    def _room(self, worker: int) -> Any:
        """The work that the machines of a parallel station can do in one takt."""
        problem = self._problem
        rooms = [self._scale.within(k * problem.takt) for k in range(problem.most_machines + 1)]
        machines = self.sat.new_int_var(0, problem.most_machines, "")
        self.sat.add(machines == LinearExpr.sum(self._placement.machines[worker]))
        self.sat.add_element(machines, rooms, room := self.sat.new_int_var(0, rooms[-1], ""))
        return room

    def _fit_schedules(self, paced: list[_Tally]) -> Iterator[None]:
        sat, stations = self.sat, range(self._problem.stations)
        self._schedules = Schedules(self._placement, self._tours, self._limit)
        self._note_sum(self._schedules.horizon)
        yield from self._schedules.build()
        for tally in paced:
            spans = [[self._cycle for _ in stations]]
            if len(tally.shares) > 1:
                spans = [
                    [sat.new_int_var(0, self._limit, "") for _ in stations] for _ in self._mean
                ]
                for weighted in zip(*spans, strict=True):
                    sat.add(LinearExpr.sum(weighted) <= self._cycle)
            for share, own in zip(tally.shares, spans, strict=True):
                setups = {task: LinearExpr.sum(row) for task, row in share.setups.items()}
                yield from self._schedules.add_model(share.model, share.times, setups, own)

    def _in_units(self, table: Floats) -> tuple[Ints, float]:
        """As whole multiples of a unit, and that unit."""
        counted, unit = in_units(table * self._able, MOST / len(table))
        self.rounded |= bool((counted % 1).any())
        self._note_sum(counted.max(axis=1).sum())
        return self._by_robot(floored(counted)), unit

    def _limit_amount(self, table: Floats, most: float) -> Iterator[None]:
        counted, unit = self._in_units(table)
        allowed = math.floor(min(most * (1 + TOLERANCE / 10) / unit, MOST))
        for worker in range(self._problem.workstations):
            self._placement.add_sum(worker, counted, 0, allowed)
            yield

    def _limit_investment(self, most: float) -> None:
        """A worker with no task buys no robot."""
        sat, problem, spends = self.sat, self._problem, []
        bought = problem.workstations * problem.most_machines
        counted, unit = in_units(np.array(problem.instance.price), MOST / bought)
        self.rounded |= bool((counted % 1).any())
        self._note_sum(counted.sum() * bought)
        for worker, machines in enumerate(self._placement.machines):
            sat.add_max_equality(busy := sat.new_bool_var(""), self._placement.tasks_of(worker))
            spends.append(sat.new_int_var(0, int(counted.max()) * problem.most_machines, ""))
            sat.add(spends[-1] >= dot(machines, floored(counted))).only_enforce_if(busy)
        sat.add(LinearExpr.sum(spends) <= math.floor(min(most * (1 + TOLERANCE / 10) / unit, MOST)))

    def _minimise(self, mean: _Tally) -> Iterator[None]:
        problem, placement, (measure,) = self._problem, self._placement, self._problem.measures
        terms: list[Any] = []
        match measure.kind:
            case "cycle_time":
                terms = [self._cycle]
            case "moves":
                self._unit, terms = 1.0, [self._moves.count]
            case "stations":
                self._unit, weight = 1.0, problem.workstations + 1
                terms = placement.open
                if problem.tie_break:
                    terms = [weight * one for one in terms] + placement.busy
            case "investment" | "machines":
                prices = problem.instance.price if measure.kind == "investment" else None
                counted, self._unit = in_units(np.array(prices or [1.0] * self._able.shape[1]))
                self._note_sum(counted.sum() * problem.workstations * problem.most_machines)
                terms = [dot(machines, floored(counted)) for machines in placement.machines]
            case "energy" | "cost":
                yield from self._add_spends(mean, terms)
            case _:
                table, self._unit = self._in_units(self._amounts[measure.amount or ""])
                for worker in range(problem.workstations):
                    if measure.kind == "total:" or not terms:
                        terms.append(self.sat.new_int_var(0, int(table.max(axis=1).sum()), ""))
                    placement.add_sum(worker, table, 0, terms[-1])
                    yield
        self.sat.minimize(LinearExpr.sum(terms))

    def _add_spends(self, mean: _Tally, spends: list[Any]) -> Iterator[None]:
        """A variable for each worker's energy or cost."""
        sat, able, (rates, self._unit, grain) = self.sat, self._able, self._scale.prices()
        prices, (working, waiting) = floored(mean.times * able * rates[0]), floored(rates * grain)
        # A mean may be rounded down by less than the times that it is the mean of.
        longest = self._limit + 2 * len(able) * (self._problem.mix == "every")
        most = math.ceil(rates.sum(axis=0).max() * longest)
        cheapest = np.where(able, prices, most).min(axis=1)
        self._note_sum(self.largest_sum * rates.max())
        if self._schedules:  # it knows each task's robot, which prices the tasks more tightly
            spends += map(dot, self._schedules.robots, np.where(able, prices, cheapest[:, None]))
            prices, cheapest = 0 * prices, 0 * cheapest

        def coarse(ticks: Any) -> Any:
            if grain == 1 or isinstance(ticks, int):
                return ticks
            grains = sat.new_int_var(0, longest // grain, "")
            sat.add(grain * grains > ticks - grain)
            return grains

        stood = coarse(self._cycle)
        for worker, serves in enumerate(self._placement.serves):
            tasks, setups = self._placement.tasks_of(worker), coarse(mean.setups(worker))
            spends.append(total := sat.new_int_var(0, most, ""))
            sat.add(total >= dot(tasks, cheapest) + int(waiting.min()) * stood)
            for robot, chosen in enumerate(serves):
                price = dot(tasks, prices[:, robot]) + int(waiting[robot]) * stood
                sat.add(total >= price + int(working[robot]) * setups).only_enforce_if(chosen)
            yield
