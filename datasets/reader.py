"""Reading an instance file, whose format is told by its content."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from .formats import document, tagged, untagged
from .formats.numbered_lines import content_lines
from .model.draft import WARNING, Draft, ReadOptions
from .model.errors import InputError, located
from .model.instance import MAX_TASKS, MAX_TIMES, Instance
from .text.charsets import decode, is_workbook, read_bytes

_FORMS = (tagged, document, untagged)
_TOP = 2**18  # bytes that show what kind of file a large one is


def read_file(path: Path, options: ReadOptions) -> Instance:
    """The instance in a file, named by the file's stem."""
    data = read_bytes(path)
    with located(path):
        return read_data(data, path.stem, options)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many lists and no cycles; searching them for cycles can double its time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


@_collector_paused()
def read_data(data: bytes, name: str, options: ReadOptions) -> Instance:
    """The instance in the content of a file."""
    draft = None if is_workbook(data) else _read_format(data, options)
    if draft is None:
        from .tables.reader import read_tables

        draft = read_tables(data, options)
    draft.time_unit = draft.time_unit or options.time_unit
    instance = draft.finish(name)
    if note := _stand_in(instance):
        return replace(instance, notes=(*instance.notes, note))
    return instance


def _stand_in(instance: Instance) -> str | None:
    """A warning of a time such as 999999 beside ordinary ones, which is taken as it stands."""
    times = instance.models.times if instance.models else instance.times[None]
    below = times[np.isfinite(times)]
    marked = True
    for _ in range(3):  # one file may have 9999 and 99999
        top = below.max()
        if top < 99 or not (below := below[below < top]).any():
            break
        marked &= bool(re.fullmatch(r"9{2,}(\.9+)?|10{3,}|1e\+\d+", f"{top:.15g}"))
        if top >= below.max() * (8 if marked else 1000):
            places = np.argwhere((times >= top) & np.isfinite(times))
            more = f" and {len(places) - 1:,} more" if len(places) > 1 else ""
            return (
                f"{WARNING}{times[tuple(places[0])]:.15g} (task {instance.tasks[places[0][1]]!r}"
                f'{more}) was read as a real time. If it means "cannot do", write - or Inf.'
            )
    return None


def _check_table_size(data: bytes, options: ReadOptions) -> None:
    """Refuse an oversized table before all of it is decoded."""
    end = max(data.rfind(b"\n", 0, _TOP), data.rfind(b"\r", 0, _TOP))
    end = _TOP if end < 0 else end
    try:
        top = decode(data[: end - end % 4 if b"\0" in data[:_TOP] else end], options.encoding)
    except InputError:
        return
    if top.text.strip() and not any(form.recognises(top.text) for form in _FORMS):
        from .tables.files.text_size import check_text_size

        check_text_size(data, top)


def _has_header(text: str) -> bool:
    """Under `Time, Predecessors` or `Time`, the first time stands alone as a count would."""
    top = text[:2000].strip().splitlines()[:4]
    if not (lines := [line for line in top if re.search(r"[^\W\d]", line)]):
        return False
    from .tables.content.words import LINKS, Role, meaning

    wide = [line for line in lines if re.search("[,;\t|]", line)]
    found = [meaning(cell.strip('" ')) for line in wide for cell in re.split(r"[,;\t|]", line)]
    timed = "-1" not in text and any(meaning(line).role is Role.TIME for line in lines)
    return timed or any(one.role in LINKS and not one.rest for one in found)


def _lists_times(text: str, options: ReadOptions) -> bool:
    """A number on each line is a list of times, unless it may be a benchmark that was cut short."""
    numbers = [line.text for line in content_lines(text) if line.text[0] in "-0123456789"]
    single = r"\d+([.,]\d+)?" if options.decimal else r"\d+(\.\d+)?"
    if len(numbers) < 2 or not all(re.fullmatch(single, number) for number in numbers):
        return False
    count, rest = float(numbers[0]) if numbers[0].isdecimal() else 0, len(numbers) - 1
    if count < rest or options.columns or (count > rest and options.arcs):
        return True
    raise InputError(
        f"{numbers[0]} may count the tasks of a benchmark file that is cut short, as {rest} times "
        f"and no arcs follow. If all {rest + 1} numbers are times, give --columns time=A"
    )


def _lists_records(text: str) -> bool:
    """JSON with none of our keys may be a table."""
    if not text.lstrip().startswith("{") or re.search(
        r'(?i)"(tasks?|robots|instances)"\s*:\s*[\[{]', text
    ):
        return False
    from .tables.files.notations import record_sheet

    return record_sheet(text) is not None


def _read_format(data: bytes, options: ReadOptions) -> Draft | None:
    """The instance in a benchmark file or a document; None if the file is neither."""
    if len(data) > MAX_TIMES or max(data.count(b"\n"), data.count(b"\r")) > MAX_TASKS:
        _check_table_size(data, options)
    text = decode(data, options.encoding).text
    if not text.strip():
        raise InputError("the file is empty")
    form = next((form for form in _FORMS if form.recognises(text)), None)
    if form is None or _lists_records(text):
        return None
    if form is untagged and (_has_header(text) or _lists_times(text, options)):
        return None
    companions = options.arcs or options.robot_data
    if options.sheet or (options.columns and not companions):
        raise InputError("--columns and --sheet are for tables, and this file is not one")
    draft = form.read(text)
    if options.time_unit and draft.time_unit not in (None, options.time_unit):
        raise InputError(f"the file's time_unit is {draft.time_unit}; leave out --time-unit")
    if companions:
        from .tables.reader import add_companions

        add_companions(draft, options)
    return draft
