"""A simulation in sentences and tables."""

from collections.abc import Iterator, Sequence

from ...catalog.output.line_words import is_manual, rounded, station_name, time_text
from ...catalog.output.tables import Column, Table
from ...datasets.text.wording import counted
from ...solvers.simulation.outcome import STATES, Simulation, StationShares

_MOST_OF_THE_GAIN = 0.8


def verdict(simulation: Simulation) -> list[str]:
    """What the line makes, whether that is enough, and what holds it back."""
    return [*_output(simulation), *_demand(simulation), *_bottleneck(simulation)]


def leading(simulation: Simulation, on_paper: Sequence[str]) -> list[str]:
    """The simulated output, before a verdict that goes by the cycle time."""
    first, *rest = on_paper
    first = f"By the cycle time alone, {first[0].lower()}{first[1:]}"
    return [next(_output(simulation)), *_demand(simulation), first, *rest]


def details(simulation: Simulation) -> list[str]:
    """The rest, and how it was all measured."""
    instance = simulation.problem.instance
    flow = time_text(instance, simulation.flow_time, 3)
    held = f"Products in the line: {rounded(simulation.wip)} on average, each for {flow}."
    return [*_buffers(simulation), *_energy(simulation), held, _method(simulation)]


def _output(simulation: Simulation) -> Iterator[str]:
    (low, high), shift = simulation.interval, simulation.shift
    interval = f" (95 % interval {rounded(low, 4)} to {rounded(high, 4)})" * (low < high)
    yield f"Simulated, the line makes {rounded(simulation.throughput, 4)} parts an hour{interval}."
    if not shift:
        return
    least, most = shift.range
    spread = f", and nine shifts in ten make {least:,} to {most:,}" * (most > least + 1)
    yield f"A shift of {rounded(shift.hours)} h makes {rounded(shift.parts)}{spread}."


def _demand(simulation: Simulation) -> Iterator[str]:
    shift = simulation.shift
    if not shift or shift.chance is None:
        return
    if shift.chance in (0, 1):
        how_often = f"{'every' if shift.chance else 'no'} simulated shift"
    else:
        how_often = f"{min(max(100 * shift.chance, 0.1), 99.9):.3g} % of shifts"
    yield f"It meets the demand of {shift.demand:,} in {how_often}."


def _bottleneck(simulation: Simulation) -> Iterator[str]:
    if simulation.stations[-1].station == 1:
        return
    name, gain = (
        station_name(simulation.problem.instance, simulation.bottleneck),
        simulation.bottleneck_gain,
    )
    if gain:
        yield (
            f"The bottleneck is station {name}: a tenth less time there adds {rounded(gain, 2)} "
            "parts an hour."
        )
    else:
        yield f"Station {name} is the busiest, but less time at one station alone adds nothing."


def _buffers(simulation: Simulation) -> Iterator[str]:
    if not simulation.curve[1:]:
        return
    none, *_, last = simulation.curve
    if (gain := last.throughput - none.throughput) <= 1e-6 * last.throughput:
        yield "Buffers add nothing to this line's output."
        return
    yield (
        f"The best use found for {counted(last.places, 'place')} is {_listed(last.buffers)}, which "
        f"adds {rounded(gain)} parts an hour ({100 * gain / none.throughput:.3g} %)."
    )
    enough = none.throughput + _MOST_OF_THE_GAIN * gain
    if (knee := next(one for one in simulation.curve if one.throughput >= enough)) is not last:
        share = (knee.throughput - none.throughput) / gain
        yield f"With {counted(knee.places, 'place')}, it has {100 * share:.0f} % of that gain."


def _energy(simulation: Simulation) -> Iterator[str]:
    total, working, waiting = (
        simulation.energy,
        simulation.energy_working,
        simulation.energy_waiting,
    )
    if total is not None and working is not None and waiting is not None:
        yield (
            f"Over {rounded(simulation.hours)} h it uses {rounded(total)} kWh: {rounded(working)} "
            f"working and {rounded(waiting)} waiting. That is "
            f"{rounded(simulation.energy_per_part or 0)} kJ a part."
        )


def _method(simulation: Simulation) -> str:
    buffers = f"buffers {_listed(simulation.buffers)}"
    if len(sizes := {*simulation.buffers}) < 2:
        buffers = f"{counted(max(sizes), 'place')} in each gap" if any(sizes) else "no buffers"
    moving = "Paced" if simulation.paced else f"With {buffers}"
    if simulation.interval[0] == simulation.interval[1]:
        return f"{moving}. Nothing in the simulation changes its output by chance."
    return (
        f"{moving}; {counted(simulation.replications, 'run')} of {rounded(simulation.hours)} h, "
        f"after a warm-up of {rounded(simulation.warm_up, 2)} h; seed {simulation.seed}."
    )


def _listed(buffers: tuple[int, ...]) -> str:
    """As `--buffers` takes them."""
    return ",".join(map(str, buffers))


def worker_name(simulation: Simulation, shares: StationShares) -> str:
    return (
        f"{station_name(simulation.problem.instance, shares.station)} {shares.side or ''}".rstrip()
    )


def shares_table(simulation: Simulation) -> Table:
    """A row for each worker, in per cent."""
    robots = ["robot"] * (not is_manual(simulation.problem.instance))
    names = [*STATES, *["waiting"] * simulation.problem.shape.sides, "on_time"]
    rows = [
        [
            worker_name(simulation, one),
            *(one.robot for _ in robots),
            *(100 * getattr(one, name) for name in names),
        ]
        for one in simulation.stations
    ]
    columns = [Column(f"{name}_pct", f"{name.replace('_', ' ')} %", ".1f") for name in names]
    notes = ["Waiting for the other side is a part of starved."] * ("waiting" in names)
    return Table(["station", *robots, *columns], rows, notes=notes)


def curve_table(simulation: Simulation) -> Table:
    """What each number of places gives, and what each further place adds."""
    rows = []
    for before, one in zip((None, *simulation.curve), simulation.curve, strict=False):
        gain = before and (one.throughput - before.throughput) / (one.places - before.places)
        rows.append([one.places, _listed(one.buffers), one.throughput, gain])
    output = Column("throughput", "parts an hour", "#.4g"), Column("gain", "gain a place", ".2f")
    return Table(["places", "buffers", *output], rows)
