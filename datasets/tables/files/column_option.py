"""The `--columns` option, a partial plan: what the user says the columns are."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...model.draft import ColumnsOption
from ...model.errors import InputError, unknown
from ...model.rules.rule_table import COLUMN_RULES
from ..content.sheet import letter
from ..content.table import SheetColumn, SheetTable, listed
from ..content.words import LINKS, NAMES, ROBOT_DATA, RULES, TIMES, Role, fold, split_unit
from .blocks import BlockKind

_ROLES: dict[str, str] = {
    str(role): role
    for role in (*NAMES, Role.PREDECESSORS, Role.SUCCESSORS, *TIMES, Role.ROBOT, Role.MODEL)
    + (Role.FROM, Role.TO, *ROBOT_DATA, *RULES, Role.IGNORE)
}
_KINDS = {kind.value: kind for kind in BlockKind if kind not in (BlockKind.ARCS, BlockKind.EXAMPLE)}
_ALIASES: dict[str, str] = {
    "id": Role.TASK,
    "name": Role.DESCRIPTION,
    "pred": Role.PREDECESSORS,
    "sd": "deviation",
}
_SINGLE: tuple[str, ...] = (Role.TASK, Role.DESCRIPTION, Role.ROBOT, Role.FROM, Role.TO)
_SINGLE += tuple(rule.role for rule in COLUMN_RULES if not rule.has_columns)
_PLURALS: dict[str, str] = {Role.TIME: "robots", Role.MODEL: "models"}
_EXAMPLE = "task=No,predecessors=After,time=R1,R2"


class BadChoice(InputError):
    """A fault in `--columns` itself."""


@dataclass(frozen=True)
class Choices:
    """For each role, the user's words for its columns. No words mean that there is none.

    `sheets` has the same for the rules that stand on sheets of their own. `in_row_order` is
    `predecessors=above`: each task follows the one above it.
    """

    words: dict[str, list[str]]
    sheets: dict[BlockKind, list[str]]
    in_row_order: bool = False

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
                raise BadChoice(f"--columns: {unknown('role', key, [*_ROLES, *_KINDS])}")
            if name == "robots":  # the robots' own columns, which hold times
                role = Role.TIME
            words.setdefault(role, []).extend(texts)
        return cls(words, sheets)

    def __str__(self) -> str:
        texts = {
            role: ",".join(words) or "none" for role, words in (self.words | self.sheets).items()
        }
        several = {
            role: plural
            for role, plural in _PLURALS.items()
            if re.search(r",|\.\.", texts.get(role, ""))
        }
        return ",".join(f"{several.get(role, role)}={text}" for role, text in texts.items())

    def with_roles(self, roles: Mapping[str, str]) -> "Choices":
        return replace(self, words=self.words | Choices.parse(roles).words)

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

    def among(self, tables: list[SheetTable]) -> "Choices":
        """`above` is the order of the rows, unless it heads a column."""
        texts = [text.lower() for text in self.words.get(Role.PREDECESSORS, ())]
        if texts != ["above"] or any(_named(table, "above", False) for table in tables):
            return self
        return Choices(self.words | {Role.PREDECESSORS: []}, self.sheets, in_row_order=True)

    def roles(self, tables: list[SheetTable], main: SheetTable) -> dict[SheetColumn, str]:
        """The chosen columns of some tables. Letters and numbers count in the `main` one."""
        roles: dict[SheetColumn, str] = {}
        for role, text in ((role, text) for role, texts in self.words.items() for text in texts):
            found = [_find(table, text, by_position=False) for table in tables]
            found = found if any(found) else [_find(main, text, by_position=True)]
            if not any(found):
                raise BadChoice(
                    f"--columns: no table has {text!r} for {role}. The columns found are "
                    f"{listed(dict.fromkeys(str(c) for t in tables for c in t.columns))}"
                )
            for columns in found:
                _choose(columns, role, roles)
        if len(kinds := [role for role in TIMES if self.words.get(role)]) > 1:
            raise BadChoice(f"--columns: {' and '.join(kinds)} each give the times; keep one")
        return roles

    def applied(self, table: SheetTable, roles: dict[SheetColumn, str]) -> SheetTable:
        """The table with the chosen roles, which no other column keeps."""
        table = table.with_roles(roles, chosen=True)
        settled = {column.role for column in table.columns if column.chosen}
        settled |= set(filter(self.denies, self.words))
        if settled.intersection(LINKS):
            settled.update(LINKS)
        others = table.having(*settled - {Role.TASK, Role.ROBOT})
        return table.with_roles({c: Role.IGNORE for c in others if not c.chosen})


def _pairs(option: object) -> list[tuple[str, str]]:
    parts = re.split(r"(?:^|[,;\s])\s*([A-Za-z_]+)\s*=", option) if isinstance(option, str) else [1]
    if parts[0]:
        raise BadChoice(
            f"--columns takes roles and their columns, as {_EXAMPLE}; found {option!r}. "
            f"The roles are {', '.join([*_ROLES, *_KINDS])}"
        )
    values = [str(value).strip(" ,;") for value in parts[2::2]]
    return list(zip(map(str, parts[1::2]), values, strict=True))


def _choose(columns: list[SheetColumn], role: str, roles: dict[SheetColumn, str]) -> None:
    if role in _SINGLE and len(columns) > 1:
        hint = "; the columns of several robots go under robots=" if role is Role.ROBOT else ""
        raise BadChoice(f"--columns: {role} takes one column, not {listed(columns)}{hint}")
    for column in columns:
        if roles.setdefault(column, role) != role:
            raise BadChoice(f"--columns: {column} cannot be both {roles[column]} and {role}")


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
