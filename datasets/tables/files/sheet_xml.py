"""What calamine misses in the XML of a workbook: far cells, errors, formulas and formats."""

import html
import re
import zipfile
from bisect import bisect_right
from dataclasses import dataclass, field
from xml.etree import ElementTree

from ..content.cells import UNCALCULATED
from ..content.sheet import check_span, letter
from ..content.words import time_unit

_CELL = rb'<(?:\w+:)?c (?=[^>]*\br="([A-Z]+)(\d+)")'
_FILLED = re.compile(_CELL + rb"[^>]*[^/>]>(?!</)")
_STYLED = re.compile(_CELL + rb'[^>]*?\bs="(\d+)"')
_ERROR = re.compile(_CELL + rb'(?=[^>]*\bt="e")[^>]*[^/>]>.*?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_FORMULA = re.compile(
    _CELL + rb"([^>]*)>\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?(?:v|is><t)\b[^>/]*>([^<]*))?"
)
_PLACE = re.compile(rb' r="([A-Z]*)(\d+)"')
_LONGEST_GAP = 26  # empty rows or columns in a run

Faults = dict[tuple[int, int], str]


@dataclass
class SheetFacts:
    """`faults` are cells that calamine would give as blanks or zeros, and `formats` have what a
    cell's format adds to its number. Where gaps were closed, `rows` and `columns` hold the true
    position of each that is left."""

    faults: Faults = field(default_factory=dict)
    formats: Faults = field(default_factory=dict)
    merges: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    rows: list[int] | None = None
    columns: list[int] | None = None

    def moved(self, row: int, column: int) -> tuple[int, int]:
        """Where a cell of the file is now."""
        if self.rows is None or self.columns is None:
            return row, column
        return bisect_right(self.rows, row) - 1, bisect_right(self.columns, column) - 1


def inspect_xlsx(archive: zipfile.ZipFile) -> tuple[dict[str, bytes], dict[str, SheetFacts]]:
    """The sheets that had long gaps, as calamine stores each empty cell, and the facts of all."""
    facts, changed, styles = {}, {}, _styles(archive)
    for name, member in _members(archive).items():
        xml, facts[name] = archive.read(member), SheetFacts()
        if _may_be_sparse(xml):
            xml = changed[member] = _without_gaps(xml, facts[name])
        stale = re.search(rb'fullCalcOnLoad="[1t]', archive.read("xl/workbook.xml"))
        facts[name].faults = _faults(xml, bool(stale))
        for column, row, style in _STYLED.findall(xml) if styles else ():
            if int(style) in styles:
                facts[name].formats[_position(column, row)] = styles[int(style)]
    return changed, facts


def _styles(archive: zipfile.ZipFile) -> dict[int, str]:
    """The styles that show a unit, as `0.0 "min"` does, or two parts of a duration."""
    try:
        root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {"20": "h:mm", "45": "mm:ss", "47": "mm:ss.0"}
    for one in root.iterfind("{*}numFmts/{*}numFmt"):
        codes[one.get("numFmtId", "")] = one.get("formatCode", "")
    used = [codes.get(style.get("numFmtId", ""), "") for style in root.iterfind("{*}cellXfs/*")]
    shown = [
        re.sub(r'\[(?![hm]+\]|\$\w)[^]]*\]|[_*].|;.*|General|["\\[\]$]', "", code) for code in used
    ]
    return {at: unit for at, text in enumerate(shown) if (unit := unit_shown(text))}


def unit_shown(text: str) -> str | None:
    """The unit of time or of power in a number as it is shown, or in its format."""
    word = re.split("/| per ", text.strip("0123456789#?.,() \xa0"))[0]
    return word if word in ("W", "kW", "m", "'") else time_unit(word)


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file of each sheet of an .xlsx workbook; nothing for the other formats."""
    present, members = set(archive.namelist()), {}
    if "xl/workbook.xml" not in present:
        return {}
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        member = "xl/" + targets.get(key, "").removeprefix("/").removeprefix("xl/")
        if member in present:
            members[sheet.get("name", "")] = member
    return members


def _may_be_sparse(xml: bytes) -> bool:
    """Rows are stored in order, and the number of letters bounds the width."""
    last = _PLACE.match(xml, max(0, xml.rfind(b' r="', 0, xml.rfind(b"sheetData>"))))
    if re.search(rb' r="[A-Z]{3}', xml):
        return True
    width = 702 if re.search(rb' r="[A-Z]{2}', xml) else 26
    return not last or int(last[2]) * width > max(100_000, 20 * xml.count(b"c>"))


def _without_gaps(xml: bytes, facts: SheetFacts) -> bytes:
    cells = [_position(*cell) for cell in _FILLED.findall(xml)]
    if not cells:
        return xml
    facts.rows, facts.columns = (_kept(set(axis)) for axis in zip(*cells, strict=True))
    check_span(len(facts.rows), len(facts.columns), len(cells))

    def move(place: re.Match[bytes]) -> bytes:
        row, column = facts.moved(*_position(place[1] or b"A", place[2]))
        return f' r="{letter(column) if place[1] else ""}{row + 1}"'.encode()

    # An empty cell that only has a format would land on a filled one.
    xml = re.sub(rb"<(?:\w+:)?(?:c|dimension) [^>]*(?:/>|></(?:\w+:)?c>)", b"", xml)
    return _PLACE.sub(move, xml)


def _kept(filled: set[int]) -> list[int]:
    kept = [0]
    for position in sorted(filled):
        after = kept[-1] + 1
        far = position - after > _LONGEST_GAP
        kept += [after, position - 1, position] if far else range(after, position + 1)
    return kept


def _faults(xml: bytes, stale: bool) -> Faults:
    """Scripts store nothing or 0 for a formula, and most mark the workbook as `stale`."""
    faults = {}
    if b't="e"' in xml:
        for column, row, error in _ERROR.findall(xml):
            faults[_position(column, row)] = html.unescape(error.decode())
    formulas = _FORMULA.findall(xml) if b"<f" in xml or b":f>" in xml else []
    stale = stale or (len(formulas) > 2 and all(value == b"0" for *_, value in formulas))
    for column, row, attributes, value in formulas:
        if (stale and value in (b"0", b"")) or (not value and b't="str"' not in attributes):
            faults[_position(column, row)] = UNCALCULATED
    return faults


def _position(letters: bytes, row: bytes) -> tuple[int, int]:
    column = 0
    for code in letters:
        column = 26 * column + code - ord("A") + 1
    return int(row) - 1, column - 1
