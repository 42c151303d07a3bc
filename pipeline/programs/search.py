"""One run of a program, from its start to its end."""

import errno
import math
import os
import shutil
import tempfile
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from ...catalog.output.escaping import visible
from ...datasets.model.errors import InputError
from ...solvers.kernels import clock
from ...solvers.problems.line import InvalidLine
from ...solvers.runs.run import Run
from ..execution.keeper import TIMEOUT, Ending, Job, Output, ProgramFailed
from ..execution.processes import SCRATCH, Child, describe_exit
from ..experiments.program import Program
from .inputs import WORKING_FOLDER, prepare
from .printout import Printout

_EARLY_SHARE, _EARLY_SECONDS = 0.1, 1.0
_EXIT_SECONDS = 5.0


def search(program: Program, run: Run) -> None:
    printout, most = Printout(program, run), run.budget.evaluations or math.inf
    with closing(_outputs(program, run)) as outputs:
        for output in outputs:
            for moment, text in output.lines:
                run.set_time(*moment)
                try:
                    printout.take(text)
                except (InputError, InvalidLine) as error:
                    message = f"{program.title} printed a wrong line: {error}"
                    raise ProgramFailed(message, b"%b\n%b" % (output.errors, text[:4000])) from None
                if run.evaluations > most:
                    break
            if run.evaluations > most:
                break
            if output.ending:
                run.set_time(*output.ending.moment)
                _check_ending(program, run, output.ending, output.errors)
                break
    run.why_no_line = f"{program.title} {_why_no_line(printout, output)}"


def _outputs(program: Program, run: Run) -> Generator[Output, None, None]:
    """Start the program. Closing the generator ends it."""
    folder = Path(tempfile.mkdtemp(prefix="ralb-program-", dir=os.environ.get(SCRATCH)))
    timeout = TIMEOUT.get() - min(_EARLY_SECONDS, _EARLY_SHARE * TIMEOUT.get())
    keeper = Child("keeper", {})
    try:
        with clock.paused:
            arguments, budget = prepare(program, run, folder), run.budget
            places = str(folder), str(folder / WORKING_FOLDER)
            keeper.channel.send(Job(arguments, *places, budget.last_second, budget.clock, timeout))
            if error := keeper.channel.receive():
                raise ProgramFailed(f"{arguments[0]} cannot be started: {_explained(error)}")
        while True:
            keeper.channel.send(True)
            yield keeper.channel.receive()
    except EOFError:
        how = describe_exit(keeper.end(_EXIT_SECONDS))
        message = f"the process that watched {program.title} {how}"
        raise ProgramFailed(message, keeper.last_output().encode()) from None
    finally:
        keeper.channel.close()
        keeper.end(_EXIT_SECONDS)
        keeper.close()
        shutil.rmtree(folder, ignore_errors=True)


def _explained(error: OSError) -> str:
    hints: dict[int | None, str] = {
        errno.ENOENT: "it, or the interpreter that it needs, is not on this machine",
        errno.ENOEXEC: "it was built for another system, or is a script with no #! line",
        errno.EACCES: "it may not be run; if the temporary folder forbids that, set TMPDIR",
    }
    return hints.get(error.errno, str(error))


def _check_ending(program: Program, run: Run, ending: Ending, errors: bytes) -> None:
    """Once its time is spent, it does not matter how a program ends."""
    if ending.code == 0 or run.seconds >= (run.budget.seconds or math.inf):
        return
    if ending.code is None:
        raise ProgramFailed(f"stopped at the timeout of {TIMEOUT.get():g} s", errors, "timeout")
    said = f": {last}" if (last := _last_line(errors)) else ""
    raise ProgramFailed(f"{program.title} {describe_exit(ending.code)}{said}", errors)


def _why_no_line(printout: Printout, output: Output) -> str:
    if printout.came_late:
        return "printed its first line after its budget ended"
    reason = 'printed no line of the form {"stations": [...]}'
    if output.ending and output.ending.code is None:
        reason += " within its budget (it must flush its output after each)"
    last = _last_line(output.last_printed) or _last_line(output.errors)
    return f"{reason}; its last words were: {last}" if last else reason


def _last_line(text: bytes) -> str:
    return visible(text.strip().rpartition(b"\n")[2].decode(errors="replace")[:200])
