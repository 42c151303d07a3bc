"""Every published method, through `solve`, which checks each line and its score."""

from dataclasses import fields, replace

import numpy as np
import pytest
from small import optimum, small_instance

from ralb.datasets import InputError, Instance, generate, load
from ralb.datasets.model.objectives import LINE_OBJECTIVES
from ralb.solvers import Problem, solve
from ralb.solvers.registry import find_algorithm

SWARMS = ["pso", "pso-w", "pso-c", "pso-tviw", "pso-tvac", "hpso-w", "hpso-c", "cs-pso"]
METHODS = [*SWARMS, "de", "psosa", "ga"]
SETTINGS = [("straight", "consecutive"), ("u", "consecutive"), ("straight", "recursive")]
every_method = pytest.mark.parametrize("algorithm", METHODS)


@pytest.fixture(scope="module")
def medium():
    return generate(tasks=60, stations=8, robots=4, f_ratio=0.6, seed=1)


def outcome(result):
    return result.stations, [(step.evaluations, step.value) for step in result.trace]


@every_method
@pytest.mark.parametrize("objective", LINE_OBJECTIVES)
def test_awkward_instances(algorithm, objective):
    """With "cannot do" cells, zero and decimal times, one task or spare stations, lines pass."""
    found = 0
    for seed, (tasks, stations) in enumerate([(1, 1), (1, 3), (2, 5), (9, 4), (12, 5), (7, 7)]):
        instance = small_instance(seed + 10 * METHODS.index(algorithm), tasks, 3, stations)
        for layout, decoder in SETTINGS:
            question = {"layout": layout, "objective": objective, "params": {"decoder": decoder}}
            result = solve(instance, algorithm=algorithm, evaluations=150, **question)
            assert result.evaluations == 150
            assert result.line or decoder == "recursive" or stations < tasks
            found += bool(result.line)
    assert found >= 14


@every_method
@pytest.mark.parametrize("objective", LINE_OBJECTIVES)
def test_max_cycle_time(algorithm, objective):
    """A line within the limit is found, even where the most frugal robots are too slow."""
    for layout, decoder in SETTINGS:
        result = solve(
            load("builtin/11-4"),
            layout=layout,
            objective=objective,
            algorithm=algorithm,
            params={"decoder": decoder},
            max_cycle_time=160,
            evaluations=600,
        )
        # The recursive cut takes no notice of a limit, and on energies it cannot meet this one.
        if (decoder, objective) != ("recursive", "efficiency_energy"):
            assert result.cycle_time <= 160


@pytest.mark.parametrize("algorithm", ["pso", "de", "psosa", "ga"])
@pytest.mark.parametrize("objective", ["cycle_time", "energy", "efficiency_energy"])
def test_times_with_no_common_unit(algorithm, objective, medium):
    """Very fine ticks take no more passes than whole numbers, and give checked lines."""
    noise = np.random.default_rng(0).uniform(1, 1.001, medium.times.shape)
    fine = replace(medium, times=medium.times * noise)
    for layout in ("straight", "u"):
        question = {"layout": layout, "objective": objective, "algorithm": algorithm}
        values = [solve(one, evaluations=200, **question).value for one in (medium, fine)]
        assert values[1] == pytest.approx(values[0], rel=0.1)


@every_method
def test_all_times_zero(algorithm):
    """A line with no work has a cycle time of 0."""
    instance = Instance("idle", "abc", "RS", np.zeros((3, 2)), stations=2)
    assert solve(instance, algorithm=algorithm, layout="u", evaluations=60).value == 0


@every_method
def test_finds_the_optimum_of_small_straight_lines(algorithm):
    """Some sequence decodes to the least cycle time, and each method finds it."""
    for seed in range(4):
        instance = small_instance(seed, tasks=5, robots=2, stations=2)
        best = optimum(Problem.of(instance))
        assert solve(instance, algorithm=algorithm, evaluations=800).value == pytest.approx(best)


@every_method
def test_repeats_itself_under_one_seed(algorithm, medium):
    """The line and the trace depend on the seed alone, and the trace holds improvements."""
    runs = [solve(medium, algorithm=algorithm, evaluations=1234, seed=seed) for seed in (1, 1, 2)]
    assert outcome(runs[0]) == outcome(runs[1]) != outcome(runs[2])
    values = [step.value for step in runs[0].trace]
    assert len(values) > 1 and values == sorted(set(values), reverse=True)


@every_method
@pytest.mark.parametrize("evaluations", [1, 7, 26, 3001])
def test_evaluation_budgets_are_met_exactly(algorithm, evaluations, medium):
    """A budget cuts the method's own rule short, or carries it on."""
    short = {"cycles": 1, "crossovers": 200} if algorithm == "ga" else {"iterations": 2}
    result = solve(medium, algorithm=algorithm, params=short, evaluations=evaluations)
    assert (result.status, result.evaluations) == ("ok", evaluations)


@every_method
def test_the_shortest_time_still_gives_a_line(algorithm, medium):
    """One sequence is always decoded."""
    result = solve(medium, algorithm=algorithm, seconds=1e-6)
    assert (result.status, result.evaluations) == ("ok", 1)


@pytest.mark.parametrize(
    ("algorithm", "evaluations"),
    [("pso", 25 * 26), ("hpso-w", 25 * 26 + 2 * 25), ("de", 25 * 31), ("psosa", 20 * 801)],
)
def test_own_rule_is_the_papers(algorithm, evaluations):
    """Without a budget, the papers' populations and iterations set the work."""
    assert solve(load("builtin/11-4"), algorithm=algorithm).evaluations == evaluations


@every_method
def test_every_parameter_has_an_effect(algorithm):
    """Changing any one parameter changes the course of some run."""
    instance = generate(tasks=40, stations=12, robots=3, f_ratio=0.7, seed=2)
    base = {"ga": {"cycles": 3, "crossovers": 300}, "psosa": {"iterations": 40}}.get(algorithm, {})

    def course(params, seed):
        result = solve(
            instance, algorithm=algorithm, objective="takt_smoothness", params=params, seed=seed
        )
        return outcome(result), result.evaluations

    defaults = find_algorithm(algorithm).parse(base)
    special = {"decoder": "recursive", "velocity_pairs": 2, "survivors": 30}
    special["exchange_rounds"] = 25 if algorithm == "de" else 0
    for item in fields(defaults):
        value = getattr(defaults, item.name)
        other = special[item.name] if item.name in special else type(value)(value * 0.4)
        changed = {**base, item.name: False if value is True else other}
        assert any(course(base, seed) != course(changed, seed) for seed in range(8)), item.name


def test_psosa_on_the_muffler():
    """The best of ten seeds is at least as good as Hu's 221.04."""
    muffler = load("builtin/muffler")
    runs = (
        solve(muffler, algorithm="psosa", objective="takt_smoothness", seed=seed)
        for seed in range(10)
    )
    assert min(run.value for run in runs) <= 221.04


def test_consecutive_beats_recursive():
    """As Levitin found, where robots differ much."""
    instance = generate(tasks=100, stations=20, robots=6, f_ratio=0.4, variability=0.9, seed=0)
    consecutive, recursive = (
        solve(instance, algorithm="ga", params={"decoder": decoder, "cycles": 3}).value
        for decoder in ("consecutive", "recursive")
    )
    assert consecutive < recursive


@every_method
def test_refusals(algorithm, medium):
    """What the papers do not cover is refused with the reason."""
    with pytest.raises(InputError, match="recursive decoder for straight lines only"):
        solve(medium, algorithm=algorithm, layout="u", params={"decoder": "recursive"})
    limited = {"robots": "limited", "params": {"decoder": "recursive"}}
    with pytest.raises(InputError, match="recursive decoder for the textbook line only"):
        solve(replace(medium, counts=[9] * 4), algorithm=algorithm, **limited)
