"""`verify` passes true runs, and finds each kind of false one."""

import json
import shutil
from dataclasses import replace

import pyarrow.parquet as pq
import pytest
from any_lines import TRY_ANY
from catalogs import add_rows, build_catalog, id_of, row_of
from quick import guessed
from random_problems import random_question

from ralb.catalog import Catalog
from ralb.catalog.query.reader import WHOLE_RUNS
from ralb.catalog.storage.locations import open_storage
from ralb.catalog.store import files
from ralb.datasets import Instance
from ralb.pipeline.experiments.stored_results import result_of
from ralb.pipeline.experiments.verify import verify
from ralb.solvers import solve


def a_line():
    return guessed(objective="energy")


def a_front():
    return guessed(objective="cycle_time,energy", evaluations=50)


def faults_of(folder, result, change):
    """Store a sound file whose row has been changed, and verify it."""
    row = row_of(result)
    change(row)
    build_catalog(folder, [], missing=[result])
    add_rows(folder, [row])
    return verify(Catalog(folder)).faults


def test_true_runs_pass(tmp_path):
    """Every line is counted, and a run without one is no fault."""
    results = [a_line(), a_front(), guessed(max_cycle_time=3), replace(guessed(), status="error")]
    found = verify(Catalog(build_catalog(tmp_path, results)))
    assert found.passed
    assert (found.runs, found.lines) == (4, 1 + len(a_front().lines))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda row: row.update(value=row["value"] - 1), "its value is"),
        (lambda row: row.update(cost=row["cost"] * 1.000001), "it states cost"),
        (lambda row: row.update(smoothness=None), "it states smoothness None"),
        (lambda row: row.update(availability=0.5), "it states availability"),
        (lambda row: row.update(settings='{"standby": 0.5}'), "it states energy"),
        (lambda row: row.update(max_cycle_time=50.0), "over the limit"),
        (lambda row: row.update(station_count=5), "the line has 4 stations"),
        (lambda row: row.update(stations=None), "it has 0 lines"),
        (lambda row: row.update(status="not_found"), "its status is not_found"),
        (lambda row: row.update(trace=[(0.1, 1, 1.0)]), "its trace ends at 1.0"),
        (lambda row: row.update(lower_bound=row["value"] + 1), "claims a lower bound"),
        (lambda row: row.update(instance_hash="0" * 32), "lacks the instance"),
        (lambda row: row["stations"].reverse(), "before its predecessor"),
        (lambda row: row["stations"][-1]["tasks"].pop(), "is never done"),
        (lambda row: row["stations"][0].update(time=1.5), "station 1 states time 1.5"),
        (lambda row: row["stations"][0].update(robot="R9"), "unknown robot"),
    ],
)
def test_a_false_line_is_found(tmp_path, change, fault):
    """The fault is named, with its run."""
    assert fault in faults_of(tmp_path, a_line(), change)[id_of(a_line())]


def test_false_fronts_are_found(tmp_path):
    """A point with a wrong measure, a repeated point and a dominated one."""
    poor = row_of(guessed(objective="cycle_time,energy", evaluations=1))["front"][0]

    def adding(point):
        return lambda row: row.update(front=[*row["front"], point], points=row["points"] + 1)

    changes = [
        (lambda row: row["front"][1].update(energy=1.0), "point 1: it states energy"),
        (adding(row_of(a_front())["front"][0]), "dominated or repeated"),
        (adding(poor), f"point {len(a_front().lines)} of its front is dominated"),
    ]
    for number, (change, fault) in enumerate(changes):
        assert fault in faults_of(tmp_path / str(number), a_front(), change)[id_of(a_front())]


@pytest.mark.parametrize("objective", ["cycle_time", "efficiency"])
def test_a_proof_that_another_run_disproves_is_found(tmp_path, objective):
    """A better line for the same problem refutes a claim of optimality or infeasibility."""
    one_robot = Instance("manual", "abcdef", ["R1"], [[3], [5], [4], [6], [2], [7]], stations=3)
    poor, good = (guessed(one_robot, count, objective=objective) for count in (1, 100))
    none = replace(poor, seed=1, status="infeasible", lines=(), trace=(), lower_bound=None)
    for number, claim in enumerate([replace(poor, proven_optimal=True), none]):
        assert verify(Catalog(build_catalog(tmp_path / str(number), [claim]))).passed
        found = verify(Catalog(build_catalog(tmp_path / str(number), [good])))
        assert list(found.faults) == [id_of(claim)]
        assert f"run {id_of(good)} disproves" in found.faults[id_of(claim)]


def test_an_instance_that_is_not_the_one_solved_is_found(tmp_path):
    """Its data no longer has the hash that the run names."""
    build_catalog(tmp_path, [a_line()])
    table = pq.read_table(next((tmp_path / "instances").iterdir()))
    data = {**json.loads(table["data"][0].as_py()), "arcs": []}
    table = table.set_column(table.num_columns - 1, "data", [[json.dumps(data)]])
    shutil.rmtree(tmp_path / "instances")
    files.store(open_storage(tmp_path), "instances", files.encode("instances", [table]))
    assert "does not match its hash" in verify(Catalog(tmp_path)).faults[id_of(a_line())]


def test_lines_of_every_layout_rule_and_objective_come_back_whole(tmp_path):
    """Fronts, setups and models on two sides too, and parallel stations that are not built."""
    questions = map(random_question, range(150))
    results = [solve(one, algorithm=TRY_ANY, evaluations=25, **its) for one, its in questions]
    catalog = Catalog(build_catalog(tmp_path, results))
    found = verify(catalog)
    assert (found.faults, found.lines) == ({}, sum(len(result.lines) for result in results))
    stored = {run["run_id"]: run for run in catalog.query(f"FROM {WHOLE_RUNS}").to_pylist()}
    for result in results:
        assert result_of(stored[id_of(result)], result.problem).lines == result.lines
    for kind in (
        "machines = 0",
        "side = 'left' AND contains(objective, ',')",
        "side = 'left' AND setup_time > 0",
        "side = 'left' AND model_times IS NOT NULL",
    ):
        assert catalog.query(f"FROM stations JOIN runs USING (run_id) WHERE {kind}").num_rows
