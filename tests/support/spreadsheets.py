"""One small line, written as a table in any manner, and the check that it was read as that."""

import re
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from ralb.datasets import InputError, load, sources

NAMES = ["Load frame", "Press bearing", "Fit shaft", "Close cover", "Test run", "Pack"]
TIMES = np.array([[12, 15], [30, 22], [25, 27], [41, 35], [18, 20], [33, 48]], dtype=float)
ARCS = ((0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (4, 5))


def table(header, row, ids="123456", none="", join=" ", time="{:g}".format, below=""):
    """`row` is a template of {id} {name} {pred} {succ} {a} {b} {sum} {mean} {n} and {station}."""
    lines = [header]
    for task, (a, b) in enumerate(TIMES):
        values = {"a": a, "b": b, "sum": a + b, "mean": (a + b) / 2}
        lines.append(
            row.format(
                id=ids[task],
                name=NAMES[task],
                pred=join.join(ids[before] for before, after in ARCS if after == task) or none,
                succ=join.join(ids[after] for before, after in ARCS if before == task) or none,
                n=task + 1,
                station=task // 2 + 1,
                **{key: time(value) for key, value in values.items()},
            )
        )
    return "\n".join([*lines, below])


def write(folder, text, encoding="utf-8", name="line.csv"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def workbook(folder, edit=None, **sheets):
    """Each sheet is given as text with | between cells; what reads as a number is stored as one."""
    book = Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("\n"):
            sheet.append([_typed(cell) for cell in line.split("|")])
    if edit:
        edit(book)
    book.save(folder / "line.xlsx")
    return folder / "line.xlsx"


def open_document(folder, rows, above="", below=""):
    """`rows` have the XML of each cell."""
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="S">{above}{body}{below}</table:table>'
    with zipfile.ZipFile(folder / "line.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<a>{sheet}</a>")
    return folder / "line.ods"


def _typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None


def assert_line(path, robots=2, scale=1, warning=None, **options):
    """The file gives the line, with exactly the warning expected, but for what was not used."""
    instance = load(path, **options)
    np.testing.assert_allclose(instance.times, TIMES[:, :robots] * scale)
    assert instance.arcs == ARCS
    warnings = [text for text in sources.warnings(instance) if warning or "not used: " not in text]
    assert any(warning in text for text in warnings) if warning else not warnings, warnings
    return instance


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        load(path, **options)
    assert path.name in str(caught.value)
    return str(caught.value)


def advice(path, **options):
    """Each --columns that a refusal offers, and what it says that it gives."""
    return dict(re.findall(r'--columns "(.*)" gives (.*)', refusal(path, **options)))
