"""A simulation as a part of an answer, and so of its text, its page and its workbook."""

from dataclasses import replace

from ...catalog.output import figures
from ...solvers.problems.problem import Problem
from ...solvers.simulation.outcome import Simulation
from ..display.answer import Answer, Section
from .picture import draw_simulation
from .sentences import curve_table, details, leading, shares_table, verdict


def has_chance(problem: Problem) -> bool:
    """Whether its times vary or its robots stop, so that the cycle time is not the whole truth."""
    instance = problem.instance
    varies = instance.deviations is not None and bool((instance.deviations > 0).any())
    return bool(varies or problem.cv or instance.mtbf or instance.service_every)


def simulation_section(simulation: Simulation, drawn: bool) -> Section:
    """`drawn` adds the picture, which only a page shows."""
    tables = [shares_table(simulation), *([curve_table(simulation)] if simulation.curve else [])]
    svg = figures.render(draw_simulation(simulation), "svg").decode() if drawn else ""
    sentences = [*verdict(simulation), *details(simulation), *simulation.notes]
    return Section("Simulation", sentences, tables, svg[max(0, svg.find("<svg")) :])


def with_simulation(answer: Answer, simulation: Simulation, drawn: bool) -> Answer:
    """What the line really makes goes first."""
    return replace(
        answer,
        verdict=leading(simulation, answer.verdict),
        sections=[*answer.sections, simulation_section(simulation, drawn)],
        extras={**answer.extras, "simulation": simulation.to_dict()},
    )
