"""The `--columns` option, by which the user says what the columns are."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from ...model.draft import ColumnsOption
from ...model.errors import InputError, unknown
from ...model.rules.rule_table import COLUMN_RULES
from ..content.sheet import letter
from ..content.table import SheetColumn, SheetTable, listed
from ..content.words import LINKS, RULES, Role, fold, split_unit
from .blocks import BlockKind

_ROLES: dict[str, str] = {
    str(role): role
    for role in (
        *(Role.TASK, Role.DESCRIPTION, Role.PREDECESSORS, Role.SUCCESSORS, Role.TIME, Role.ROBOT),
        *(Role.FROM, Role.TO, Role.POWER, Role.PRICE, Role.COUNT, Role.IGNORE),
        *(Role.MODEL, *RULES),
    )
}
_KINDS = {kind.value: kind for kind in BlockKind if kind not in (BlockKind.ARCS, BlockKind.EXAMPLE)}
_ALIASES = {"id": Role.TASK, "name": Role.DESCRIPTION, "pred": Role.PREDECESSORS}
_SINGLE: tuple[str, ...] = (Role.TASK, Role.DESCRIPTION, Role.ROBOT, Role.FROM, Role.TO)
_SINGLE += tuple(rule.role for rule in COLUMN_RULES if not rule.is_named)
_EXAMPLE = "task=No,predecessors=After,time=R1,R2"


@dataclass(frozen=True)
class Choices:
    """For each role, the user's words for its columns. No words mean that there is none.

    `sheets` has the same for the rules that stand on sheets of their own.
    """

    words: dict[str, list[str]]
    sheets: dict[BlockKind, list[str]]

    @classmethod
    def parse(cls, option: ColumnsOption) -> "Choices":
        pairs = option.items() if isinstance(option, Mapping) else _pairs(option or "")
        words: dict[str, list[str]] = {}
        sheets: dict[BlockKind, list[str]] = {}
        for key, value in pairs:
            name = str(key).strip().lower()
            values = value if isinstance(value, list | tuple) else [value]
            texts = [" ".join(str(item).split()) for item in values if item is not None]
            texts = [text for text in texts if text.lower() not in ("", "none")]
            if kind := _KINDS.get(name) or _KINDS.get(f"{name}s"):
                sheets.setdefault(kind, []).extend(texts)
                continue
            role = _ALIASES.get(name) or _ROLES.get(name) or _ROLES.get(f"{name}s")
            role = role or _ROLES.get(name.removesuffix("s"))
            if role is None:
                raise InputError(f"--columns: {unknown('role', key, [*_ROLES, *_KINDS])}")
            if name == "robots":  # the robots' own columns, which hold times
                role = Role.TIME
            words.setdefault(role, []).extend(texts)
        return cls(words, sheets)

    def as_roles(self) -> dict[str, str]:
        """The pairs that `parse` would make this of."""
        pairs = (*self.words.items(), *self.sheets.items())
        return {str(role): ",".join(texts) or "none" for role, texts in pairs}

    def denies(self, role: str) -> bool:
        return self.words.get(role) == []

    @property
    def headers(self) -> set[str]:
        """All that may be the folded header of a chosen column; `2` and `B` may be positions."""
        texts = [text for texts in self.words.values() for text in texts]
        parts = [part for text in texts for part in (text, *re.split(r"[,;+]|\.\.", text))]
        return {fold(part) for part in parts if not re.fullmatch(r"\d*|[A-Z]{1,2}", part.strip())}

    @property
    def denies_precedence(self) -> bool:
        return self.denies(Role.PREDECESSORS) or self.denies(Role.SUCCESSORS)

    def apply(self, tables: list[SheetTable], main: SheetTable) -> None:
        """Give the chosen columns their roles. Letters and numbers count in the `main` table."""
        for role, texts in self.words.items():
            for text in texts:
                found = [_find(table, text, by_position=False) for table in tables]
                if not any(found):
                    found = [_find(main, text, by_position=True)]
                if not any(found):
                    raise InputError(
                        f"--columns: no table has {text!r} for {role}. The columns found are "
                        f"{listed(dict.fromkeys(str(c) for t in tables for c in t.columns))}"
                    )
                for columns in found:
                    _choose(columns, role)
        for table in tables:
            self._overrule(table)

    def _overrule(self, table: SheetTable) -> None:
        settled = {column.role for column in table.columns if column.chosen}
        settled |= {role for role, texts in self.words.items() if not texts}
        if settled.intersection(LINKS):
            settled.update(LINKS)
        for column in table.columns:
            if not column.chosen and column.role in settled - {Role.TASK, Role.ROBOT}:
                column.role = Role.IGNORE


def _pairs(option: object) -> list[tuple[str, str]]:
    parts = re.split(r"(?:^|[,;\s])\s*([A-Za-z_]+)\s*=", option) if isinstance(option, str) else [1]
    if parts[0]:
        raise InputError(
            f"--columns takes roles and their columns, as {_EXAMPLE}; found {option!r}. "
            f"The roles are {', '.join([*_ROLES, *_KINDS])}"
        )
    values = [str(value).strip(" ,;") for value in parts[2::2]]
    return list(zip(map(str, parts[1::2]), values, strict=True))


def _choose(columns: list[SheetColumn], role: str) -> None:
    if role in _SINGLE and len(columns) > 1:
        hint = "; the columns of several robots go under time=" if role is Role.ROBOT else ""
        raise InputError(f"--columns: {role} takes one column, not {listed(columns)}{hint}")
    for column in columns:
        if column.chosen and column.role is not role:
            raise InputError(f"--columns: {column} cannot be both {column.role} and {role}")
        column.role, column.chosen = role, True


def _find(table: SheetTable, text: str, by_position: bool) -> list[SheetColumn]:
    """The columns that a name, a list of names or a range such as `R1..R4` stands for."""
    if found := _named(table, text, by_position):
        return found
    for separator in ",;+":
        if separator in text:
            parts = [_find(table, part.strip(), by_position) for part in text.split(separator)]
            return [column for part in parts for column in part] if all(parts) else []
    first, _, last = (_named(table, part.strip(), by_position) for part in text.partition(".."))
    if not (first and last):
        return []
    return [column for column in table.columns if first[0].index <= column.index <= last[0].index]


def _named(table: SheetTable, text: str, by_position: bool) -> list[SheetColumn]:
    text = text.strip("'\"")
    tests = [
        lambda column: column.header == text,
        lambda column: column.header.casefold() == text.casefold(),
        lambda column: split_unit(column.header).bare.casefold() == text.casefold(),
        lambda column: by_position and text in (letter(column.index), str(column.index + 1)),
    ]
    for test in tests if text else ():
        if found := list(filter(test, table.columns)):
            return found
    return []
