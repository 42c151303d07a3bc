"""An answer as text: the question, the verdict, the lines and their figures."""

from collections.abc import Iterator

from ...catalog.output.escaping import visible
from ...datasets.text.wording import counted
from ...solvers.runs.result import Result
from .answer import Answer, Section
from .key_figures import comparison
from .line_text import figures_text, front_table, problem_text, stations_text
from .shown_line import ShownLine
from .verdict import faults_heading

_MOST_FAULTS = 50


def answer_text(answer: Answer, with_today: bool = False) -> str:
    """`with_today` also spells out the user's own line."""
    parts = [problem_text(answer.result.problem), *_parts(answer, with_today)]
    return "\n\n".join(filter(None, (part.rstrip("\n") for part in parts))) + "\n"


def _parts(answer: Answer, with_today: bool) -> Iterator[str]:
    result, today, lines = answer.result, answer.today, answer.lines
    yield "\n".join([*map(visible, answer.verdict), *(_faults(today) if today else ())])
    if result.problem.is_front and result.lines:
        yield front_table(result.problem, result.lines).render()
    yield from (_moves(shown) for shown in lines[:1])
    if with_today and today and today.line.measures:
        yield _stations(today)
    for shown in lines:
        yield _stations(shown)
        yield _moves(shown) if shown is not lines[0] else ""
    if figures := {shown.title: answer.figures(shown) for shown in answer.every_line}:
        first, *others = figures.values()
        title = f"{today.title}:\n" if today and not (lines or with_today) else ""
        yield comparison(figures).render() if others else title + figures_text(first)
    lead = "{}: " if lines[1:] else ""
    yield "\n".join(visible(lead.format(shown.title) + shown.quality) for shown in lines)
    yield from map(section_text, answer.sections)


def _faults(today: ShownLine) -> Iterator[str]:
    faults = today.faults
    yield faults_heading(today.title, faults)
    yield from (f"- {visible(fault)}" for fault in faults[:_MOST_FAULTS])
    if len(faults) > _MOST_FAULTS:
        yield f"- and {len(faults) - _MOST_FAULTS:,} more; check --json lists them all"


def _stations(shown: ShownLine) -> str:
    return f"{shown.title}:\n" * bool(shown.title) + stations_text(shown.problem, shown.line)


def _moves(shown: ShownLine) -> str:
    if not (moves := shown.moves):
        return ""
    table = moves.table().render() if moves.tasks else ""
    return table + "\n".join(map(visible, moves.others))


def section_text(section: Section) -> str:
    sentences = "\n".join(map(visible, [f"{section.title}:", *section.sentences]))
    return "\n\n".join([sentences, *(table.render().rstrip() for table in section.tables)])


def effort_text(result: Result) -> str:
    """The search's statistics."""
    effort = (
        f"{visible(result.algorithm)}, seed {result.seed}: {result.seconds:.3g} s, "
        f"{counted(result.evaluations, 'evaluation')}.\n"
    )
    late = "It overran its budget. Lines that a user's algorithm offers late do not count.\n"
    return effort + late * bool(result.overrun)
