"""One line with one set of buffers: its estimate, and the figures that follow from it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...datasets.model.errors import InputError
from ...datasets.model.instance import TIME_UNITS
from ..problems.line import Line
from ..problems.measures import is_built
from . import sampling
from .flow import BLOCKED, DOWN, SERVICE, STARVED, WAITING, WORKING
from .outcome import ShiftOutput, StationShares
from .plan import Planner
from .replication import Replication, effort
from .sampling import Estimate

FASTER = 0.9  # of a station's time, to see whether it holds the line back
_SUSPECTS = 5  # the busiest stations, of which one is the bottleneck
_SHIFTS, _FEWEST_SHIFTS = 4_000, 20
_SIDE_EFFORT = 5 * 10**7  # in steps, for the shifts and again for the bottleneck
_CURVE_EFFORT = 2 * 10**8
_ENDLESS = 10**12  # steps: hours of computing
_FEW_STOPS = 30


class Trial:
    """Runs the line when it is made."""

    def __init__(self, planner: Planner, line: Line, buffers: Sequence[int] | None = None) -> None:
        settings = planner.settings
        self.planner, self.line, self.seed = planner, line, settings.seed
        self.buffers = planner.buffers_of(line) if buffers is None else tuple(buffers)
        self.plan = planner.plan(line)
        self.hour = 3600 / TIME_UNITS[planner.problem.instance.time_unit][0]
        if not 0 < line.measures["cycle_time"] < 1e100:
            raise InputError(
                f"a line with the cycle time {line.measures['cycle_time']:g} cannot be simulated"
            )
        self.pilot = sampling.pilot_of(self.plan, self.buffers, self.seed)
        self.estimate = self._estimate(settings.hours, settings.replications)
        self.throughput = self.hour / self.estimate.cycle

    def _estimate(self, hours: float | None, replications: int | None) -> Estimate:
        plan, pilot = self.plan, self.pilot
        if hours is None:
            return sampling.precise_estimate(plan, self.buffers, pilot, replications, self.seed)
        if hours * self.hour < (cycle := self.line.measures["cycle_time"]):
            raise InputError(
                f"the horizon of {hours:g} hours is shorter than one cycle, which takes "
                f"{cycle / self.hour:.3g} hours"
            )
        design = sampling.fixed_design(plan, pilot, hours * self.hour, replications)
        if design.parts * design.replications * effort(plan) > _ENDLESS:
            raise InputError(
                f"{design.replications} times {hours:g} hours are about "
                f"{design.parts * design.replications:.1e} parts, which would take hours to "
                "simulate; give fewer"
            )
        return sampling.estimate(plan, self.buffers, design, self.seed)

    @property
    def interval(self) -> tuple[float, float]:
        margin = self.throughput * self.estimate.margin
        return max(0.0, self.throughput - margin), self.throughput + margin

    @property
    def hours(self) -> float:
        """The horizon of one replication."""
        return self.planner.settings.hours or self.estimate.design.parts / self.throughput

    @property
    def wip(self) -> float:
        if self.planner.problem.shape.return_leg:
            return float(self.plan.lag.max() + 1)
        total = self.estimate.total
        return float(self.plan.first_machine[-1]) if self.plan.paced else total.inside / total.time

    def energy_per_part(self) -> tuple[float, float] | None:
        """The kJ of working, and those of waiting."""
        problem, total = self.planner.problem, self.estimate.total
        if not (rates := problem.energy_rates):
            return None
        working = waiting = 0.0
        for station, work in zip(self.line.stations, total.spent[:, WORKING].tolist(), strict=True):
            rate = rates[problem.instance.robots.index(station.robot)] * is_built(problem, station)
            working += rate * work
            waiting += (
                rate * problem.settings.standby * max(0, station.machines * total.time - work)
            )
        return working / total.parts, waiting / total.parts

    def shares(self) -> Iterator[StationShares]:
        total = self.estimate.total
        for at, (station, spent) in enumerate(zip(self.line.stations, total.spent, strict=True)):
            share = (spent / (spent.sum() or 1)).tolist()
            yield StationShares(
                station=at // self.plan.crew + 1,
                side=station.side,
                robot=station.robot,
                working=share[WORKING],
                down=share[DOWN],
                service=share[SERVICE],
                blocked=share[BLOCKED],
                starved=share[STARVED] + share[WAITING],
                waiting=share[WAITING],
                on_time=1 - int(total.late[at // self.plan.crew]) / total.parts,
            )

    def bottleneck(self) -> tuple[int, float]:
        """The station that adds the most parts an hour by being `FASTER`, and that number."""
        busy = {
            one.station: one.working + one.down + one.service + one.waiting for one in self.shares()
        }
        suspects = sorted(busy, key=lambda station: -round(busy[station], 9))[:_SUSPECTS]
        design, most = self.estimate.design, _SIDE_EFFORT // (effort(self.plan) * (_SUSPECTS + 1))
        design = design._replace(replications=1)
        if sampling.is_random(self.plan):
            design = design._replace(parts=max(min(most, 200_000), design.warm_up))

        def output(station: int | None) -> float:
            plan = self.planner.plan(self.line, station, FASTER)
            return self.hour / sampling.estimate(plan, self.buffers, design, self.seed).cycle

        now = output(None)
        gains = {station: round(output(station) / now - 1, 9) for station in suspects}
        best = max(gains, key=gains.__getitem__)
        return best, max(0.0, gains[best]) * self.throughput

    def throughputs_with(self, choices: Sequence[Sequence[int]]) -> list[float]:
        """With other buffers. The last choice is its own, and all have the same few runs, so their
        ratios are sure; the estimate sets the scale."""
        design, steps = self.estimate.design, effort(self.plan) * len(choices)
        runs = _CURVE_EFFORT // ((design.warm_up + design.parts) * steps)
        design = design._replace(replications=min(max(runs, 2), design.replications))
        cycles = [sampling.estimate(self.plan, one, design, self.seed).cycle for one in choices]
        return [self.throughput * (cycles[-1] / cycle) for cycle in cycles]

    def shift(self, hours: float, demand: float | None) -> ShiftOutput | None:
        """From one long run, cut into shifts. `demand` is in parts an hour."""
        length, usual = hours * self.hour, hours * self.throughput
        if usual < 1 or usual * effort(self.plan) * _FEWEST_SHIFTS > sampling.MOST_EFFORT:
            return None
        count = max(_FEWEST_SHIFTS, min(_SHIFTS, int(_SIDE_EFFORT / effort(self.plan) / usual)))
        count = count if sampling.is_random(self.plan) else _FEWEST_SHIFTS
        run, made = (
            Replication(self.plan, self.buffers, self.seed, "shifts"),
            np.zeros(count + 1, int),
        )
        run.run(self.pilot.warm_up)
        start = run.now + 1e-6 * self.estimate.cycle  # a part at a shift's very end is its own
        while run.now < start + count * length:
            for times in run.exits(math.ceil(usual * count / 10)):
                shifts = np.clip((times - start) // length, 0, count).astype(int)
                made += np.bincount(shifts, minlength=count + 1)
        made = made[:count]
        low, high = np.quantile(made, (0.05, 0.95), method="inverted_cdf").tolist()
        needed = None if demand is None else math.floor(demand * hours * (1 + 1e-9))
        chance = None if needed is None else float((made >= needed).mean())
        return ShiftOutput(hours, usual, (low, high), needed, chance, count)

    def doubts(self) -> Iterator[str]:
        """Why the interval may be too narrow, or is wider than was aimed at."""
        (warm_up, parts, replications), total, margin = self.estimate
        if not self.pilot.settled:
            yield "The buffers were still filling or emptying when the warm-up had to end."
        if not sampling.is_random(self.plan):
            return
        if total.parts < _FEW_STOPS * self.pilot.between_stops:
            yield "Some robot fails so seldom in this horizon that the interval may be too narrow."
        elif replications == 1 and parts < sampling.BATCHES * warm_up:
            yield "One replication is too short for a sure interval; give more, or more hours."
        if self.planner.settings.hours is None and margin > sampling.PRECISION:
            yield "The interval did not narrow to 0.5 % in good time; --hours runs for longer."
