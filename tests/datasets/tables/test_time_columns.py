"""Several columns of numbers, and times whose unit is in their format."""

import datetime

import numpy as np
import pytest
from spreadsheets import (
    ARCS,
    TIMES,
    advice,
    assert_line,
    open_document,
    refusal,
    table,
    workbook,
    write,
)

from ralb.datasets import load
from ralb.datasets.tables.files.workbook import unread_unit

ROW = "{id}|{pred}|{a}|{b}"
MEANINGS = {
    "robots": ("2 robots", TIMES),
    "models": ("2 product models", TIMES.mean(axis=1, keepdims=True)),
    "readings": ("the mean of 2 readings", TIMES.mean(axis=1, keepdims=True)),
    "parts": ("the sum of 2 parts", TIMES.sum(axis=1, keepdims=True)),
}


@pytest.mark.parametrize(
    ("header", "likeliest"),
    [
        *[(h, "robots") for h in ("Atlas|Titan", "Time Atlas|Time Titan", "Type A|Type B", "1|2")],
        *[(h, "robots") for h in ("Atlas (s)|Titan (s)", "Cell 1|Cell 2", "M1|M2")],
        *[
            (h, "readings")
            for h in ("Obs 1|Obs 2", "Trial A|Trial B", "Messung 1 [s]|Messung 2 [s]")
        ],
        *[(h, "readings") for h in ("Run 1|Run 2", "Cycle 1|Cycle 2", "1回目|2回目", "1st|2nd")],
        *[(h, "parts") for h in ("VA|NVA", "Work (s)|Walk (s)", "Manual time|Machine time")],
        *[(h, "parts") for h in ("Pick|Place", "Hauptzeit|Nebenzeit", "Value added|Waste")],
        *[
            (h, "parts")
            for h in ("Manual|Auto", "Load time|Robot time", "Process time|Waiting time")
        ],
    ],
)
def test_columns_that_may_be_four_things(tmp_path, header, likeliest):
    """Each piece of advice gives what it says."""
    path = write(tmp_path, table(f"Task|Pred|{header}", ROW))
    offered = advice(path)
    assert next(iter(offered)).startswith(f"{likeliest}=")
    for role, (words, times) in MEANINGS.items():
        columns = f"{role}={header.replace('|', ',')}"
        assert offered[columns].startswith(f"6 tasks, 6 arcs and {words}: ")
        np.testing.assert_allclose(load(path, columns=columns).times, times)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Line": table("Times of the robots\nTask|Pred|Atlas|Titan", ROW)},
        {"Line": table("Task|Pred|Atlas|Titan", ROW, below="Price||5000|9000")},
        {"Line": table("Task|Pred|Atlas|Titan", ROW), "More": "Name|Price\nAtlas|5\nTitan|9"},
        {"Line": table("Task|Pred|Atlas|KUKA", ROW)},
        {"Line": table("Task|Pred|Manual|Robot|Total", ROW + "|{sum}")},
        {"Line": table("Task|Pred|Pick robot|Place robot", ROW)},
    ],
)
def test_signs_of_robots(tmp_path, sheets):
    np.testing.assert_array_equal(load(workbook(tmp_path, **sheets)).times, TIMES)


def test_readings_under_their_title(tmp_path):
    """Even those headed as robots often are."""
    path = write(tmp_path, table("||Stopwatch readings|\nTask|Pred|R1|R2", ROW))
    assert next(iter(advice(path))) == "readings=R1,R2"


@pytest.mark.parametrize("header", ["VA|NVA|Total", "Work|Walk|Time", "Nosto|Kanto|Total time"])
def test_parts_beside_their_sum(tmp_path, header):
    instance = load(write(tmp_path, table(f"Task|Pred|{header}", ROW + "|{sum}")))
    assert instance.times[:, 0].tolist() == TIMES.sum(axis=1).tolist()


def test_gaps_and_units_among_readings_and_parts(tmp_path):
    path = write(tmp_path, "Task|One (min)|Two (s)\nA|1|30\nB||20\nC|2|-")
    assert load(path, columns="readings=B,C").times.T.tolist() == [[45, 20, 120]]
    assert load(path, columns="parts=B,C").times.T.tolist() == [[90, 20, 120]]
    assert "keep one" in refusal(path, columns="parts=B,time=C")


def test_readings_on_rows_of_their_own(tmp_path):
    path = write(tmp_path, table("Task|Pred|Trial|Time", "{id}|{pred}|1|{a}\n{id}|{pred}|2|{b}"))
    assert next(iter(advice(path))) == "readings=Time"
    assert load(path, columns="readings=Time").times[:, 0].tolist() == TIMES.mean(axis=1).tolist()


def formatted(folder, header, value, number_format):
    def edit(book):
        for (cell,) in book["Line"]["C2:C7"]:
            cell.value = value(int(cell.value))
            cell.number_format = number_format

    return workbook(folder, edit, Line=table(f"Task|Pred|{header}", "{id}|{pred}|{a}"))


def typed(seconds):
    """What a spreadsheet stores when three times as many are typed as m:ss."""
    return datetime.timedelta(minutes=3 * seconds)


@pytest.mark.parametrize(
    "header",
    ["Time (mm:ss)", "Zeit [min:sek]", "mm:ss", "Duration m:s", "mm:ss time", "Time (MM.SS)"],
)
@pytest.mark.parametrize("number_format", ["h:mm", "hh:mm", "h:mm:ss", "[h]:mm:ss"])
def test_minutes_and_seconds_that_became_hours(tmp_path, header, number_format):
    assert_line(formatted(tmp_path, header, typed, number_format), 1, 3, "was read as 2 min 3 s")


def test_durations_of_whole_minutes(tmp_path):
    """The header or the format says what they are, or else the user."""
    assert_line(formatted(tmp_path, "Time (h:mm)", typed, "h:mm"), 1, 180)
    minutes = formatted(tmp_path, "Time (mm:ss)", lambda t: datetime.time(0, t), "mm:ss")
    assert_line(minutes, 1, 60)
    path = formatted(tmp_path, "Time", typed, "h:mm")
    assert "--time-unit min if 2:03:00 is 2 min 3 s" in refusal(path)
    assert_line(path, 1, 3, "was read as", time_unit="min")
    assert_line(path, 1, 180, time_unit="h")
    saved = table("Task|Pred|Time (mm:ss)", "{id}|{pred}|00:{a}:00", below="Mean||00:26:30")
    assert_line(write(tmp_path, saved), 1, warning="was read as")
    assert "is no m:ss" in refusal(write(tmp_path, table("Task|Time (mm:ss)", "{id}|1.{a}")))


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [
        *[('0.0 "min"', "min"), ('General" Min."', "min"), (r"0.00\ \m\i\n", "min")],
        *[
            ('#,##0.0 "min/pc";[Red]-0.0', "min"),
            ('0.0"分"', "min"),
            ('0.00" h"_)', "h"),
            ("0 [$min]", "min"),
        ],
        *[('0 "sec"', "s"), ('0 "pcs"', "s"), ("0.00E+00", "s"), ("[$-407]0.0", "s")],
    ],
)
def test_a_unit_in_the_format(tmp_path, number_format, unit):
    path = formatted(tmp_path, "Time", lambda time: time / 8, number_format)
    assert assert_line(path, 1, 1 / 8).time_unit == unit


def test_a_unit_in_a_format_that_is_not_read():
    """Old workbooks store a format in one or two bytes a letter."""
    for encoding in ("ascii", "utf-16-le"):
        assert "0 min" in unread_unit(b"\xd0\xcf" + '0.0" min"'.encode(encoding))
    assert unread_unit(b'\xd0\xcf0.0" kg"') is None


def cells(*rows):
    """Rows of an open document. A cell is a text, or its own XML."""
    plain = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    return [[cell if cell.startswith("<") else plain.format(cell) for cell in row] for row in rows]


def valued(kind, value, shown, more=""):
    key = "time-value" if kind == "time" else "value"
    start = f'<table:table-cell{more} office:value-type="{kind}" office:{key}="{value}">'
    return f"{start}<text:p>{shown}</text:p></table:table-cell>"


def test_merged_cells_in_an_open_document(tmp_path):
    """Down and across, after repeated rows and cells."""
    covered, gap = (
        "<table:covered-table-cell/>",
        '<table:table-cell table:number-columns-repeated="2"/>',
    )
    down = valued("float", 1, 1, ' table:number-rows-spanned="2"')
    across = valued("float", 12, 12, ' table:number-columns-spanned="2"')
    rows = [line.split("|") for line in table("Task|Pred|R1|R2", ROW).splitlines()]
    rows[1][2:], rows[2][1], rows[3][1] = [across, covered], down, covered
    above = '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row>'
    instance = load(open_document(tmp_path, cells(*([gap, *row] for row in rows)), above))
    assert (instance.arcs, instance.times[0].tolist()) == (ARCS, [12, 12])


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("Time", valued("time", "PT25H30M10S", "25:30:10"), 91810),
        ("Time", valued("time", "P1DT1H30M10.5S", "25:30:10"), 91810.5),
        ("Time (mm:ss)", valued("time", "PT25H30M00S", "25:30:00"), 1530),
        ("Time (mm:ss)", valued("time", "PT00H05M00S", "00:05"), 5),
        ("Time (mm:ss)", valued("time", "PT00H15M00S", "15:00"), 900),
        ("Time", valued("float", "1.125", "1,1 min"), 67.5),
    ],
)
def test_times_in_an_open_document(tmp_path, header, cell, seconds):
    instance = load(open_document(tmp_path, cells(["Task", header], ["A", cell])))
    assert instance.times[0, 0] * (60 if instance.time_unit == "min" else 1) == seconds
