"""A line with setups and models as text, as a table, as a workbook and as a picture."""

import io
from statistics import NormalDist

import pytest
from answers import answer_with
from openpyxl import load_workbook

from ralb.catalog.output.line_figure import draw_line
from ralb.datasets import Instance, load
from ralb.pipeline.display.line_text import line_text
from ralb.pipeline.display.line_workbook import workbook
from ralb.pipeline.display.task_rows import saved_tasks
from ralb.solvers import Assignment, Problem, check
from ralb.solvers.problems.line import name_stations

TEXT = """
stations: 2
robots: ["=1+1"]
models: [Basic, Van]
tool_change: 2
tasks:
  - {id: A, description: "=cmd|' /c calc'!A0", tool: x, model_times: {Basic: 5, Van: 9}}
  - {id: B, tool: y, model_times: {Van: 3}}
  - {id: C, tool: x, time: 7}
"""


@pytest.fixture
def solved(tmp_path):
    (tmp_path / "line.yaml").write_text(TEXT)
    problem = Problem.of(load(tmp_path / "line.yaml"))
    line = Assignment([0, 0, 1], [0, 0], order=[1, 0, 2])
    return problem, check(problem, name_stations(problem, line))


def test_the_text_has_each_models_time(solved):
    heading, _, first, *_ = line_text(*solved).splitlines()
    assert heading.split()[2:7] == ["time", "(s)", "setups", "Basic", "Van"]
    assert first.split()[2:6] == ["16", "4", "5", "16"]


def test_the_table_follows_the_order_of_work(solved):
    problem, line = solved
    heading, *rows = saved_tasks(answer_with(problem, line).result).render("csv").splitlines()
    assert heading.endswith("tool,time Basic,setup_after Basic,time Van,setup_after Van")
    assert [row.split(",")[4] for row in rows] == ["B", "A", "C"]
    assert [float(cell or "nan") for cell in rows[1].split(",")[-4:]] == [5, 0, 9, 2]


def test_the_workbook_has_a_page_a_station_and_no_formula(solved):
    problem, line = solved
    book = load_workbook(io.BytesIO(workbook(answer_with(problem, line))))
    assert book.sheetnames == ["Line", "Shop floor", "Tasks"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
    floor = book["Shop floor"]
    totals = [row[-4:] for row in floor.values if row[0] == "total"]
    assert (totals, len(floor.row_breaks.brk)) == ([(5, 0, 12, 4), (7, 0, 7, 0)], 1)


def test_the_picture_has_a_bar_for_each_model_with_its_setups(solved):
    problem, line = solved
    axes = draw_line(problem.instance, line.station_dicts(), layout="straight").axes[0]
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert names == ["1 · =1+1 · Basic", "Van", "2 · =1+1 · Basic", "Van"]
    setups = [path.get_extents() for path in axes.collections[-1].get_paths()]
    assert [(box.x0, box.x1) for box in setups] == [(3, 5), (14, 16)]


def test_a_margin_is_shown_beside_the_mean():
    """Two tasks of 10 s that deviate by 3 s and 4 s need 5 s more at one standard deviation."""
    instance = Instance("x", "AB", ["R"], [[10], [10]], stations=1, deviations=[3, 4])
    problem = Problem.of(instance, confidence=NormalDist().cdf(1))
    line = check(problem, name_stations(problem, Assignment([0, 0], [0])))
    assert line_text(problem, line).splitlines()[2].split()[2:5] == ["25", "20", "5"]
    axes = draw_line(instance, line.station_dicts(), layout="straight").axes[0]
    (margin,) = axes.collections[-1].get_paths()
    assert margin.get_extents().intervalx == pytest.approx([20, 25])
