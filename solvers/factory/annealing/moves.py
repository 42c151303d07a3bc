"""The annealing kernel.

A move sends a task to another position or slot, swaps two tasks, or trades two pinned robots;
tasks that must be together mostly move as one. Most moves are turned down on an optimistic
estimate. For the rest, both stations are listed and measured afresh, so no error builds up.
"""

import math

from ...kernels.jit import inline, kernel, routine
from ...kernels.model import Graph
from ..model.best_lines import SIZE, LineStore, admit
from ..model.constraints import Constraints, clashes
from ..model.tally import CYCLE_TIME, Rates, Tally, score, with_station
from ..model.timing import NOISE, Timing, add_loads, pace
from .draft_line import CLASHES, MEAN, PRICE, TIME, DraftLine, free_positions, station_at
from .penalties import CLASH, Penalties, astray, best_robot, find_stray, price_of
from .placement import drag, fill, note_savings, send
from .proposals import estimate, patience, propose, propose_trade

_ROBOT_TRADES = 16  # with pinned robots, one proposal in so many trades two of them


@kernel
def anneal(
    draft: DraftLine,
    graph: Graph,
    timing: Timing,
    constraints: Constraints,
    rates: Rates,
    penalties: Penalties,
    store: LineStore,
    ceiling: float,
    temperature: float,
    proposals: int,
) -> tuple[int, int]:
    """Offer the store each line within `ceiling` that keeps the rules.

    It starts by measuring each station, in a move of nothing that is always accepted. It returns
    the proposals made, and the tasks that it listed at the stations that it measured.
    """
    stations, none, rng, gauge = draft.stations, len(draft.position), draft.rng, draft.gauge
    broken = 0  # the stations that are too slow or have a clash
    stray, listed = find_stray(draft, constraints, 0), 0
    draft.used[:] = 0
    for task in range(none):
        draft.window[task, 0], draft.window[task, 1] = free_positions(draft, graph, task)
    for station in range(stations):
        draft.used[draft.robot[station]] += 1
        gauge[station, PRICE], gauge[station, TIME] = math.inf, -math.inf
        gauge[station, CLASHES] = 0.0
    for made in range(-stations, proposals):
        count, allowance, change = 0, 0.0, 0.0
        if made < 0:
            here = there = made + stations
            robot_here = robot_there = draft.robot[here]
        elif penalties.pinned and made % _ROBOT_TRADES == 0:
            here, there, robot_here = propose_trade(draft, constraints)
            robot_there, allowance = draft.robot[here], temperature * patience(rng)
        else:
            task, new, partner, back, with_unit = propose(
                draft, constraints, timing.ordered, stray >= 0
            )
            if task < 0:
                continue
            here, there = station_at(draft, draft.position[task]), station_at(draft, new)
            robot_here, robot_there = draft.robot[here], draft.robot[there]
            allowance = temperature * patience(rng)
            pushes = not draft.window[task, 0] <= new <= draft.window[task, 1]
            if here != there and not (with_unit or pushes or (timing.ordered and made % 16 == 1)):
                hope = estimate(draft, timing, rates, penalties, here, partner, task)
                hope += estimate(draft, timing, rates, penalties, there, task, partner)
                if hope > allowance and not (stray >= 0 and astray(draft, constraints, task)):
                    continue
            for turn in range(1 + (partner < none)):
                mover, goal = (partner, back) if turn else (task, new)
                count = send(draft, constraints, count, mover, goal, with_unit)
            if pushes and partner == none:
                count = drag(draft, graph, count)
        valid, mended = True, False
        for index in range(count):
            earliest, latest = free_positions(draft, graph, draft.moved[index])
            valid &= earliest <= draft.position[draft.moved[index]] <= latest
        if valid and count and here != there:
            change, mended = _straying(draft, constraints, penalties, count)
        sides = 1 + (here != there)
        for side in range(sides):
            station, row = there if side else here, stations + side
            draft.robot[row] = robot_there if side else robot_here
            valid = valid and fill(draft, graph, timing, station, row, count)
            if valid:
                _measure(draft, timing, constraints, rates, penalties, station, row)
                listed += draft.size[row] + 4
                change += gauge[row, PRICE] - gauge[station, PRICE]
        accepted = valid and change <= allowance
        _settle(draft, graph, count, accepted)
        if not accepted:
            continue
        for side in range(sides):
            station = there if side else here
            broken -= gauge[station, TIME] > ceiling or gauge[station, CLASHES] > 0
            _adopt(draft, timing, station, stations + side)
            broken += gauge[station, TIME] > ceiling or gauge[station, CLASHES] > 0
        if mended:
            stray = find_stray(draft, constraints, stray if stray >= 0 else draft.moved[0])
        if made >= -1 and not broken and stray < 0 and _record(draft, constraints, rates, store):
            if store.state[SIZE] == len(store.slot):
                return made + 1, listed
            if len(store.measures) == 1 and store.measures[0] == CYCLE_TIME:
                ceiling = store.scores[0, 0] * (1 - NOISE)
                for station in range(stations):
                    broken += gauge[station, TIME] > ceiling
    return proposals, listed


@inline
def _straying(
    draft: DraftLine, constraints: Constraints, penalties: Penalties, count: int
) -> tuple[float, bool]:
    """What the moved tasks' distances add to the price, and whether any is or was astray."""
    change, touched = 0.0, False
    for sign in (1, -1):
        for index in range(count):
            distance = astray(draft, constraints, draft.moved[index])
            change += sign * distance * penalties.pull[draft.moved[index]]
            touched |= distance > 0
        for index in range(count):
            task = draft.moved[index]
            draft.position[task], draft.origin[task] = draft.origin[task], draft.position[task]
    return penalties.fault * change, touched


@inline
def _measure(
    draft: DraftLine,
    timing: Timing,
    constraints: Constraints,
    rates: Rates,
    penalties: Penalties,
    station: int,
    row: int,
) -> None:
    """Work out the loads, robot and gauges of a spare row that stands for a station."""
    models, robot, load = len(timing.shares), draft.robot[row], draft.load[row]
    low, high = (robot, robot + 1) if penalties.pinned else (0, len(draft.used))
    for other in range(low, high):
        for model in range(models):
            load[other * models + model] = penalties.wall * (
                not constraints.allowed[station, other]
            )
    add_loads(timing, draft.tasks[row], draft.size[row], low, high, load)
    if not penalties.pinned:
        draft.robot[row] = robot = best_robot(timing, rates, penalties, station, load)
    time, mean = pace(timing, load, robot * models)
    found = clashes(constraints, draft.tasks[row], draft.size[row], draft.counters)
    price = price_of(penalties, station, robot, time, mean)
    gauge = draft.gauge[row]
    gauge[TIME], gauge[MEAN], gauge[CLASHES] = time, mean, found
    gauge[PRICE] = price + penalties.fault * penalties.weight[station, CLASH] * found


@inline
def _settle(draft: DraftLine, graph: Graph, count: int, accepted: bool) -> None:
    """Send the moved tasks back, or else narrow their neighbours' windows."""
    for index in range(count):
        task = draft.moved[index]
        if not accepted:
            draft.position[task] = draft.origin[task]
        elif draft.position[task] != draft.origin[task]:
            for start, others in ((graph.pred_start, graph.preds), (graph.succ_start, graph.succs)):
                for arc in range(start[task], start[task + 1]):
                    window = draft.window[others[arc]]
                    window[0], window[1] = free_positions(draft, graph, others[arc])
        draft.origin[task] = -1


@inline
def _adopt(draft: DraftLine, timing: Timing, station: int, row: int) -> None:
    draft.used[draft.robot[station]] -= 1
    draft.used[draft.robot[row]] += 1
    draft.robot[station], draft.size[station] = draft.robot[row], draft.size[row]
    for slot in range(draft.size[row]):
        draft.tasks[station, slot] = draft.tasks[row, slot]
    for cell in range(draft.load.shape[1]):
        draft.load[station, cell] = draft.load[row, cell]
    for column in range(draft.gauge.shape[1]):
        draft.gauge[station, column] = draft.gauge[row, column]
    if timing.ordered:
        note_savings(draft, timing, station)


@routine
def _record(draft: DraftLine, constraints: Constraints, rates: Rates, store: LineStore) -> bool:
    """Keep the line, if it keeps the robots' counts and the store has none as good."""
    for robot in range(len(draft.used)):
        if draft.used[robot] > constraints.counts[robot]:
            return False
    tally, stations = Tally(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), draft.stations
    for station in range(stations):
        robot, gauge = draft.robot[station], draft.gauge[station]
        # Only where a robot that does nothing can take its place does a station have a price.
        if draft.size[station] == 0 and rates.price[robot] > 0:
            robot = len(draft.used) - 1
        tally = with_station(rates, tally, station, robot, gauge[TIME], gauge[MEAN])
    for index, measure in enumerate(store.measures):
        store.scores[len(store.slot), index] = score(rates, measure, tally, stations)
    slot, step = admit(store), 0
    if slot < 0:
        return False
    store.cycle[slot], store.robot[slot, stations] = tally.cycle, -1
    for station in range(stations):
        store.robot[slot, station] = draft.robot[station]
        for task in draft.tasks[station, : draft.size[station]]:
            store.order[slot, step], store.position[slot, task] = task, draft.position[task]
            step += 1
    return True
