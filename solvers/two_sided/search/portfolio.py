"""The three searches take turns, by evaluations and not by the clock, so that a seed repeats."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from ...problems.problem import Problem
from ...runs.run import Run
from .annealer import TimetableAnnealer
from .beam import StationBeam
from .goal import Goal
from .prover import can_prove, proving

_HEAD_START = 50_000  # of the prover, which settles a tiny case before more has to be compiled
_LEADER_BONUS = 3  # on the share of the heuristic that found the best line
_ROUNDS = ((False, 0.4), (True, 1.0), (True, 0.4), (True, 1.0))  # from the best line?; heat
_SWEEPS, _GROWTH = 2000, 1.5  # evaluations a task in the first round, and from round to round


def search(run: Run) -> None:
    """`auto` on a two-sided line."""
    run.default_to(min(60_000_000, 50_000 * len(run.problem.instance.tasks) ** 2))
    problem: Problem | None = run.problem
    while problem and not run.settled:
        goal, problem = Goal(run, problem), None
        for _ in _turns(goal):
            if run.out_of_budget:
                return
            if problem := _narrowed(goal):
                break


def _narrowed(goal: Goal) -> Problem | None:
    """Huge times make the ticks coarse. A line that avoids them shows that none is needed."""
    run, bounds = goal.run, goal.bounds
    if bounds.ticks.faithful or goal.objective == "stations":
        return None
    # Some robot is at work throughout the cycle, so energy limits it too.
    rate = min(run.problem.energy_rates or ()) if goal.objective == "energy" else 1.0
    limit = 1.001 * run.best_score / rate if rate else math.inf
    finer = 0 < 16 * limit < min(bounds.problem.max_cycle_time or math.inf, bounds.longest)
    return replace(run.problem, max_cycle_time=limit) if finer else None


def _turns(goal: Goal) -> Iterator[None]:
    run, size, megabytes = goal.run, len(goal.tables.least), goal.run.params.megabytes
    beam = StationBeam(goal, megabytes // 2)
    yield from beam.opening()
    if goal.line:
        yield
    # The beam packs better, and annealing is better at matching tasks with robots.
    share, widening = 0.9 if len(goal.tables.counts) > 1 else 0.4, beam.widening()
    shares = {widening: 1 - share, _annealing(goal, beam): share}
    spent, leader, prover = dict.fromkeys(shares, 0.0), None, None
    if can_prove(goal.tables):
        prover = proving(goal, megabytes // 2)
        shares[prover], spent[prover] = (2.0, -_HEAD_START) if size <= 16 else (0.5, 0.0)
    while not goal.done:
        if goal.objective == "energy" and goal.line and len(goal.tables.counts) > 1:
            spent.pop(widening, None)  # it knows only times
        member, before, line = min(spent, key=spent.__getitem__), run.evaluations, goal.line
        next(member)
        leader = leader if goal.line is line or member is prover else member
        share = shares[member] * (_LEADER_BONUS if member is leader else 1)
        spent[member] += (run.evaluations - before + 1) / share
        yield


def _annealing(goal: Goal, beam: StationBeam) -> Iterator[None]:
    """Ever longer rounds: from the beam's last line, from the best, and hot enough to forget it."""
    annealer, length = TimetableAnnealer(goal), _SWEEPS * max(40.0, len(goal.tables.least))
    leap = 0.5  # of the way to the bound on stations
    for turn, (from_best, heat) in enumerate(cycle(_ROUNDS)):
        start, before = goal.line if from_best or goal.objective == "energy" else None, goal.line
        question = goal.questions[turn % 3 // 2 % len(goal.questions)]
        skipped = int(leap * (question.stations - goal.bounds.fewest[0]))
        if skipped and goal.line and goal.objective == "stations":
            stations = question.stations - skipped
            question = question._replace(stations=stations, workstations=2 * stations)
        if start := start or beam.latest:
            yield from annealer.round(start, question, int(length), heat)
        # A round that saves a station ends there, and the next may save another as quickly.
        if goal.objective != "stations" or goal.line is before:
            length, leap = length * _GROWTH, leap * 0.6
        yield
