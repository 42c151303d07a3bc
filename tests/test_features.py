"""The seam for variants: what an algorithm does not declare, it is refused."""

from dataclasses import replace

import pytest
from command import refusal

from ralb.datasets import load
from ralb.datasets.model.layouts import LAYOUTS
from ralb.datasets.model.objectives import MEASURES, Measure
from ralb.pipeline.grid import read_grid
from ralb.solvers import Algorithm, Decoder, Problem, Run, algorithms, solve
from ralb.solvers.bounds.simple import simple_bound
from ralb.solvers.problems.problem import Unsupported
from ralb.solvers.runs.budget import Budget

NAMES = [algorithm.name for algorithm in algorithms()]
PLAIN = Algorithm("mine", "", lambda run: None, fronts=True, limited=True)


@pytest.fixture
def conveyors(monkeypatch):
    monkeypatch.setattr(Problem, "features", frozenset({"conveyors"}))
    monkeypatch.setattr("ralb.solvers.plugin.FEATURES", ("conveyors",))


def objective_of(algorithm):
    return algorithm.objectives[0] if algorithm.objectives else "cycle_time,energy"


@pytest.mark.parametrize("algorithm", [*algorithms(), PLAIN], ids=[*NAMES, "mine"])
def test_a_made_up_feature_is_refused(conveyors, algorithm):
    with pytest.raises(Unsupported, match=f"{algorithm.name} cannot honour conveyors"):
        solve(load("builtin/25-9"), algorithm=algorithm, objective=objective_of(algorithm))


def test_the_command_and_the_decoder_refuse_it(conveyors):
    assert "auto cannot honour conveyors" in refusal("solve", "builtin/25-9")
    with pytest.raises(Unsupported, match="decoder cannot honour conveyors"):
        Decoder(Run(Problem.of(load("builtin/25-9")), None, 0, Budget()))


def test_a_grid_runs_only_the_algorithm_that_declares_it(conveyors, tmp_path):
    (tmp_path / "able.py").write_text(
        "from ralb.solvers import Algorithm\n"
        "METHOD = Algorithm('able', '', print, features=('conveyors',))\n"
    )
    (tmp_path / "grid.yaml").write_text(
        "instances: [builtin/25-9]\nobjectives: [cycle_time, [cycle_time, energy]]\n"
        f"algorithms: [{', '.join(NAMES)}, 'able:METHOD']\n"
    )
    experiment = read_grid(tmp_path / "grid.yaml")
    assert [cell.label for cell in experiment.cells] == ["able:METHOD"]
    assert {f"{name} cannot honour conveyors" for name in NAMES} <= set(experiment.skipped)


def test_no_algorithm_gains_a_new_layout_or_objective(monkeypatch):
    straight = LAYOUTS["straight"]
    monkeypatch.setitem(LAYOUTS, "ring", replace(straight, name="ring"))
    monkeypatch.setitem(MEASURES, "noise", Measure("noise", "noise"))
    wider = replace(straight, objectives=("noise",), fronts=(("cycle_time", "noise"),))
    monkeypatch.setitem(LAYOUTS, "straight", wider)
    for question in ({"layout": "ring"}, {"objective": "noise"}, {"objective": "cycle_time,noise"}):
        problem = Problem.of(load("builtin/25-9"), **question)
        assert simple_bound(problem) is None
        for algorithm in [*algorithms(), PLAIN]:
            with pytest.raises(Unsupported):
                algorithm.check_supports(problem, algorithm.parse())
