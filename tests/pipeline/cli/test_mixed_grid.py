"""The commands on one grid that mixes rules, layouts and objectives."""

import csv
import io
import json

import numpy as np
import pytest
from catalogs import build_catalog, id_of, store_grid
from command import ralb, refusal

from ralb.datasets import load
from ralb.solvers import Algorithm, Assignment, solve

MODELS = """
stations: 2
robots: [{name: Arm, price: 40}, {name: Gantry, price: 70}]
models: [{name: Basic, share: 3}, {name: Van, share: 1}]
tasks:
  - {id: A, model_times: {Basic: [8, 6], Van: [16, 14]}}
  - {id: B, predecessors: [A], times: [5, 4]}
"""
SIDES = """
stations: 1
robots: [{name: Arm, price: 40}]
tasks: [{id: A, times: [5], side: left}, {id: B, times: [6], side: right}]
"""
GRID = """
instances: [models.yaml, sides.yaml, {path: sides.yaml, name: tight, max_cycle_time: 1}]
layouts: [straight, two_sided]
objectives: [cycle_time, [cycle_time, investment]]
mix: [every, mean]
budget: {evaluations: "500 * tasks"}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    for name, text in (("models", MODELS), ("sides", SIDES), ("grid", GRID)):
        (folder / f"{name}.yaml").write_text(text)
    return folder


@pytest.fixture(scope="module")
def catalog(folder):
    return store_grid(folder / "grid.yaml")


def words(result):
    assert result.exit_code == 0, result.output
    return " ".join((result.stdout + result.stderr).split())


def test_the_mixes_are_compared_on_the_instances_that_have_models(catalog):
    args = ("compare", "-c", catalog, "--by", "mix")
    rows = csv.DictReader(io.StringIO(ralb(*args, "--table", "instances", "-f", "csv").stdout))
    found = {(r["instance"], r["label"]): r["best"] for r in rows if r["measure"] == "cycle_time"}
    assert found == {("models", "mix=every"): "14.0", ("models", "mix=mean"): "8.0"}
    text = words(ralb(*args))
    assert "Left out for having no mix: runs on sides and tight." in text
    assert "reaches the best known" not in text
    assert "Choose from" in refusal("compare", "-c", catalog, "--by", "max_machines")


def test_a_two_sided_line_is_said_to_have_twice_the_robots(catalog):
    text = words(ralb("compare", "-c", catalog, "--by", "layout", "--instance", "sides"))
    assert "twice the robots" in text and "he two-sided line" in text
    assert "twice the robots" not in words(ralb("compare", "-c", catalog))


def test_pareto_counts_only_the_runs_that_were_chosen(catalog):
    assert "no line: 2 infeasible" in words(ralb("pareto", "-c", catalog))
    text = words(ralb("pareto", "-c", catalog, "--instance", "models"))
    assert "left out" not in text and "up to 2 stations" in text


def test_the_advice_for_parallel_machines_leads_to_a_line(tmp_path):
    (path := tmp_path / "line.csv").write_text("task,time,predecessors\nA,90,\nB,20,A\n")
    args = ["solve", path, "--objective", "machines", "--demand", "60/h"]
    assert "use the layout parallel" in refusal(*args)
    args += ["--layout", "parallel"]
    assert refusal(*args).rstrip().endswith("needs --max-machines")
    assert json.loads(ralb(*args, "--max-machines", 2, "--json").stdout)["value"] == 2


def test_the_list_of_algorithms_tells_their_rules():
    rows = csv.DictReader(io.StringIO(ralb("algorithms", "-f", "csv").stdout))
    rules = {row["name"]: row["rules"] for row in rows}
    assert "setups" in rules["auto"] and rules["rpw"] == ""
    assert "honoured only by auto, ga, " in words(ralb("algorithms"))
    assert "Rules: none" in ralb("algorithms", "rpw").stdout


def test_a_grid_speaks_only_of_what_it_does_ignore_or_skip(folder):
    def said(text):
        (path := folder / "dry.yaml").write_text(text)
        return words(ralb("launch", path, "--dry-run"))

    mixed = "instances: [models.yaml, {path: sides.yaml, max_machines: 2, demand: 600/h}]\n"
    assert "max_machines is ignored" not in said(mixed)
    assert "max_machines is ignored" in said(mixed + "layouts: [straight, parallel]")
    plain = "instances: sides.yaml\nmix: [every, mean]\nobjectives: [cycle_time, energy]"
    assert "Skipping 1 run: energy needs" in said(plain)


def test_a_lower_demand_is_said_not_to_replace_that_of_a_design_case():
    args = ("solve", "builtin/anc-90", "--objective", "machines", "--max-machines", 1)
    assert "still holds" in ralb(*args, "--demand", "10/h").stderr
    assert "still holds" not in ralb(*args).stderr


@pytest.mark.parametrize(
    ("features", "message"), [('("zone",)', "Did you mean 'zones'?"), ('("zones")', "('zones',)")]
)
def test_a_misspelt_feature_is_refused(tmp_path, features, message):
    (path := tmp_path / "own.py").write_text(
        "from ralb.solvers import Algorithm\n"
        f"OWN = Algorithm('own', '', print, features={features})"
    )
    assert message in refusal("algorithms", f"{path}:OWN")


def test_a_line_with_a_cycle_time_and_no_stations_is_pointed_to_the_fewest(tmp_path):
    (path := tmp_path / "line.yaml").write_text("max_cycle_time: 6\ntasks: [{id: A, time: 5}]")
    assert "--objective stations" in refusal("solve", path)
    assert json.loads(ralb("solve", path, "--objective", "stations", "--json").stdout)["value"] == 1
    path.write_text("tasks: [{id: A, time: 5}]")
    assert "--objective" not in refusal("solve", path)


def test_the_reports_best_two_sided_line_has_the_fewest_workstations(tmp_path):
    (path := tmp_path / "pair.yaml").write_text("tasks: [{id: A, time: 2}, {id: B, time: 3}]")

    def line(name, positions):
        def search(run):
            run.offer(Assignment(np.array(positions), np.zeros(run.problem.workstations, int)))

        method = Algorithm(name, "", search, layouts=("two_sided",), objectives=("stations",))
        question = {"layout": "two_sided", "objective": "stations", "max_cycle_time": 5}
        return solve(load(path), algorithm=method, **question)

    both, left = line("both", [0, 1]), line("left", [0, 0])
    catalog = build_catalog(tmp_path / "catalog", [both, left])
    assert "tie here, whatever their workstations" in words(ralb("compare", "-c", catalog))
    ralb("report", "-c", catalog, "-o", page := tmp_path / "report.html")
    assert f"Found by left; run {id_of(left)[:10]}." in page.read_text(encoding="utf-8")
