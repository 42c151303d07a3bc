"""Rows of a text file that have more or fewer cells than their header."""

from ...model.errors import InputError
from ..content.notes import Check
from ..content.table import SheetTable, listed
from ..plan import Roles


def check_lengths(table: SheetTable, roles: Roles, rows: list[int], notes: list[str]) -> None:
    """In a file of text, a separator too many or too few moves values into the wrong columns."""
    sheet = table.sheet
    if sheet.lengths is None or table.header_row is None:
        return
    header = max(sheet.lengths[table.header_row], *(c.index + 1 for c in roles.used if c.header))
    if min(sheet.lengths[rows[0] : rows[-1] + 1]) == sheet.width == header:
        return
    spill = {column.index for column in roles.links}
    for row in rows:
        cells = sheet.rows[row]
        if any(cells[index] for index in range(header, len(cells)) if index not in spill):
            raise InputError(
                f"{sheet.place(row)} has {sheet.lengths[row]} cells under {header} headers. Put "
                f'quotes round a cell that holds a separator, as in "3{sheet.separator}4"'
            )
    if any(column.index >= header for column in roles.links):
        notes.append(
            Check(f"values beyond the last header were read as more {roles.links[-1].role}.")
        )
    elif 0 < 2 * len(long := [row for row in rows if sheet.lengths[row] > header]) < len(rows):
        notes.append(Check(f"{sheet.place(long[0])} has more separators than the header."))
    short = [row for row in rows if sheet.lengths[row] <= roles.times[-1].index]
    if short == [table.rows[-1]]:
        raise InputError(
            f"{sheet.place(short[0])} has {sheet.lengths[short[0]]} cells under {header} headers; "
            "the file may be cut short. Write - where a robot cannot do the task"
        )
    if short:
        text = 'fewer cells than headers; the missing times were read as "cannot do"'
        notes.append(Check(f"{listed(map(sheet.row_name, short))}: {text}."))
