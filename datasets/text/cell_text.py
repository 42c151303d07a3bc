"""A user's text as a workbook's cell must hold it."""

import re

_LONGEST = 32_767  # units of UTF-16 in a cell
# What XML cannot hold, and an underscore that would be read as the start of such an escape.
_ESCAPED = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_SURROGATE = re.compile("[\ud800-\udfff]")
CUT_MARK = " […]"


def cell_text(text: str) -> str:
    """Escape as ECMA-376 does, with `_xHHHH_`. What is too long for a cell ends in `CUT_MARK`."""
    text = _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", _SURROGATE.sub("\ufffd", text))
    if len(units := text.encode("utf-16-le")) <= 2 * _LONGEST:
        return text
    kept = units[: 2 * (_LONGEST - len(CUT_MARK))].decode("utf-16-le", "ignore")
    return re.sub("_x?[0-9A-F]{0,4}$", "", kept) + CUT_MARK
