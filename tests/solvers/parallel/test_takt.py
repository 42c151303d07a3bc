"""Parallel machines for any instance. `test_true_numbers` holds small ones to brute force."""

import csv
import json
import math
from dataclasses import replace

import pytest
from command import ralb, refusal
from small import small_instance

from ralb.datasets import Instance, generate, load
from ralb.solvers import solve


@pytest.mark.parametrize("algorithm", ["auto", "exact"])
def test_the_known_optima(shared_data, algorithm):
    folder = shared_data / "real-lines"
    rows = csv.DictReader((folder / "cases.csv").read_text().splitlines())
    for row in (row for row in rows if row["layout"] == "parallel"):
        result = solve(
            load(folder / row["file"]),
            algorithm=algorithm,
            objective=row["objective"],
            max_cycle_time=float(row["max_cycle_time"]),
            max_machines=int(row["max_machines"]),
        )
        assert (result.value, result.proven_optimal) == (float(row["value"]), True)


def test_workers_need_no_prices_and_a_demand_sets_their_takt():
    manual = Instance("manual", "abc", ["worker"], [[0.1], [0.2], [150]], [(0, 2), (1, 2)])
    result = solve(manual, demand="60/h", max_machines=3)
    assert (result.problem.objective, result.value, result.proven_optimal) == ("machines", 3, True)


def test_a_large_line_stops_at_its_bound():
    instance = generate(300, 150, robots=1, seed=1)
    result = solve(instance, max_cycle_time=100, max_machines=3, evaluations=5_000_000)
    assert result.value == result.lower_bound == math.ceil(instance.times.sum() / 100)
    assert result.evaluations < 5_000_000


def test_a_seed_repeats_itself_and_the_least_budget_has_a_line():
    instance = generate(100, 100, robots=4, seed=2)
    asked = {"objective": "investment", "max_cycle_time": 60, "max_machines": 3}
    first, again, hasty = (solve(instance, evaluations=n, **asked) for n in (400_000, 400_000, 1))
    assert first.lines == again.lines
    assert first.lower_bound < first.value < hasty.value


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_the_programme_for_line_design(seed):
    """Availability data sends the same question to the other search."""
    instance = small_instance(seed, tasks=11, robots=3, stations=6)
    takt = instance.times.min(axis=1).sum() / 7
    design = replace(load("builtin/anc-90").design, demand=3600 / takt, availability=[0.9] * 3)
    asked = {"objective": "investment", "max_machines": 3, "algorithm": "exact"}
    ours = solve(instance, max_cycle_time=takt, **asked)
    other = solve(replace(instance, design=design), **asked)
    assert (ours.status, ours.value) == (other.status, other.value)
    assert ours.proven_optimal or ours.status == "infeasible"


@pytest.mark.parametrize("algorithm", ["auto", "exact", "nsga2", "mopso"])
def test_max_machines_overrides_a_designs_own(algorithm):
    front = solve(load("builtin/anc-90"), algorithm=algorithm, max_machines=4, evaluations=20_000)
    assert max(station.machines for line in front.lines for station in line.stations) == 4


def test_limited_robots_count_every_machine():
    instance = Instance("t", "ab", ["fast", "slow"], [[20, 30], [20, 30]], counts=[2, 3])
    asked = {"max_cycle_time": 10, "max_machines": 4}
    assert solve(instance, **asked).value == 4
    assert solve(instance, robots="limited", **asked).value == 5
    assert solve(replace(instance, counts=[2, 2]), robots="limited", **asked).status == "infeasible"


@pytest.mark.parametrize(
    "asked",
    [(), ("--layout", "u", "--stations", 3), ("--objective", "stations"), ("--robots", "limited")],
)
def test_the_way_out_of_a_task_longer_than_the_takt_works(asked):
    command = ("solve", "builtin/25-9", "--max-cycle-time", 30, *asked, "--json")
    reason = json.loads(ralb(*command).stdout)["error"]
    assert "alone takes" in reason
    assert ralb(*command, *reason[reason.index("--layout") :].split()).exit_code == 0


def test_a_front_over_the_availability_says_what_it_lacks():
    paced = ("solve", "builtin/25-9", "--max-cycle-time", 60, "--max-machines", 3)
    assert "availability" in refusal(*paced, "--objective", "investment,availability")
