"""What calamine misses or refuses in an `.ods` file: merges, failed formulas, units, long times."""

import html
import re
import zipfile

from ..content.cells import UNCALCULATED
from ..content.sheet import check_span
from .sheet_xml import SheetFacts, unit_shown

# A row of a large matrix has long gaps that count, so columns are left alone for longer.
_GAP = re.compile(
    r'(number-rows-repeated="(?=\d{3})|number-columns-repeated="(?=\d{5}|[3-9]\d{3}))\d+"'
)
_ATTRIBUTES = r"""((?:\s+[\w:-]+=(?:"[^"]*"|'[^']*'))*+)\s*"""
_CELL = re.compile(rf"<table:table-cell{_ATTRIBUTES}(?:/>|>(.*?)</table:table-cell>)", re.DOTALL)
_TAG = re.compile(rf"<table:(table|table-row|(?:covered-)?table-cell){_ATTRIBUTES}/?>")
_DURATION = re.compile(r'time-value="P(?:(\d+)D)?T(\d+)H(\d+)M([\d.]+)S"')


def inspect_ods(archive: zipfile.ZipFile) -> tuple[dict[str, bytes], dict[str, SheetFacts]]:
    """The content without long gaps and with its awkward cells as text, and each sheet's facts."""
    xml = _CELL.sub(_mended, _GAP.sub(r'\g<1>30"', archive.read("content.xml").decode()))
    facts: dict[str, SheetFacts] = {}
    sheet, row, column, next_row = SheetFacts(), 0, 0, 0
    for tag in _TAG.finditer(xml):
        if tag[1] == "table":
            name = re.search(r'table:name="([^"]*)', tag[2])
            sheet, next_row = (
                facts.setdefault(html.unescape(name[1] if name else ""), SheetFacts()),
                0,
            )
        elif tag[1] == "table-row":
            row, column, next_row = next_row, 0, next_row + _number(tag[2], "rows-repeated")
        else:
            end = column + _number(tag[2], "columns-repeated")
            if "-spanned" in tag[2]:
                down, across = (_number(tag[2], f"{way}-spanned") for way in ("rows", "columns"))
                sheet.merges.append(((row, column), (row + down - 1, column + across - 1)))
            if unit := _unit(tag[2], xml[tag.end() : tag.end() + 80]):
                check_span(next_row, end, len(xml) // 10)
                cells = ((r, c) for r in range(row, next_row) for c in range(column, end))
                sheet.formats.update(dict.fromkeys(cells, unit))
            column = end
    return {"content.xml": xml.encode()}, facts


def _number(attributes: str, name: str) -> int:
    found = re.search(rf'number-{name}="(\d+)"', attributes)
    return int(found[1]) if found else 1


def _unit(attributes: str, content: str) -> str | None:
    """The text that a cell shows tells its format."""
    shown = re.match(r"\s*<text:p>(\d[^<]*)", content)
    if shown and (time := _DURATION.search(attributes)) and shown[1].count(":") == 1:
        return "h:mm" if int(shown[1].split(":")[0]) == int(time[2]) else "m:ss"
    return unit_shown(shown[1]) if shown and 'value-type="float"' in attributes else None


def _mended(cell: re.Match[str]) -> str:
    """A formula that failed or has no value would read as a blank, and 25 hours not at all."""
    attributes, content = cell[1], cell[2] or ""
    if 'value-type="error"' in attributes:
        shown = re.search(r"<text:p>#?([^<]+)", content)
        text = "#" + (shown[1] if shown else "ERROR")
    elif "formula=" in attributes and "value-type=" not in attributes and "<text:p" not in content:
        text = UNCALCULATED
    elif (time := _DURATION.search(attributes)) and (time[1] or int(time[2]) > 23):
        seconds = f"{float(time[4]):06.3f}".removesuffix(".000")
        text = f"{24 * int(time[1] or 0) + int(time[2])}:{int(time[3]):02}:{seconds}"
    else:
        return cell[0]
    spans = "".join(re.findall(r' table:number-[\w-]+="\d+"', attributes))
    start = f'<table:table-cell{spans} office:value-type="string">'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"
