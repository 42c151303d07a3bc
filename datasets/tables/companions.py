"""The second files that `--arcs` and `--robot-data` name."""

from pathlib import Path

from ..model.draft import Draft, ReadOptions
from ..model.errors import InputError, located
from ..text.charsets import read_bytes
from .arc_cells import add_block_arcs
from .arc_list import ArcList, add_arcs, as_arc_list, bare_arc_list
from .content.cells import parse_decimal_mark
from .content.notes import as_texts
from .content.task_names import TaskNames
from .files.blocks import BlockKind, RowBlock
from .files.column_option import Choices
from .files.table_file import TableFile
from .reading.robot_data import add_robot_data, is_robot_table


class Companions:
    """The second files that hold the arcs and the robots' data."""

    def __init__(self, options: ReadOptions, choices: Choices) -> None:
        self.options = options
        self.files: dict[Path, TableFile] = {}
        for path in filter(None, (options.arcs, options.robot_data)):
            data = read_bytes(path)
            with located(path):
                self.files[path] = TableFile.of(data, options, choices, main=False)
        self.tables = [table for file in self.files.values() for table in file.tables]

    def _arc_blocks(self, path: Path) -> list[RowBlock]:
        return [block for block in self.files[path].blocks if block.kind is BlockKind.ARCS]

    def arc_lists(self) -> list[ArcList]:
        if (path := self.options.arcs) is None or self._arc_blocks(path):
            return []
        file = self.files[path]
        found = [*map(as_arc_list, file.tables), *map(bare_arc_list, file.sheets)]
        if arcs := next(filter(None, found), None):
            return [arcs]
        with located(path):
            if not file.tables:
                raise InputError("no arcs were found; write one on each row, as 1,2")
            first, *others = (table := file.tables[0]).columns
            raise table.ask("no headers mean from and to", **{"from": [first], "to": others[:1]})

    def add_to(self, draft: Draft, names: TaskNames) -> None:
        if path := self.options.arcs:
            lists = self.arc_lists()
            with located(path):
                for arcs in lists:
                    add_arcs(draft, arcs, names, f"{path.name}, ")
                for block in self._arc_blocks(path):
                    add_block_arcs(draft, block, names)
        if path := self.options.robot_data:
            tables = self.files[path].tables
            with located(path):
                if not tables:
                    raise InputError("no table was found; give a header such as robot,power,price")
                if not (table := next(filter(is_robot_table, tables), None)):
                    columns = tables[0].columns
                    raise tables[0].ask("no header means power, price or count", power=columns[1:2])
                mark = parse_decimal_mark(self.options.decimal)
                add_robot_data(draft, table, mark, f"{path.name}, ")


def add_companions(draft: Draft, options: ReadOptions) -> None:
    """Add what `--arcs` and `--robot-data` give to an instance that is not itself a table."""
    choices = Choices.parse(options.columns)
    companions = Companions(options, choices)
    if companions.tables:
        choices.apply(companions.tables, companions.tables[0])
    companions.add_to(draft, TaskNames(draft.tasks, draft.descriptions or (), draft.notes))
    draft.notes = as_texts(draft.notes)
