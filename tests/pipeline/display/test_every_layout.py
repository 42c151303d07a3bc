"""Lines of every layout and rule, in every form, and read back by `check`."""

import io
import json
import random
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from answers import answer_with
from random_problems import random_instance

from ralb.catalog.output.line_figure import draw_line
from ralb.datasets import Instance, Restrictions, Setups, generate
from ralb.datasets.model.layouts import LAYOUTS
from ralb.datasets.model.rules.features import FEATURES
from ralb.datasets.tables.files.workbook import read_sheets
from ralb.datasets.writer import encode
from ralb.pipeline.display.line_text import line_text
from ralb.pipeline.display.line_workbook import workbook
from ralb.pipeline.display.station_rows import station_table
from ralb.pipeline.display.task_rows import saved_tasks
from ralb.pipeline.line_check.todays_line import given_line
from ralb.solvers import Assignment, Problem, check
from ralb.solvers.problems.checker import review
from ralb.solvers.problems.line import name_stations


def random_line(layout, seed):
    """Tasks in a workable order, dealt out along the product's path. It may break other rules."""
    rng = random.Random(f"{layout}{seed}")
    used = {name for name in FEATURES if rng.random() < 0.6}
    instance = random_instance(rng, 7, 3, used)
    while np.isinf(instance.times).any():
        instance = random_instance(rng, 7, 3, used)
    objective = rng.choice(["investment", "total:CO2 e"])
    problem = Problem.of(
        instance, layout, objective, 3, None, 25, None, rng.choice(["every", "mean"]), 3
    )
    places = sorted(rng.randrange(6 if layout == "u" else 3) for _ in instance.tasks)
    places[-1] = max(places[-1], 2)
    if layout == "two_sided":
        places = [2 * place + rng.randrange(2) for place in places]
    position = np.array(places)[np.argsort(instance.order)]
    robots = [rng.randrange(len(instance.robots)) for _ in range(problem.workstations)]
    machines = [rng.randint(1, 3) for _ in robots] if layout == "parallel" else None
    return problem, review(problem, name_stations(problem, Assignment(position, robots, machines)))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_is_saved_is_read_back(tmp_path, layout, seed):
    """With the same measures and the same verdict."""
    problem, (faults, line) = random_line(layout, seed)
    files = {
        "line.csv": saved_tasks(answer_with(problem, line).result).render("csv").encode(),
        "line.json": json.dumps({"stations": line.station_dicts()}).encode(),
        "line.xlsx": workbook(answer_with(problem, line)),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
        given = given_line(tmp_path / name, problem.instance, problem.stations)
        again = review(problem, given.stations(problem))
        assert (again.faults, given.remarks) == (faults, [])
        assert again.line.measures == pytest.approx(line.measures)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_picture_and_the_table_agree_with_the_checker(layout, seed):
    problem, (_, line) = random_line(layout, seed)
    question = {"layout": layout, "objective": problem.objective, "mix": problem.mix}
    times, *amounts = draw_line(problem.instance, line.station_dicts(), **question).axes
    assert times.lines[0].get_xdata()[0] == pytest.approx(line.measures["cycle_time"])
    titles, rows = station_table(problem, line)
    columns = dict(zip(titles, zip(*rows, strict=True), strict=True))
    for panel in amounts:
        name, sums = panel.get_xlabel(), [bar.get_width() for bar in panel.patches]
        assert sums == pytest.approx(columns[name])
        assert (sum(sums), max(sums)) == pytest.approx(
            (line.measures[f"total:{name}"], line.measures[f"max:{name}"])
        )
    assert len(amounts) == 2
    if layout == "two_sided":
        ends = columns.get("station end", columns["end"])
        assert max(ends) == pytest.approx(line.measures["cycle_time"])


def test_what_is_not_built_has_no_robot():
    """An empty side under `investment`, and an empty parallel station that keeps its number."""
    rules = Restrictions(stations=[[], [2]])
    instance = Instance("x", "AB", ["Arm"], [[4], [6]], price=[9], restrictions=rules)
    for layout, position, robots, empty in (
        ("two_sided", [0, 2], [0] * 4, "1 · right · empty"),
        ("parallel", [1, 1], [0] * 2, "1 · empty"),
    ):
        problem = Problem.of(instance, layout, "investment", max_cycle_time=10, max_machines=2)
        line = check(problem, name_stations(problem, Assignment(position, robots)))
        axes = draw_line(instance, line.station_dicts(), layout=layout, objective="investment").axes
        assert empty in [label.get_text() for label in axes[0].get_yticklabels()]
        assert line_text(problem, line).count("Arm") == line.measures["investment"] / 9
        assert saved_tasks(answer_with(problem, line).result).render("csv").count("Arm") == 2
        floor = read_sheets(workbook(answer_with(problem, line)))[1]
        assert any(row[0].endswith(": no robot") for row in floor.rows)


def test_a_side_waits_after_its_setup():
    setups = Setups(tool_change=1)
    instance = Instance("x", "ABC", ["R"], [[6], [2], [3]], [(0, 2)], 1, setups=setups, tools="xxy")
    problem = Problem.of(instance, "two_sided")
    line = check(problem, name_stations(problem, Assignment([0, 1, 1], [0, 0])))
    assert station_table(problem, line)[1][1] == [1, "right", "R", 7, 2, 3, 10, 0.7]
    *_, setups, waits = (
        draw_line(instance, line.station_dicts(), layout="two_sided").axes[0].collections
    )
    spans = [
        [p.get_extents().intervalx.tolist() for p in one.get_paths()] for one in (setups, waits)
    ]
    assert spans == [[[2, 3], [9, 10]], [[3, 6]]]


AWKWARD = [
    "a\uffffb\ufffe",
    "_x0041_x0042_",
    "bell\x07",
    "\ud800",
    "😀" * 20_000,
    "_x0041_" * 4_000,
]


def test_every_workbook_is_sound_whatever_the_text():
    """Text is kept, or visibly cut where a cell cannot hold it."""
    instance = replace(generate(6, 1), descriptions=AWKWARD)
    problem = Problem.of(instance)
    line = check(problem, name_stations(problem, Assignment([0] * 6, [0])))
    own, lost = encode(instance, "xlsx")
    assert lost == ["task descriptions"]
    for data in (own, workbook(answer_with(problem, line, remarks=AWKWARD))):
        with zipfile.ZipFile(io.BytesIO(data)) as parts:
            roots = [ElementTree.fromstring(parts.read(name)) for name in parts.namelist()]
        texts = [text for root in roots for text in root.itertext()]
        assert max(len(text.encode("utf-16-le")) for text in texts) <= 2 * 32_767
        cells = {cell for sheet in read_sheets(data) for row in sheet.rows for cell in row}
        assert {*AWKWARD[:2], "\ufffd"} <= cells
        assert {cell[:7] for cell in cells if cell.endswith("[…]")} == {"😀" * 7, "_x0041_"}
