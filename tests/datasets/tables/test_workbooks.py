"""Workbooks, and the data on their other sheets or in second files."""

import datetime

import pytest
from spreadsheets import NAMES, assert_line, refusal, table, workbook, write

from ralb.datasets import load, sources

TASKS = table("Task|Predecessors|R1|R2", "{id}|{pred}|{a}|{b}", join=",")
TIMES = table("Task|R1|R2", "{id}|{a}|{b}")
PAIRS = "1|2\n1|3\n2|4\n3|4\n4|5\n5|6"


def put(cell, value):
    return lambda book: book["Tasks"].__setitem__(cell, value)


def test_the_table_on_a_later_sheet(tmp_path):
    """Notes, summaries and hidden copies are passed over."""

    def hide(book):
        book["Old"].sheet_state = "hidden"

    path = workbook(
        tmp_path,
        hide,
        Cover="Project|Gearbox\nRevision|3\nAuthor|Planning",
        Old=TASKS.replace("12|15", "99|99"),
        Empty="",
        Tasks=TASKS,
        Summary="Station|Tasks|Time\n1|1,2|42\n2|3,4|66",
    )
    assert_line(path, warning="'Summary', row 1 was ignored")


def test_two_sheets_of_tasks(tmp_path):
    """The user chooses, by name or by number."""
    path = workbook(tmp_path, Old=TASKS.replace("12|15", "99|99"), New=TASKS)
    assert "'Old', 'New'" in refusal(path)
    assert_line(path, sheet="new")
    assert_line(path, sheet=2)
    assert "Did you mean 'New'" in refusal(path, sheet="Neww")


@pytest.mark.parametrize(
    "kind", [lambda s: datetime.timedelta(seconds=s), lambda s: datetime.time(0, 0, int(s))]
)
def test_durations(tmp_path, kind):
    """Durations and times of day are seconds, whatever unit the header shows."""

    def edit(book):
        for row in book["Tasks"]["C2:D7"]:
            for cell in row:
                cell.value = kind(cell.value)

    path = workbook(tmp_path, edit, Tasks=TASKS.replace("R1|R2", "R1 (min)|R2 (min)"))
    assert assert_line(path).time_unit == "s"


def test_numbers_as_text_and_as_numbers(tmp_path):
    """Text is read as typed, and a stored 1.125 is never taken for 1125."""
    assert_line(workbook(tmp_path, put("C2", " 12,0"), Tasks=TASKS))
    path = workbook(tmp_path, Tasks=TASKS.replace("12|15", "1.125|980"))
    assert load(path).times[0, 0] == 1.125


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("C3", "#DIV/0!", "'#DIV/0!'"),
        ("B5", "#REF!", "'#REF!' is not a task"),
        ("D7", "=C7*2", "formula has no stored value"),
        ("B5", datetime.date(2024, 2, 3), "turned what was typed into a date"),
        ("C3", datetime.datetime(2024, 5, 1), "the date 2024-05-01"),
        ("C3", True, "'True'"),
    ],
)
def test_cells_that_are_no_values(tmp_path, cell, value, words):
    """An error or a formula without a value must not pass for an empty cell."""
    assert words in refusal(workbook(tmp_path, put(cell, value), Tasks=TASKS))


def test_lists_that_became_numbers(tmp_path):
    """`2,3` stored as 2.3 and `90,100` as 90100 are mended; 9.1 may be 9,1 or 9,10."""
    assert_line(workbook(tmp_path, put("B5", 2.3), Tasks=TASKS), warning="2 and 3")
    ids = ["80", "90", "100", "110", "120", "130"]
    text = table("Task|Pred|R1|R2", "{id}|{pred}|{a}|{b}", ids, join="")
    assert_line(workbook(tmp_path, Tasks=text), warning="90 and 100")
    text = table(
        "Task|Pred|R1|R2", "{id}|{pred}|{a}|{b}", ["1", "9", "10", "11", "12", "13"], join="."
    )
    assert "9;1 or 9;10" in refusal(workbook(tmp_path, Tasks=text))


def test_merged_cells(tmp_path):
    """A header two rows high, a heading across the table, and one time for both robots."""

    def merge(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "A3:D3", "C4:D4"):
            book["Tasks"].merge_cells(cells)

    header = "Task|Pred|Time (min)|\n||R1|R2\nFirst steps|||"
    instance = load(workbook(tmp_path, merge, Tasks=table(header, "{id}|{pred}|{a}|{b}")))
    assert (instance.robots, instance.time_unit) == (("R1", "R2"), "min")
    assert instance.times[:2].tolist() == [[12, 12], [30, 22]]


def test_text_in_one_column(tmp_path):
    """A CSV file that the spreadsheet did not split."""
    assert_line(workbook(tmp_path, Tasks=TASKS.replace("|", ";")))


@pytest.mark.parametrize(
    "arcs",
    [
        "From|To\n" + PAIRS,
        "Von|Nach\n" + PAIRS,
        "Before|After\n" + PAIRS,
        "Precedence\n\nPredecessor|Task\n" + PAIRS,
        "Task|Successor\n" + PAIRS,
        "No|From task|To task|Lag\n" + "".join(f"9|{pair}|0\n" for pair in PAIRS.split()),
        table("Task|Predecessors", "{id}|{pred}"),
        table("Task|Predecessors|Successors", "{id}|{pred}|{succ}"),
        PAIRS,
    ],
)
def test_a_separate_list_of_arcs(tmp_path, arcs):
    """On another sheet, or in a second file."""
    assert_line(workbook(tmp_path, Arcs=arcs, Times=TIMES))
    second = write(tmp_path, arcs.replace("|", ","), name="arcs.csv")
    assert_line(write(tmp_path, TIMES), arcs=second)


def test_arcs_that_need_care(tmp_path):
    """Arrows are read, and unknown headers if the arcs agree; the rest is not guessed at."""
    arrows = write(tmp_path, PAIRS.replace("|", " -> "), name="arcs.txt")
    assert_line(write(tmp_path, TIMES), arcs=arrows)
    path = workbook(tmp_path, Times=TIMES, Arcs="Ensin|Sitten\n" + PAIRS)
    assert_line(path, warning="from=Ensin,to=Sitten")
    assert_line(path, columns="from=Ensin,to=Sitten")
    turned = "\n".join(line[::-1] for line in PAIRS.split("\n"))
    path = workbook(tmp_path, Times=TIMES, Arcs="Sitten|Ensin\n" + turned)
    assert_line(path, warning="from=Ensin,to=Sitten")
    path = workbook(tmp_path, Times=TIMES, Arcs="Ensin|Sitten\n6|1\n" + PAIRS)
    assert "'Ensin' and 'Sitten' are neither tasks nor headers" in refusal(path)
    matrix = table("|1|2|3|4|5|6", "{id}|0|1|0|0|0|0")
    assert "can be read both ways" in refusal(workbook(tmp_path, Times=TIMES, Matrix=matrix))
    assert "'9' is not a task" in refusal(workbook(tmp_path, Times=TIMES, Arcs="From|To\n1|9"))


def test_tasks_and_times_on_two_sheets(tmp_path):
    """Descriptions and precedence on one, times on the other."""
    tasks = table("ID|Description|Predecessors", "{id}|{name}|{pred}")
    assert assert_line(workbook(tmp_path, Tasks=tasks, Times=TIMES)).descriptions == tuple(NAMES)


@pytest.mark.parametrize(
    "robots",
    [
        "Robot|Power (kW)|Price|Count\nR2|0.4|52000|1\nR1|0.25|45000|2\nR3|1|1|1",
        "Roboter|Leistung [W]|Preis (€)|Anzahl\nr1|250|45.000 €|2\nr2|400|52.000,00 €|1",
        "No|Model|Rated power|Unit cost|Qty\n7|Robot 1|250 W|$45,000|2\n8|Robot 2|0.4 kW|52k|1",
        "robot|power_kw|price|number of robots\n1|0.25|45000|2\n2|0.4|52000|1",
        "机器人|功率(kW)|价格|数量\nR1|0.25|4.5万|2\nR2|0.4|52000元|1",
    ],
)
def test_robot_data(tmp_path, robots):
    """From another sheet, from under the table, or from a second file."""
    second = write(tmp_path, robots.replace("|", ";"), name="robots.csv")
    for instance in (
        assert_line(workbook(tmp_path, Robots=robots, Tasks=TASKS)),
        assert_line(workbook(tmp_path, Tasks=f"{TASKS}\n{robots}")),
        assert_line(write(tmp_path, TASKS), robot_data=second),
    ):
        assert (instance.power, instance.price) == ((0.25, 0.4), (45000, 52000))
        assert instance.counts == (2, 1)


def test_robot_data_among_the_times(tmp_path):
    """As rows under the robots' columns, or as columns of a table with a row for each robot."""
    rows = f"Stations|3\n{TASKS}Power (kW)||0.25|0.4"
    instance = assert_line(workbook(tmp_path, Tasks=rows))
    assert (instance.power, instance.stations) == ((0.25, 0.4), 3)
    across = "Robot|R1|R2\nPower|0.25|0.4"
    assert assert_line(workbook(tmp_path, Tasks=TASKS, Robots=across)).power == (0.25, 0.4)
    long = table("Task|Pred|Robot|Time|Power", "{id}|{pred}|A|{a}|0.25\n{id}|{pred}|B|{b}|0.4")
    assert assert_line(workbook(tmp_path, Tasks=long)).power == (0.25, 0.4)


def test_robot_data_that_do_not_fit(tmp_path):
    """A sheet that lacks a robot is told of; a file that the user named is refused."""
    robots = "Robot|Power\nR1|0.25\nR9|0.4"
    instance = load(workbook(tmp_path, Tasks=TASKS, Robots=robots))
    assert instance.power is None
    assert "robot 'R2'" in sources.warnings(instance)[0]
    second = write(tmp_path, robots, name="robots.csv")
    assert "robots.csv: row 1: no row is for robot 'R2'" in refusal(
        write(tmp_path, TASKS), robot_data=second
    )


def test_a_damaged_workbook(tmp_path):
    """Half a workbook is refused as one."""
    path = workbook(tmp_path, Tasks=TASKS)
    path.write_bytes(path.read_bytes()[:2000])
    assert "cannot be opened as a workbook" in refusal(path)
