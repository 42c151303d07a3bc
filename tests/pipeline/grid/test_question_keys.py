"""Today's line, confidence, simulation and a user's functions, from a grid to a catalog."""

import pytest
from catalogs import store_grid, values
from command import ralb

from ralb.catalog import Catalog
from ralb.catalog.experiments.extraction import extract
from ralb.catalog.experiments.removal import Removal
from ralb.datasets import InputError
from ralb.pipeline.experiments.stored_results import problem_of, problem_row
from ralb.pipeline.experiments.verify import verify

FILES = {
    "line.yaml": """\
stations: 2
robots: [{name: P, price: 10}, {name: Q, price: 7}]
tasks:
  - {id: A, times: [4, 5], deviations: 1}
  - {id: B, times: [3, 3], predecessors: [A]}
  - {id: C, times: [2, 9]}
""",
    "today.csv": "task,station,robot\nA,1,P\nB,1,P\nC,2,P\n",
    "mine.py": """\
from pathlib import Path

def first(problem, line):
    Path(__file__).with_name("ran").touch()
    return -line.stations[0].time

def apart(problem, line):
    return sum({"A", "C"} <= {*station.tasks} for station in line.stations)
""",
    "method.py": """\
import numpy as np
from ralb.solvers import Algorithm, Assignment

METHOD = Algorithm(
    "method", "", lambda run: Assignment(np.array([0, 1, 1]), np.array([0, 0])),
    objectives=("cycle_time", "moves", "function"),
    features=("start", "max_investment", "confidence", "functions"),
)
""",
}
BASE = "instances: [line.yaml]\nalgorithms: ['method:METHOD']\n"
EVERYTHING = """\
objectives: [moves, 'mine:first']
constraints: ['mine:apart']
from: today.csv
demand: 400/h
oee: 0.9
max_moves: 1
change_robots: true
max_investment: 20
cv: 0.1
confidence: [null, 0.95]
"""


def succeeds(*args):
    result = ralb(*args)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def stored(tmp_path):
    (tmp_path / "study.yaml").write_text(BASE + EVERYTHING)
    catalog = store_grid(tmp_path / "study.yaml")
    (tmp_path / "ran").unlink()
    return catalog


def test_each_key_reaches_the_problem_and_comes_back_from_its_row(grid):
    experiment = grid(BASE + EVERYTHING + "simulate: [{buffers: [2], hours: 5}, false]")
    assert len(experiment.cells) == 8
    for cell in experiment.cells:
        problem = cell.problem
        assert (problem.home, problem.max_cycle_time) == ((0, 0, 1), pytest.approx(8.1))
        assert problem_of(problem_row(problem)._asdict(), problem.instance) == problem
    assert experiment.cells[0].problem.simulation.buffers == (2,)


def test_an_instance_brings_its_own_line_and_lists_of_constraints_sweep(grid):
    experiment = grid("""
        instances: [{path: line.yaml, from: today.csv, max_moves: [0, 1]}]
        constraints: [null, ['mine:apart']]
        algorithms: ['method:METHOD']
    """)
    asked = [(cell.problem.max_moves, cell.problem.constraints) for cell in experiment.cells]
    assert asked == [(0, ()), (0, ("mine:apart",)), (1, ()), (1, ("mine:apart",))]
    assert any("goes by the mean times" in notice for notice in experiment.notices)


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("confidence: 95", "line 3: confidence is 95; it must be from 0.5 to below 1"),
        ("oee: 85", "line 3: oee is 85; it must be a share"),
        ("change_robots: maybe", "line 3: change_robots is 'maybe'; it must be true or false"),
        ("simulate: {bufers: 2}", "line 3: unknown key 'bufers'"),
        ("constraints: ['mine:none']", "line 3: function 'mine:none': unknown function"),
        ("from: lost.csv", "lost.csv"),
        ("max_moves: 2", "nothing to run: max_moves needs today's line"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(grid, line, complaint):
    with pytest.raises(InputError, match=complaint):
        grid(BASE + line)


def test_stored_runs_verify_and_no_reader_runs_the_functions(stored, tmp_path):
    catalog = Catalog(stored)
    found = verify(catalog)
    assert (found.passed, found.not_recomputed) == (True, {"mine:apart": 4, "mine:first": 2})
    sql = "SELECT value FROM runs WHERE objective = 'moves' ORDER BY confidence NULLS FIRST"
    assert values(catalog, sql) == [0, 1]
    assert values(catalog, "SELECT count(margin) FROM stations") == [4]
    assert "Could not recompute mine:first for 2 lines" in succeeds("verify", "--catalog", stored)
    assert "from today's line, moves at most 1" in succeeds("compare", "--catalog", stored)
    for run_id in values(catalog, "SELECT run_id FROM runs"):
        succeeds("show", run_id, "--catalog", stored)
    assert not (tmp_path / "ran").exists()


def test_the_sources_go_with_their_experiment(stored, tmp_path):
    extract([stored], ["study"], tmp_path / "paper")
    names = values(Catalog(tmp_path / "paper"), "SELECT algorithm FROM sources ORDER BY 1")
    assert names == ["method:METHOD", "mine:apart", "mine:first"]
    assert (tmp_path / "paper/experiments/study/mine.py").read_text() == FILES["mine.py"]
    Removal(stored, "study").carry_out()
    assert not values(Catalog(stored), "SELECT path FROM sources")
