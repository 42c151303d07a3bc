"""An answer's pictures: its line beside today's, its front, and its precedence diagram."""

from typing import TYPE_CHECKING

from ...catalog.output.line_figure import draw_lines
from ...catalog.output.precedence_figure import draw_precedence
from .answer import Answer
from .key_figures import measure_title
from .line_text import conditions_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def line_picture(answer: Answer) -> "Figure":
    """The result's line, with today's on its left."""
    problem = answer.result.problem
    pair = [shown for shown in (answer.today, answer.saved) if shown and shown.line.measures]
    return draw_lines(
        [shown.picture() for shown in pair],
        layout=problem.layout,
        objective=problem.objective,
        mix=problem.mix,
        takt=problem.takt,
    )


def front_picture(answer: Answer) -> "Figure":
    from ...catalog.pareto.analysis import RunFront, analyse
    from ...catalog.pareto.plot import draw_fronts

    problem = answer.result.problem
    names = problem.objectives
    points = [[line.measures[name] for name in names] for line in answer.result.lines]
    analysis = analyse(names, [RunFront("", "", points)], conditions_text(problem))
    return draw_fronts(analysis, titles={name: measure_title(problem, name) for name in names})


def result_picture(answer: Answer) -> "Figure":
    """The front, if there is one, or else the line."""
    return front_picture(answer) if answer.result.problem.is_front else line_picture(answer)


def diagram(answer: Answer) -> "Figure":
    """The precedence diagram, coloured by the stations of the result's line."""
    assert answer.saved
    instance, stations, title, _ = answer.saved.picture()
    return draw_precedence(instance, stations, title)
