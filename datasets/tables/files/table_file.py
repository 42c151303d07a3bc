"""A file's sheets, and the tables on them."""

from typing import NamedTuple

from ...model.draft import READ_AS, ReadOptions
from ...model.errors import unknown
from ...text.charsets import decode, is_workbook
from ..content.notes import Check
from ..content.sheet import Sheet
from ..content.table import SheetTable
from ..content.words import contains, familiarity, known_words
from .blocks import BlockKind, RowBlock, take_blocks
from .column_option import BadChoice, Choices
from .delimited import SEPARATORS, split_text
from .notations import graph_sheet, list_sheet, record_sheet
from .table_search import tables_on


class SheetFile(NamedTuple):
    """The sheets of a file, what kind of file it is, and any `doubt` about how it was read."""

    sheets: list[Sheet]
    kind: str
    doubt: Check | None = None

    @classmethod
    def of(cls, data: bytes, options: ReadOptions, main: bool = True) -> "SheetFile":
        if is_workbook(data):
            from .workbook import read_sheets, unread_unit

            return cls(read_sheets(data), "a workbook", unread_unit(data))
        text, encoding, guessed = decode(data, options.encoding, familiarity)
        listed = list_sheet(text, bool(options.decimal)) if main else graph_sheet(text)
        listed = listed or record_sheet(text)
        sheet = listed or split_text(text)
        separator = SEPARATORS.get(sheet.separator or "", repr(sheet.separator))
        doubt = Check(
            f"the text is not Unicode and was read as {encoding}; if names look wrong, give "
            "--encoding."
        )
        kind = f"a table of {encoding} text" + ("" if listed else f", separated by {separator}")
        return cls([sheet], kind, doubt if guessed and not known_words(text) else None)

    @property
    def notes(self) -> list[str]:
        return [f"{READ_AS}{self.kind}.", *filter(None, [self.doubt])]


class TableFile(NamedTuple):
    """The tables of one file. The rows of `blocks` are in no table."""

    sheets: list[Sheet]
    tables: list[SheetTable]
    blocks: list[RowBlock]

    @classmethod
    def of(
        cls, sheets: list[Sheet], wanted: str | None, choices: Choices, main: bool = True
    ) -> "TableFile":
        file, kinds = cls(sheets, [], []), _named_kinds(sheets, choices) if main else {}
        for whole in sheets:
            by_name = len(sheets) > 1 and whole.name != wanted
            alone = main and whole.width == len(sheets) == 1  # times such as 1.2 are no arcs
            kind = kinds.get(whole.name)
            sheet, blocks = (whole, []) if alone else take_blocks(whole, kind, by_name)
            for block in blocks:
                if whole.name in kinds or not (whole.hidden or _is_denied(block, choices)):
                    file.blocks.append(block)
            file.tables.extend(tables_on(sheet, choices.headers))
        return file


def _is_denied(block: RowBlock, choices: Choices) -> bool:
    back = block.kind is BlockKind.SETUPS and contains(block.titles[0], "back")
    return choices.sheets.get(block.kind) == [] or (
        back and choices.sheets.get(BlockKind.RETURN_SETUPS) == []
    )


def _named_kinds(sheets: list[Sheet], choices: Choices) -> dict[str | None, BlockKind]:
    names = {sheet.name.casefold(): sheet.name for sheet in sheets if sheet.name}
    kinds: dict[str | None, BlockKind] = {}
    for kind, texts in choices.sheets.items():
        for text in texts:
            for name in [text] if text.casefold() in names else text.split(","):
                if name.strip().casefold() not in names:
                    raise BadChoice(f"--columns: {kind}: {unknown('sheet', name, names.values())}")
                kinds[names[name.strip().casefold()]] = kind
    return kinds
