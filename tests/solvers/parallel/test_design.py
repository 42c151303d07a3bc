"""Line design: the true fronts, the heuristic front, and demands that cannot be met."""

import dataclasses
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from designs import all_designs, design_case

from ralb.datasets import Instance, generate, load
from ralb.datasets.model.instance import LineDesign
from ralb.solvers import Problem, solve
from ralb.solvers.parallel import members
from ralb.solvers.registry import find_algorithm
from ralb.solvers.runs.result import non_dominated

BOTH = ("investment", "availability")


def points(lines):
    return np.array([[line.measures[name] for name in BOTH] for line in lines]).reshape(-1, 2)


@pytest.mark.parametrize("algorithm", ["exact", "auto"])
@pytest.mark.parametrize(
    ("name", "count", "first", "last"),
    [
        ("anc-90", 37, (4335, 0.627264), (20600, 0.999516)),
        ("anc-101", 70, (11700, 0.286832), (43725, 0.990449)),
    ],
)
def test_the_true_fronts_of_dous_cases(algorithm, name, count, first, last):
    """Both cases have the known number of points and ends, and are proved."""
    result = solve(load(f"builtin/{name}"), algorithm=algorithm)
    assert (len(result.lines), result.proven_optimal) == (count, True)
    assert points(result.lines)[[0, -1]] == pytest.approx(np.array([first, last]), abs=5e-7)


def test_availability_agrees_with_enumerating_machine_states():
    """Over every up-or-down state of all the line's machines, sum those that meet the demand."""
    instance = load("builtin/anc-90")
    lines = solve(instance, algorithm="exact").lines
    small = [line for line in lines if sum(one.machines for one in line.stations) <= 11]
    assert len(small) >= 10
    for line in small:
        owner = [one for one in line.stations for _ in range(one.machines)]
        up = [instance.design.availability[instance.robots.index(one.robot)] for one in owner]
        total = 0.0
        for state in itertools.product((True, False), repeat=len(owner)):
            working = list(itertools.compress(owner, state))
            rates = [working.count(one) * 3600 / one.time for one in line.stations]
            if min(rates) >= instance.design.demand - 1e-6:
                total += math.prod(p if on else 1 - p for p, on in zip(up, state, strict=True))
        assert line.measures["availability"] == pytest.approx(total, rel=1e-12)


@pytest.mark.parametrize("seed", range(24))
def test_the_programme_agrees_with_brute_force(seed):
    """Front, single objectives and infeasibility, with and without a limit on the cycle time."""
    instance = design_case(seed)
    limit = 3600 / instance.design.demand * 0.7 if seed % 3 == 0 else None
    lines = list(all_designs(Problem.of(instance, max_cycle_time=limit)))
    for algorithm in ("exact", "auto"):
        front = solve(instance, algorithm=algorithm, max_cycle_time=limit)
        assert front.status == ("ok" if lines else "infeasible")
        if not lines:
            continue
        truth = points(non_dominated(lines, BOTH))
        assert points(front.lines) == pytest.approx(truth)
        for objective, best in zip(BOTH, (truth[0, 0], truth[-1, 1]), strict=True):
            single = solve(instance, objective=objective, algorithm=algorithm, max_cycle_time=limit)
            assert (single.value, single.proven_optimal) == (pytest.approx(best), True)


def one_task(capacity, demand, machines):
    design = LineDesign(demand, (0.9,), machines)
    return Instance("one", ["a"], ["M"], [[3600 / capacity]], stations=1, price=[10], design=design)


def test_a_demand_met_exactly_needs_no_extra_machine():
    """Three machines of 70 an hour meet 210, although 210 * (3600 / 70) / 3600 may round up."""
    result = solve(one_task(70, 210, 3))
    assert points(result.lines) == pytest.approx(np.array([[30, 0.729]]))


@pytest.mark.parametrize("algorithm", ["auto", "exact", "mopso", "nsga2"])
def test_an_impossible_demand_is_infeasible_with_the_reason(algorithm):
    """The reason names the task at fault, or the machines that the whole line lacks."""
    result = solve(one_task(70, 211, 3), algorithm=algorithm)
    assert result.status == "infeasible"
    assert "demand of 211 parts an hour, task 'a' alone needs 4 machines" in result.reason
    crowded = solve(load("builtin/anc-101"), stations=1, algorithm=algorithm)
    assert "the line holds 1 x 5" in crowded.reason
    hurried = solve(one_task(70, 10, 3), algorithm=algorithm, max_cycle_time=1)
    assert "max_cycle_time 1," in hurried.reason


def test_the_programme_proves_what_no_glance_shows():
    """Two tasks need different machine types, and there is room for one station."""
    times, design = [[1, np.inf], [np.inf, 1]], LineDesign(1, (0.9, 0.9), 2)
    instance = Instance("two", "ab", "MN", times, stations=1, price=[1, 1], design=design)
    result = solve(instance, algorithm="exact")
    assert (result.status, result.reason[:8]) == ("infeasible", "no split")


def test_annealing_alone_nears_the_true_front(monkeypatch):
    """Without the proof, most true points of ANC-101 are found, and none is claimed proved."""
    instance = load("builtin/anc-101")
    truth = set(map(tuple, points(solve(instance).lines).round(9)))
    monkeypatch.setattr(members, "_STATES_IN_REACH", 0)
    found = solve(instance, evaluations=1_500_000)
    assert len(truth & set(map(tuple, points(found.lines).round(9)))) >= 60
    assert not found.proven_optimal


def large_case():
    instance = design_case(3, tasks=70, kinds=4, stations=12, machines=5)
    return dataclasses.replace(instance, arcs=instance.arcs[::40])


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_a_large_case_repeats_under_an_evaluation_budget(algorithm):
    """Beyond the proof's reach there is still a front, the same each time, within the budget."""
    first, again = (solve(large_case(), algorithm=algorithm, evaluations=200_000) for _ in "12")
    assert first.lines == again.lines
    assert len(first.lines) > 10
    assert first.evaluations <= 200_000
    assert not first.proven_optimal


@dataclass(frozen=True)
class Starved:
    megabytes: float = 0.1


def test_too_little_memory_gives_a_front_and_no_proof():
    """The programme stops at its memory limit."""
    starved = replace(find_algorithm("exact"), parameters=Starved)
    result = solve(load("builtin/anc-101"), algorithm=starved)
    assert (result.status, result.proven_optimal) == ("ok", False)


def test_availability_alone_spreads_the_work():
    """An overloaded station must not look cheaper than the risk that it takes off the others."""
    design = LineDesign(40, (0.92, 0.88, 0.95, 0.9), 6)
    case = replace(generate(100, 25, 4, seed=100), design=design)
    assert solve(case, objective="availability", evaluations=1_000_000).value > 0.99
