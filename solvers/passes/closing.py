"""Closing a state's open station: its machines, what it adds to the measures, and its rank."""

from ..kernels.jit import inline, merged
from ..kernels.model import Floats, Ints
from ..kernels.tally import NOISE, lifted
from ..parts.machines import machines_for
from ..parts.measures import count_in, formula_of
from ..parts.station import Parts, equip
from .layout import CYCLE, LEFT, RANK, TALLIES, StateLayout, tally_of, uses
from .open_station import finish, has_dictated_robot
from .question import Question, is_barred
from .remainder import NEED, WORTH, Scratch
from .states import MACHINES, States, add_draft, copy_row


@merged
def close(
    closed: States,
    question: Question,
    parts: Parts,
    scratch: Scratch,
    state: tuple[Ints, Floats],
    origin: Ints,
    depth: int,
    task: int,
    rest: tuple[float, float],
) -> None:
    """Close a state that has just taken `task`, and leaves tasks of the need and worth `rest`.

    Where availability counts, it closes with each number of machines that adds some.
    """
    (key, values), layout, machines, first = (
        state,
        question.layout,
        parts.machines,
        scratch.workers[0],
    )
    station = question.stations - 1 - depth if question.backward else depth
    time = finish(layout, parts.timing, key, values, scratch.workers)
    allowed = parts.rules.allowed[station, 0]
    if time > question.limit or not has_dictated_robot(
        layout, parts.timing, parts.dictation, state, allowed
    ):
        return
    ahead = scratch.ahead[1]
    for index in range(len(ahead)):
        own = question.bar.spend[task, index] if task >= 0 else 0.0
        ahead[index] = max(0.0, scratch.ahead[0, index] * (1 - NOISE / 10) - own)
    cycle = rest[NEED] / max(1, (question.stations - depth - 1) * layout.crew)
    for built in range(machines_for(time, machines.build_rate), machines.most + 1):
        if uses(layout, key, first.robot) + built > question.counts[first.robot]:
            return
        for worker in scratch.workers:
            equip(machines, worker, built)
        new = closed.size[0]
        row = closed.values[new]
        _add_up(question, scratch, values, row, depth, time)
        row[RANK] = (row[TALLIES] if question.guide.spent >= 0 else 0.0) + rest[WORTH]
        barred = len(ahead) > 0 and is_barred(question, row, depth + 1, cycle, ahead)
        if not barred and row[RANK] <= closed.cutoff[0]:
            _close_key(layout, scratch, key, closed.keys[new])
            copy_row(origin, closed.origin[new])
            closed.origin[new, MACHINES] = built
            add_draft(closed, question.dominance, (depth + 1) * layout.crew)
        if first.risk < NOISE / 100:
            return


@inline
def _add_up(
    question: Question, scratch: Scratch, values: Floats, row: Floats, depth: int, time: float
) -> None:
    """Write the values of a closed state, from those of the open one and its finished workers."""
    layout, measures = question.layout, question.dominance.measures
    amounts = (layout.rivals_at - layout.amounts_at) // layout.crew
    row[LEFT], row[CYCLE] = values[LEFT], max(values[CYCLE], time)
    for index in range(len(measures.rows)):
        sums = tally_of(values, index, depth * layout.crew)
        sums = lifted(formula_of(measures, index), sums, time)
        for offset, worker in enumerate(scratch.workers):
            own = values[layout.amounts_at + offset * amounts :]
            sums = count_in(measures, index, sums, worker, own)
        row[TALLIES + 2 * index], row[TALLIES + 2 * index + 1] = sums.total, sums.slope
    for cell in range(layout.clock_at, layout.cells):
        row[cell] = 0.0


@inline
def _close_key(layout: StateLayout, scratch: Scratch, key: Ints, new: Ints) -> None:
    for word in range(len(key)):
        kept = word < layout.words or layout.counts_at <= word < layout.ends_at
        new[word] = key[word] if kept else 0
    for worker in scratch.workers:
        usage = layout.usage[worker.robot]
        new[usage[0]] += worker.machines << usage[1] if usage[2] else 0
