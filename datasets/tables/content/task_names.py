"""Precedence as people write it: the tasks that a cell names, and lists of arcs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from ...model.errors import InputError
from ...text.numerals import shown
from . import lists
from .cells import is_dash, is_formula, why_unreadable
from .notes import Check
from .sheet import Sheet
from .table import SheetColumn
from .words import Role, meaning, says

_SEPARATOR = re.compile(r"""([\s,;|/+&、，；・·＆和与與及と와과및()\[\]{}"']+)""")
_ZERO = re.compile(r"0+([.,]0+)?|-1")
EXPONENT = re.compile(r"[0-9](\.[0-9]+)?[eE]\+0[0-9]")
_MOST_PIECES = 41
_NUMBERED = re.compile(r"(\D*?)[\s._#-]*(\d+|(?<= )[^\W\d])")  # Task 2, OP-20, Step B
_FRACTION = re.compile(r"(\d+)[.,](\d*[1-9])(0*)")


def names_no_task(cell: str) -> bool:
    """Whether a cell says "none", provided that no task has this name."""
    if is_dash(cell) or _ZERO.fullmatch(cell) or cell in ("[]", "()", "{}", "∅", "Ø"):
        return True
    return not cell[0].isdecimal() and not cell.startswith("#") and says(cell, "no_task")


def mentioned(columns: Iterable[SheetColumn]) -> set[str]:
    """The loose form of all that may be a task's name in some columns."""
    cells = {cell for column in columns for cell in column.distinct}
    return {name for cell in cells for name in names_in_cell(cell)}


def names_in_cell(cell: str) -> set[str]:
    """The same of one cell."""
    parts = [cell, *_SEPARATOR.split(lists.LINK_TYPE.sub("", cell))[::2], *re.split("[,;]", cell)]
    return {loose(part.strip()) for part in parts if not is_dash(part)}


def loose(name: str) -> str:
    """A name without what spreadsheets and typists vary: case, leading zeros, `.0`, `E+01`."""
    if name.isdecimal() and name.isascii():
        return name.lstrip("0") or "0"
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name)
    if EXPONENT.fullmatch(name):
        name = f"{float(name):f}"
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", name)
    return whole[1] if whole else name.casefold()


class _Text(SheetColumn):
    """A column of one text, whose header is the place where it stands."""

    def place(self, row: int) -> str:
        return self.header


class TaskNames:
    """Finds the tasks that cells name, by id or else by description.

    `dummies` are the ids of rows that only mark the start or the end, and name no task.
    """

    def __init__(
        self,
        tasks: Sequence[str],
        descriptions: Sequence[str],
        notes: list[str],
        dummies: Iterable[str] = (),
    ) -> None:
        self.tasks = tasks
        self._exact = {name: task for task, name in enumerate(tasks)}
        self._descriptions = descriptions
        self._notes = notes
        self._dummies = set(map(loose, dummies))
        self._told: set[tuple[SheetColumn, str]] = set()

    def _tell(self, column: SheetColumn, row: int, kind: str, text: str) -> None:
        """Warn of the first guess of each kind in a column."""
        if (column, kind) not in self._told:
            self._told.add((column, kind))
            self._notes.append(Check(f"{column.place(row)}: {text}"))

    def is_dummy(self, name: str) -> bool:
        return loose(name) in self._dummies

    @cached_property
    def _by_number(self) -> dict[str, int]:
        """Where the ids are `Task 1`, `Task 2` and so on, the number alone is enough."""
        matches = [_NUMBERED.fullmatch(name) for name in self.tasks]
        stems = Counter(match[1].casefold() for match in matches if match)
        if not stems or 5 * max(stems.values()) < 4 * stems.total():
            return {}
        stem = stems.most_common(1)[0][0]
        return {loose(m[2]): t for t, m in enumerate(matches) if m and m[1].casefold() == stem}

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        texts = ["" if names_no_task(text) else text for text in self._descriptions]
        for names in (texts, self.tasks):
            own: dict[str, int | None] = {}
            for task, key in enumerate(map(loose, names)):
                own[key] = None if key in own else task
            found |= own
        return found | {"": None}

    @cached_property
    def _most_pieces(self) -> int:
        names = (*self.tasks, *self._descriptions)
        return min(_MOST_PIECES, max((len(_SEPARATOR.split(name)) for name in names), default=1))

    @cached_property
    def _ids_end_like_links(self) -> bool:
        return any(map(lists.LINK_TYPE.search, self.tasks))

    def find(self, name: str) -> int | None:
        return self._exact[name] if name in self._exact else self._loose.get(loose(name))

    def find_short(self, name: str) -> int | None:
        """Also `3` for `Task 3`, and the reverse."""
        if (task := self.find(name)) is not None:
            return task
        match = _NUMBERED.fullmatch(name if name[1:] else f" {name}")
        if match and (not match[1] or _is_word_for_task(match[1])):
            return self._by_number.get(loose(match[2]))
        return None

    def label(self, name: str) -> int | None:
        """The task at the head of a matrix's row or column; -1 for a dummy."""
        return -1 if name and self.is_dummy(name) else self.find_short(name)

    def in_text(self, text: str, place: str) -> list[int]:
        """The tasks in a text that is not a whole cell."""
        return self.in_cell(_Text(Sheet([[text]]), [0], 0, place, meaning(""), Role.UNKNOWN), 0)

    def names_tasks(self, text: str) -> bool:
        """Whether a text starts with a task."""
        return any(
            self.find(name) is not None
            for name in (text, *re.split(r"\s*[,;]\s*", text)[:1], *text.split()[:1])
        )

    def in_cell(self, column: SheetColumn, row: int, owner: int | None = None) -> list[int]:
        """The tasks in a cell, on the row of the task `owner` if it has one."""
        cell = column[row]
        if cell in self._exact:
            if self._exact[cell] == owner and names_no_task(cell):
                self._tell(column, row, "own", f"{cell} was read as none, but elsewhere as a task.")
                return []
            return [self._exact[cell]]
        # No id of ours has a semicolon unless it must, so such a list needs no guessing.
        parts = [part.strip() for part in cell.split(";")]
        if all(part in self._exact for part in parts):
            return [self._exact[part] for part in parts]
        if (task := self.find(cell)) is not None:
            return [task]
        if names_no_task(cell) or self.is_dummy(cell):
            return []
        try:
            if is_formula(cell):
                raise InputError(why_unreadable(cell, "tasks"))
            if (number := _FRACTION.fullmatch(cell)) and number[3] and lists.is_padded(column):
                return self._rejoined(cell, column, row, owner)
            if owner and column.role is Role.PREDECESSORS and lists.says_all(cell):
                self._tell(column, row, "all", f"{cell!r} was read as all the tasks above.")
                return list(range(owner))
            return self._in_list(column, row, owner)
        except InputError as error:
            who = "" if owner is None else f"task {self.tasks[owner]!r}: "
            raise InputError(f"{column.place(row)}: {who}{error}") from None

    def _in_list(self, column: SheetColumn, row: int, owner: int | None) -> list[int]:
        """Names may hold separators themselves, so the longest that fits is taken first."""
        cell = column[row]
        if lists.LINK_TYPE.search(cell) and not self._ids_end_like_links:
            cell = lists.without_link_types(cell)
        pieces, start = _SEPARATOR.split(cell), 0
        found: list[int] = []
        while start < len(pieces):
            worded = start and pieces[start].isalpha()
            if worded and (inside := self._connects(pieces, start, column, row)) is not None:
                found, start = found + inside, start + 2
                continue
            for end in range(min(len(pieces), start + self._most_pieces), start, -1):
                if (task := self.find("".join(pieces[start:end]))) is not None:
                    if end > start + 1 or not self._joins(pieces, start, column, row, owner):
                        found.append(task)
                    break
            else:
                found += self._in_word(pieces[start], column, row, owner)
            start = end + end % 2
        return found

    def _connects(
        self, pieces: list[str], at: int, column: SheetColumn, row: int
    ) -> list[int] | None:
        """The tasks that a word between two others adds: none for "and", a range for "to"."""
        word = pieces[at]
        if not (at < len(pieces) - 1 and pieces[at - 1] == pieces[at + 1] == " "):
            return None
        ends = [pieces[at - 2], pieces[at + 2]]
        first, last = map(self.find_short, ends)
        if first is None or last is None or word in self._exact or says(word, "conjunction"):
            return None
        if self.find(word) is not None and not all(end in self._exact for end in ends):
            return None
        # `a` is "and" in Czech, and "to" in Spanish.
        if word == lists.joining_word(column) and (word == "a" or not says(word, "through")):
            self._tell(column, row, "and", f'{word!r} was read as "and".')
            return []
        return self._range(first, last, ends, column, row) if says(word, "through") else None

    def _joins(
        self, pieces: list[str], at: int, column: SheetColumn, row: int, owner: int | None
    ) -> bool:
        """Whether the `e` of `B e C` means "and", although a task is called E."""
        word = pieces[at]
        inside = 0 < at < len(pieces) - 1 and pieces[at - 1][-1] == pieces[at + 1] == " "
        if not inside or word.isdigit() or not says(word, "conjunction"):
            return False
        left, right = pieces[at - 2], pieces[at + 2]
        respelled = word not in self._exact and left in self._exact and right in self._exact
        split = [cell.casefold().split() for cell in column.distinct if self.find(cell) is None]
        blanks = [words for words in split if words[1:] and not re.search("[,;]", "".join(words))]
        if not respelled and any(words[-2] != word.casefold() for words in blanks):
            return False  # blanks alone part the lists of this column
        # As a task it would be the only one on the other side of the row's own.
        sides = [(self.find(name) or 0) < (owner or 0) for name in (left, word, right)]
        astray = sides[0] == sides[2] != sides[1] or (column, "and") in self._told
        if respelled or astray or self.find(word) == owner or re.search("[,;]", column[row]):
            self._tell(column, row, "and", f'{word!r} was read as "and", not as a task.')
            return True
        if len(blanks) == 1 and left < word < right:
            self._tell(column, row, "id", f'{word!r} was read as a task, not as "and".')
            return False
        raise InputError(
            f'{word!r} in {shown(column[row])} may be a task or mean "and". Write the lists with '
            f"semicolons, as {left};{right} or {left};{word};{right}"
        )

    def _in_word(self, word: str, column: SheetColumn, row: int, owner: int | None) -> list[int]:
        if is_dash(word) or _ZERO.fullmatch(word) or says(word, "conjunction"):
            if " - " in column[row] and is_dash(word) and word:
                return self._between(column[row].split(" - "), column, row)
            return []
        if re.match(r"\d{4}-\d\d-\d\d", word):
            raise InputError(why_unreadable(word, "tasks"))
        if self.is_dummy(word) or (
            word != column[row] and len(word) > 1 and _is_word_for_task(word)
        ):
            return []
        if (tasks := self._run_together(word, column, row, owner)) is not None:
            return tasks
        if word != column[row] and meaning(word).role in (Role.AFTER, Role.PREDECESSORS):
            if column.role is Role.PREDECESSORS:
                return []
        elif word.isalpha() and len(set(word)) == len(word) and all(c in self._exact for c in word):
            return self._mended(word, [self._exact[letter] for letter in word], column, row)
        if (number := _FRACTION.fullmatch(column[row])) and number[3] and word != number[1]:
            return self._rejoined(column[row], column, row, owner)[1:]
        whole = f" in {shown(column[row])}" if word != column[row] else ""
        raise InputError(f"{shown(word)}{whole} is not a task of the table; correct it or add it")

    def _run_together(
        self, word: str, column: SheetColumn, row: int, owner: int | None
    ) -> list[int] | None:
        """The tasks of `T4`, `4-6`, `4.6` or `90100`."""
        if "." in word and (number := _FRACTION.fullmatch(word)):
            known = None not in (self.find(number[1]), self.find(number[2] + number[3]))
            if not (number[3] and known) and self.find(number[1]) is not None:
                return self._rejoined(word, column, row, owner)
        for parts in (lists.DASH.split(word), word.rstrip(".").split("."), lists.thousands(word)):
            tasks = [task for part in parts if (task := self.find_short(part)) is not None]
            if parts and len(tasks) == len(parts):
                if lists.DASH.search(word):
                    return tasks + self._between(parts, column, row)
                return self._mended(word, tasks, column, row)
        return None

    def _between(self, ends: list[str], column: SheetColumn, row: int) -> list[int]:
        """The tasks inside `3-6`, unless this column joins lists with dashes, as in `3-4-6`."""
        first, last = self.find_short(ends[0]), self.find_short(ends[-1])
        if first is None or last is None or len(ends) != 2 or last - first < 2:
            return []
        if lists.joins_with_dashes(column):
            return []
        # A range is not needed for tasks that have successors in other cells.
        if lists.names_if_only_dashes(column).issuperset(self.tasks[first + 1 : last]):
            text = f"{column[row]!r} was read as two tasks. For a range, write {' to '.join(ends)}."
            self._tell(column, row, "ends", text)
            return []
        return self._range(first, last, ends, column, row)

    def _range(
        self, first: int, last: int, ends: list[str], column: SheetColumn, row: int
    ) -> list[int]:
        text = f"{column[row]!r} was read as a range. For its ends alone, write {';'.join(ends)}."
        self._tell(column, row, "range", text)
        return list(range(min(first, last) + 1, max(first, last)))

    def _rejoined(self, word: str, column: SheetColumn, row: int, owner: int | None) -> list[int]:
        """A spreadsheet stores `4,6` as the number 4.6, `9,10` as 9.1, and may show 4.60."""
        whole, _, fraction = word.replace(",", ".").partition(".")
        first = self.find(whole)
        found = [self.find(fraction.rstrip("0") + "0" * zeros) for zeros in range(4)]
        options = [task for task in found if task is not None and task not in (owner, first)]
        if first is not None and owner is not None and len(options) > 1:
            options = [task for task in options if (task < owner) == (first < owner)]
        if first is None or len(options) != 1:
            ways = [f"{whole};{self.tasks[task]}" for task in options]
            raise InputError(
                f"{word} is not a task, and may be a list that the spreadsheet took for a number. "
                f"Write it with a semicolon, as {' or '.join(ways) or '4;6'}"
            )
        return self._mended(word, [first, *options], column, row)

    def _mended(self, word: str, tasks: list[int], column: SheetColumn, row: int) -> list[int]:
        if len(tasks) > 1:
            names = " and ".join(self.tasks[task] for task in tasks)
            self._tell(column, row, "list", f"{word} was read as {names}, and its like as lists.")
        return tasks


def _is_word_for_task(word: str) -> bool:
    found = meaning(word)
    return word.upper() == "T" or (found.role is Role.TASK and not found.rest)
