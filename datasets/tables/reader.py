"""Reading an instance from the tables in a file and in its companion files."""

from copy import copy
from functools import partial

from ..model.draft import Draft, ReadOptions
from ..model.errors import InputError
from ..text.wording import counted
from .advice import advised
from .content.notes import as_texts
from .content.table import Question, listed
from .content.task_names import TaskNames
from .content.words import RULES, Role
from .files.column_option import Choices
from .files.table_file import SheetFile
from .guess.extras import companion_extras, settled
from .guess.plan import guess_plan
from .plan import Plan
from .reading.plan import add_extras, read_plan


def read_tables(data: bytes, options: ReadOptions) -> Draft:
    """The instance in a workbook or a table of text."""
    choices, file = Choices.parse(options.columns), SheetFile.of(data, options)
    try:
        return read_plan(guess_plan(file, options, choices), options)
    except Question as question:
        raise advised(question, choices, partial(_trial, file, options)) from None
    except InputError as error:
        if file.doubt and not str(error).isascii():
            raise InputError(f"{error}. Also, {file.doubt.text.removesuffix('.')}") from None
        raise


def _trial(file: SheetFile, options: ReadOptions, choices: Choices) -> str | None:
    plan = guess_plan(file, options, choices)
    if plan.rows.dropped:
        return None
    draft = read_plan(plan, options)
    arcs = counted(len(draft.finish("").arcs), "arc")
    spare = [c for c in plan.table.columns if c.is_numeric and c not in plan.roles.used]
    spare = [column for column in spare if column.meaning.groups.isdisjoint(RULES)]
    without = f"; no times from {listed(spare, 5)}" if spare else ""
    return f"{counted(len(draft.tasks), 'task')}, {arcs} and {_times(plan, draft)}{without}"


def _times(plan: Plan, draft: Draft) -> str:
    columns = plan.roles.times
    if joined := plan.roles.joined:
        whole = "the mean" if joined is Role.READINGS else "the sum"
        some = f"{len(columns)} {joined}:" if columns[1:] else f"each task's {joined} in"
        return f"{whole} of {some} {listed(columns, 5)}"
    if models := draft.models:
        return f"{counted(len(models.names), 'product model')}: {listed(models.names, 5)}"
    if draft.robots[1:]:
        return f"{len(draft.robots)} robots: {listed(draft.robots, 5)}"
    return f"the times in {listed(columns)}"


def add_companions(draft: Draft, options: ReadOptions) -> None:
    """Add what `--arcs` and `--robot-data` give to an instance that is not itself a table."""

    def add(draft: Draft, choices: Choices) -> str:
        draft.arcs, draft.notes = list(draft.arcs), list(draft.notes)
        names = TaskNames(draft.tasks, draft.descriptions or (), draft.notes)
        for extras in companion_extras(settled(options, choices)[0], options):
            add_extras(draft, extras, names, options)
        return counted(len(set(draft.arcs)), "arc") if options.arcs else draft.notes[-1]

    choices = Choices.parse(options.columns)
    try:
        add(draft, choices)
    except Question as question:
        raise advised(question, choices, lambda answer: add(copy(draft), answer)) from None
    draft.notes = as_texts(draft.notes)
