"""What went wrong in a user's algorithm."""

import inspect
import traceback
from itertools import dropwhile
from pathlib import Path

from ...solvers.problems.line import InvalidLine
from ...solvers.runs.algorithm import Algorithm


def fault_text(error: Exception) -> str:
    """What went wrong in a user's algorithm, and the last line of its file that was reached."""
    ours = str(Path(inspect.getfile(Algorithm)).parents[1])
    frames = traceback.extract_tb(error.__traceback__)
    beyond = dropwhile(lambda frame: not frame.filename.startswith(ours), frames)
    theirs = [frame for frame in beyond if not frame.filename.startswith(ours)]
    places = [
        f"{f.filename}, line {f.lineno}: " for f in theirs if f.filename == theirs[0].filename
    ]
    kind = (
        "the checker refused its line" if isinstance(error, InvalidLine) else type(error).__name__
    )
    return f"{places[-1] if places else ''}{kind}: {error}"
