"""The search, on a method with a known best setting."""

import itertools
import json
import random
from types import SimpleNamespace
from unittest import mock

import pytest
import yaml
from catalogs import add_rows, values
from command import ralb
from scipy.stats import wilcoxon

from ralb.catalog import Catalog
from ralb.catalog.experiments.removal import Removal
from ralb.pipeline import tune
from ralb.pipeline.execution.pool import Pool
from ralb.pipeline.experiments.records import Recorder
from ralb.pipeline.experiments.verify import verify
from ralb.pipeline.grid import read_grid
from ralb.pipeline.launcher.main import Launcher
from ralb.pipeline.launcher.plan import Plan
from ralb.pipeline.tuning.search_runs import SearchRuns
from ralb.solvers.runner import execute

race = pytest.importorskip("ralb.pipeline.tuning.race", reason="needs the extra `tune`")

# It spreads the tasks over more stations the nearer x is to 0.3, and needs no compiling.
METHOD = """
import numpy as np
from ralb.solvers import Assignment

def solve(run, x: float = 0.9, mode: str = "a"):
    if mode == "idle":
        return None
    order, stations = list(run.problem.instance.order), run.problem.stations
    used = stations * (1 - abs(x - 0.3)) / (1 if mode == "b" else 2)
    position = np.empty(len(order), dtype=int)
    position[order] = np.arange(len(order)) * used / len(order)
    return Assignment(position, np.zeros(stations, dtype=int))
"""


@pytest.mark.parametrize("problems", [1, 3, 4, 5, 30])
@pytest.mark.parametrize("seeds", [1, 2, 7])
def test_the_stages_hold_each_step_once(problems, seeds):
    stages = [
        list(itertools.product(range(problems)[some], range(seeds)[their]))
        for some, their in race.stages(problems, seeds)
    ]
    assert sorted(sum(stages, [])) == list(itertools.product(range(problems), range(seeds)))
    assert len(stages[0]) >= min(4, problems * seeds)


@pytest.mark.parametrize(
    ("gaps", "behind"),
    [
        ([1, 2, 3, 4], True),
        ([1, 2, 3], False),
        ([-1, 2, 3, 4], False),
        ([0, 0, 0, 0], False),
        ([1, 2, 3, 4, 5, 6, 7, 8, -99], False),
    ],
)
def test_a_setting_is_dropped_only_if_it_is_behind_in_the_test_and_in_the_mean(gaps, behind):
    assert race.is_behind(dict(enumerate(gaps))) == behind


def test_it_finds_the_best_setting_on_one_ray_and_resumes(tmp_path, monkeypatch):
    """An interrupted search goes on with another number of workers, and wastes no run."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "spread.py").write_text(METHOD)
    size = {"tasks": 60, "stations": 12, "robots": 1}
    instances = [{"generate": {**size, "seed": [n, n + 1]}} for n in (0, 2)]
    params = {"x": {"low": 0, "high": 1}, "mode": ["a", "b", "idle"]}
    grid = {
        "instances": instances[0],
        "seeds": 4,
        "objectives": "efficiency",
        "tune": {"algorithm": "spread:solve", "params": params, "trials": 33, "test": instances[1]},
    }
    real = SearchRuns.values

    def interrupted(runs, *arguments):
        if runs.made > 30:
            raise KeyboardInterrupt
        return real(runs, *arguments)

    with mock.patch.object(SearchRuns, "values", interrupted), pytest.raises(KeyboardInterrupt):
        tune(grid, workers=1, progress=False)
    (before,) = values(Catalog("results", "grid"), "SELECT count(*) FROM runs")
    with mock.patch.object(Pool, "__enter__", autospec=True, side_effect=Pool.__enter__) as starts:
        found = tune(grid, workers=2, progress=False)
        again = tune(grid, progress=False)
    assert starts.call_count == 1
    assert found.params["mode"] == "b" and abs(found.params["x"] - 0.3) < 0.1
    assert found.runs < found.full_runs == 33 * 8
    assert (before > 30, found.new_runs) == (True, found.runs + 16 - before)
    assert again.to_dict() == {**found.to_dict(), "new_runs": 0}
    (pair,) = found.to_dict()["test"][0]["pairs"]
    assert (pair["first"], pair["wins"]) == ("tuned spread:solve", 2)

    pasted = read_grid({"instances": "builtin/11-4", "algorithms": [yaml.safe_load(found.entry)]})
    assert vars(pasted.cells[0].params) == found.params
    assert verify(Catalog("results")).passed
    assert (removal := Removal("results", "grid")).runs == found.runs
    removal.carry_out()
    assert values(Catalog("results"), "SELECT count(*) FROM runs") == [16]


@pytest.fixture
def small(tmp_path, monkeypatch):
    """Writes a grid whose runs are made in this process, which spares the start of a Ray."""

    def launch(_, experiment, dry_run=False, record=True):
        plan, rows = Plan.of(experiment), []
        missing = [] if dry_run else plan.missing.ravel().nonzero()[0].tolist()
        for number, seed, run_id in plan.describe(missing):
            cell = experiment.cells[number]
            try:
                result = execute(cell.problem, cell.algorithm, cell.params, seed, cell.budget)
                rows.append(Recorder(cell).result(run_id, result))
            except RuntimeError as error:
                rows.append(Recorder(cell).failure(run_id, seed, "error", str(error)))
        add_rows(experiment.catalog, rows)
        return SimpleNamespace(ran=len(rows))

    def write(method, params, name="grid"):
        (tmp_path / "own.py").write_text(method)
        tuned = {"algorithm": "own:solve", "params": params, "trials": 20}
        grid = {"instances": "builtin/25-9", "robots": "unlimited", "tune": tuned}
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(grid))
        return tmp_path / f"{name}.yaml"

    monkeypatch.setattr(Launcher, "launch", launch)
    return write


def test_a_broken_method_ends_the_search_early_with_its_error(small):
    grid = small("def solve(run, x=0.5): raise RuntimeError('oops')", {"x": {"low": 0, "high": 1}})
    done = ralb("tune", grid)
    assert (done.exit_code, done.stdout) == (1, "")
    assert "9 x " in done.stderr and "oops" in done.stderr


def test_a_refused_setting_costs_no_run_and_is_never_the_best(small):
    declared = """
from dataclasses import make_dataclass
from ralb.solvers import Algorithm
spread = solve
solve = Algorithm(
    "own", "", lambda run: spread(run, run.params.x), make_dataclass("P", [("x", float, 0.9)]),
    refuses=lambda problem, params: "is shy" if params.x < 0.5 else None,
)
"""
    grid = small(METHOD + declared, {"x": [0.3, 0.6, 0.9]})
    done = ralb("tune", grid, "--json")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["params"], found["runs"]) == (0, {"x": 0.6}, 2)
    assert "own:solve is shy" in done.stderr


def test_runs_that_go_with_another_experiment_during_the_search_are_made_again(small, tmp_path):
    catalog, record = tmp_path / "results", SearchRuns.record

    def late(runs):
        Removal(catalog, "first").carry_out()
        record(runs)

    first = tune(small(METHOD, {"x": [0.3, 0.6, 0.9]}, "first"), progress=False)
    with mock.patch.object(SearchRuns, "record", late):
        second = tune(small(METHOD, {"x": [0.3, 0.6, 0.9]}, "second"), progress=False)
    assert first.runs == second.new_runs == 3
    assert values(Catalog(catalog, "second"), "SELECT count(*) FROM runs") == [3]


@pytest.mark.parametrize("runs", [4, 5, 7, 14, 30])
def test_a_setting_is_behind_as_scipys_test_says(runs):
    """With ties and zeros."""
    rng = random.Random(runs)
    for _ in range(12):
        gaps = [rng.choice([0, 1, 1, 2, 3, -1, -rng.random()]) for _ in range(runs)]
        test = wilcoxon(gaps, alternative="greater", zero_method="zsplit")
        assert race.is_behind(dict(enumerate(gaps))) == (sum(gaps) > 0 and test.pvalue < 0.1)
