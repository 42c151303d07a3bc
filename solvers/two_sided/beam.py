"""Beam search, station by station from either end. Lines of equally many workstations compete."""

from collections.abc import Generator, Iterator

import numpy as np

from ..kernels.model import Floats, Ints
from ..kernels.rng import new_rng
from ..search.due_dates import reversed_graph
from .goal import Limits, SidedGoal
from .loads import OpenPair, PairLayer, Quota, extend
from .sided_tables import NO_ROBOT, SidedTables

_CLIMBS, _STEPS = 4, 16
_WIDEST = 400
_SLICE = 400_000  # tasks looked at; a few milliseconds
_LOOKS = 12  # that cost as much as one evaluation of the annealer
_CALL = 600  # evaluations that a call of the kernel costs


class StationBeam:
    """Passes for a goal, each with its own random values of the tasks."""

    def __init__(self, goal: SidedGoal, megabytes: int) -> None:
        self._goal, tables, seed = goal, goal.tables, goal.run.seed
        self._random = np.random.RandomState(new_rng(seed, "values").view(np.uint32))
        size, graph = len(tables.least), tables.graph
        self._by_direction = tables, tables._replace(graph=reversed_graph(graph))
        self._tails = [_tails(one) for one in self._by_direction]
        per_task = "waits", "available", "slot", "ready", "end", "path", "freed", "best"
        sizes = dict.fromkeys(per_task, size) | {"tally": 3, "free": 2, "robot": 2}
        self._pair = OpenPair(
            rng=new_rng(seed, "loads"),
            keys=self._random.randint(1, 2**62, size, dtype=np.int64),
            spare=np.zeros_like(tables.counts),
            **{name: np.zeros(length, np.int64) for name, length in sizes.items()},
        )
        self._widest = max(1, min(_WIDEST, megabytes * 2**20 // (200 * size)))

    def opening(self) -> Iterator[None]:
        """Greedy passes: up from the bound until there is a line, and then by bisection."""
        goal, question = self._goal, self._goal.questions[0]
        low, high = goal.bounds.cycle - 1, question.cycle + 1
        cycle = question.cycle if goal.objective == "stations" else low + low // 4 + 1
        while low + 1 < high and not goal.done:
            cycle = min(cycle, high - 1)
            met = yield from self._pass(question._replace(cycle=cycle), 0)
            low, high = (cycle, high) if met is None else (low, met)
            if goal.objective == "stations" or high - low < 0.02 * low:
                return
            cycle = max(low + 1, min(2 * low, (low + high) // 2))

    def widening(self) -> Iterator[None]:
        """Passes that grow wider as they fail, and aim lower as they succeed."""
        goal, width, stride, turn = self._goal, 1.0, 0.02, 0
        while True:
            turn += 1
            question = goal.questions[turn % len(goal.questions)]
            if goal.objective != "stations" and goal.line:
                cycle = goal.cycle - 1 - int(stride * goal.cycle)
                question = question._replace(cycle=max(cycle, goal.bounds.cycle))
            if (yield from self._pass(question, int(width))) is None:
                width, stride = min(width * 1.15, self._widest), max(stride / 2, 0.001)
            else:
                stride = min(2 * stride, 0.04)
            yield

    def _pass(self, question: Limits, width: int) -> Generator[None, None, int | None]:
        """The cycle time that it reaches, if it answers the question. Width 0 is one greedy try."""
        run, backward = self._goal.run, self._random.randint(2)
        tables, size = self._by_direction[backward], len(self._pair.keys)
        effort = (_CLIMBS, _STEPS) if width else (1, 1 if size > 1000 else _STEPS)
        noise = self._random.uniform(0.1, 0.5)
        quota = Quota(question.cycle, question.stations, self._values(backward), noise, *effort)
        layers = [_no_lines(max(1, width), size, question.stations) for _ in range(3)]
        layers[0].score[0], batch = 0.0, 1
        for used in range(question.workstations):
            lines = layers[used % 3]
            alive = np.flatnonzero((lines.score > -np.inf) & (lines.stations < question.stations))
            for sides in (2, 1):
                kept, room = layers[(used + sides) % 3], question.workstations - used - sides
                fitting = sides == 2 or room <= 2 * (question.stations - lines.stations[alive] - 1)
                rows = alive[np.broadcast_to(fitting & (room >= 0), alive.shape)]
                while len(rows):
                    looked = extend(tables, self._pair, quota, lines, rows[:batch], sides, kept)
                    run.evaluations += min(looked // _LOOKS + _CALL, run.evaluations_left)
                    rows, batch = rows[batch:], 1 + _SLICE * min(batch, len(rows)) // looked
                    if kept.placed[top := int(kept.score.argmax())] == size:
                        cycle = int(kept.cycle[top])
                        self._goal.take(*_line_of(kept, top, backward), cycle)
                        return cycle
                    if width or self._goal.line:
                        yield
            lines.score[:], lines.digest[:], lines.placed[:] = -np.inf, 0, 0
            if not any(layer.placed.any() for layer in layers):
                break
        return None

    def _values(self, backward: int) -> Floats:
        """A task's least time, and random premiums for what would make it hard to place later."""
        tables = self._by_direction[backward]
        least = tables.least + 1e-6
        traits = [*self._tails[backward], least / least.max(), tables.side < 2]
        premiums = self._random.uniform(0, [0.15, 0.15, 0.1, 0.05]) * self._random.uniform(0.2, 1.5)
        return least * (1 + (premiums[:, None] * np.array(traits)).sum(axis=0))


def _tails(tables: SidedTables) -> list[Floats]:
    """The longest chain from each task on, and its successors' share of the work, up to 1."""
    starts, succs = tables.graph.succ_start.tolist(), tables.graph.succs.tolist()
    fan_in = np.diff(tables.graph.pred_start).tolist()
    chain, flow = tables.least.tolist(), tables.least.tolist()
    for task in tables.graph.order[::-1].tolist():
        after = succs[starts[task] : starts[task + 1]]
        chain[task] += max((chain[one] for one in after), default=0)
        flow[task] += sum(flow[one] / fan_in[one] for one in after)
    return [np.array(one) / (max(one) or 1) for one in (chain, flow)]


def _no_lines(width: int, size: int, stations: int) -> PairLayer:
    position, order = np.full((2, width, size), -1, np.int32)
    robot = np.full((width, 2 * stations), NO_ROBOT, np.int32)
    placed, count, digest, cycle = np.zeros((4, width), np.int64)
    return PairLayer(position, order, robot, placed, count, digest, np.full(width, -np.inf), cycle)


def _line_of(lines: PairLayer, row: int, backward: int) -> tuple[Ints, Ints, Ints]:
    """Its positions, robots and order, turned round if it was built from the end."""
    position, robot, order = lines.position[row], lines.robot[row], lines.order[row]
    if not backward:
        return position, robot, order
    mirrored = len(robot) - 2 - position + 2 * (position % 2)
    return mirrored, robot.reshape(-1, 2)[::-1].ravel(), order[::-1]
