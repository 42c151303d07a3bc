"""Answers to a question about a table: each is tried on the file, and shown with what it gives."""

from collections.abc import Callable, Iterator

from ..model.errors import InputError
from .content.table import Question
from .files.column_option import BadChoice, Choices

_MOST_QUESTIONS = 3  # one answer may lead to another question
_MOST_ANSWERS = 5

# Reads the file with some choices, and says what they give. None rules them out.
Trial = Callable[[Choices], str | None]


def advised(question: Question, choices: Choices, trial: Trial) -> InputError:
    """The question with the answers that work, the likeliest first."""
    shown: dict[str, Choices] = {}
    for answer, outcome in _outcomes(question, choices, trial, _MOST_QUESTIONS):
        if isinstance(outcome, str):
            shown.setdefault(outcome, answer)
        elif not shown:  # a less likely answer must not win by a slip in some cell
            return InputError(f"{question}. With {answer}, this is still to mend: {outcome}")
        if len(shown) == _MOST_ANSWERS:
            break
    if not shown:
        return InputError(f"{question}, or head them Task, Predecessors and Time")
    lines = [f'  --columns "{answer}" gives {meaning}' for meaning, answer in shown.items()]
    return InputError("\n".join([f"{question}:", *lines]))


def _outcomes(
    question: Question, choices: Choices, trial: Trial, depth: int
) -> Iterator[tuple[Choices, str | InputError]]:
    for roles in question.answers if depth else ():
        answer = choices.with_roles(roles)
        try:
            if meaning := trial(answer):
                yield answer, meaning
        except Question as another:
            yield from _outcomes(another, answer, trial, depth - 1)
        except BadChoice:
            continue
        except InputError as error:
            yield answer, error
