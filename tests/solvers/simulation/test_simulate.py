"""The simulator against exact values, the checker, and what must hold of any line."""

import csv
import math
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from any_lines import TRY_ANY
from random_problems import random_question
from scipy import stats

from ralb.datasets import InputError, Instance, ProductModels, Setups, generate, load
from ralb.solvers import Assignment, InvalidLine, Problem, check, simulate, solve
from ralb.solvers.problems.line import name_stations
from ralb.solvers.problems.simulation_settings import SimulationSettings
from ralb.solvers.simulation.given_problem import given_problem, unhurried
from ralb.solvers.simulation.outcome import STATES
from ralb.solvers.simulation.plan import Planner
from ralb.solvers.simulation.replication import Replication
from ralb.solvers.simulation.trial import Trial

FOLDER = Path(__file__).parent / "exact"
CASES = {
    row["file"]: row for row in csv.DictReader((FOLDER / "cases.csv").read_text().splitlines())
}


def lined(instance, position=None, robots=None, machines=None, **question):
    """A problem and its line. By default each task has a station, and each station its robot."""
    position = np.array(position or range(len(instance.tasks)))
    robots = np.array(robots or np.arange(len(position)) % len(instance.robots))
    stations = len(robots) // (2 if question.get("layout") == "two_sided" else 1)
    problem = given_problem(instance, question, machines and "parallel", stations)
    return problem, check(problem, name_stations(problem, Assignment(position, robots, machines)))


def manual(times, **data):
    tasks = tuple("ABCDEFGH"[: len(times)])
    return Instance("line", tasks, ("R1",), np.array(times, float)[:, None], **data)


def exact_case(name):
    case, instance = CASES[name], load(FOLDER / name)
    rows = csv.DictReader((FOLDER / case["line"]).read_text().splitlines())
    machines = [int(row["machines"]) for row in rows] if case["layout"] else None
    return lined(instance, machines=machines)


def trial(problem, line, **settings):
    return Trial(Planner(problem, SimulationSettings(**settings)), line)


@pytest.mark.parametrize("name", CASES)
def test_exact_values_of_markov_chains_and_closed_forms(name):
    case = CASES[name]
    buffers = {"buffers": case["buffers"] or None}
    if case["place_buffers"]:
        buffers = {"place_buffers": int(case["place_buffers"])}
    found = simulate(*exact_case(name), paced=bool(case["paced"]), **buffers)
    assert found.throughput == pytest.approx(float(case["throughput"]), rel=0.01)
    assert found.energy_per_part == pytest.approx(float(case["energy_per_part"]), rel=0.01)
    assert found.interval[1] <= 1.005 * found.throughput
    if case["buffers"]:
        assert found.buffers == tuple(map(int, case["buffers"].split()))
    if case["blocked"]:
        blocked = list(map(float, case["blocked"].split()))
        assert [one.blocked for one in found.stations] == pytest.approx(blocked, abs=0.01)
    assert found.notes == ()


@pytest.mark.parametrize("settings", [{"hours": 8}, {"hours": 1000, "replications": 1}])
def test_the_interval_covers_the_exact_value(settings):
    name = "breakdowns-and-buffers.yaml"
    problem, line = exact_case(name)
    settings = {"buffers": CASES[name]["buffers"], **settings}
    intervals = [trial(problem, line, seed=seed, **settings).interval for seed in range(60)]
    assert sum(low <= float(CASES[name]["throughput"]) <= high for low, high in intervals) >= 53


def test_with_fixed_times_any_line_has_the_checkers_cycle_time_and_energy():
    layouts = set()
    for seed in range(160):
        instance, question = random_question(seed, ["investment", "total:risk"])
        if instance.models:
            continue
        result = solve(instance, algorithm=TRY_ANY, evaluations=15, **question)
        if not result.cycle_time:
            continue
        problem, line = unhurried(result.problem), result.line
        serial = problem.layout != "u"
        for settings in ({}, {"buffers": 2 * serial}, {"paced": not instance.design}):
            found = trial(problem, line, **settings)
            assert found.estimate.cycle == pytest.approx(result.cycle_time, rel=1e-6), seed
            if "energy" in line.measures:
                assert sum(found.energy_per_part()) == pytest.approx(line.measures["energy"]), seed
            assert all(one.on_time == 1 for one in found.shares()), seed
        layouts.add(problem.layout)
    assert layouts == {"straight", "u", "parallel", "two_sided"}


@pytest.mark.parametrize("layout", ["straight", "u", "parallel", "two_sided"])
def test_time_adds_up_under_every_kind_of_chance(layout):
    """Work, repairs and service a part are what the data says, whatever else goes on."""
    chance = {"cv": 0.3, "downtime": 0.15, "service": 0.05}
    instance = generate(12, 3, models=3, setups=9, sides=0.3, layout=layout, **chance)
    question = {
        "layout": layout,
        "max_machines": 3,
        "max_cycle_time": 9999,
        "objective": "investment",
    }
    result = solve(instance, algorithm=TRY_ANY, evaluations=300, **question)
    found = simulate(unhurried(result.problem), result.line, hours=3000)
    for station, shares in zip(result.stations, found.stations, strict=True):
        robot, work = (
            instance.robots.index(station.robot),
            np.dot(station.model_times, instance.models.weights),
        )
        assert sum(getattr(shares, state) for state in STATES) == pytest.approx(1)
        assert shares.working == pytest.approx(
            work * found.throughput / 3600 / station.machines, 0.01
        )
        lost = instance.mttr[robot] / instance.mtbf[robot]
        assert shares.down == pytest.approx(shares.working * lost, 0.1)
        assert shares.service == pytest.approx(shares.working * 0.05 / 0.95, 0.01)


@pytest.mark.parametrize("cv", [0.1, 0.6, 2.0])
@pytest.mark.parametrize("name", ["gamma", "lognormal", "normal"])
def test_times_follow_their_distribution(name, cv):
    problem, line = lined(manual([10], deviations=[10 * cv]))
    plan = Planner(problem, SimulationSettings(distribution=name)).plan(line)
    times = np.diff(np.concatenate(list(Replication(plan, (), 0, "").exits(200_000))))
    truth = {
        "gamma": stats.gamma(cv**-2, scale=10 * cv**2),
        "lognormal": stats.lognorm(math.sqrt(math.log1p(cv**2)), scale=10 / math.hypot(1, cv)),
        "normal": stats.norm(10, 10 * cv),
    }[name]
    for share in (0.35, 0.5, 0.9, 0.999, 0.9999):
        error = math.sqrt(share * (1 - share) / len(times))
        assert (times <= truth.ppf(share)).mean() == pytest.approx(share, abs=4 * error)
    assert abs(np.corrcoef(times[1:], times[:-1])[0, 1]) < 0.01


def test_two_sides_wait_for_each_other():
    """B follows A from the other side, beside C: the cycle is A and the longer of two."""
    instance = manual([10, 20, 20], arcs=[(0, 1)], deviations=[0, 20, 20])
    found = simulate(*lined(instance, [0, 1, 0], [0, 0], layout="two_sided"))
    assert 3600 / found.throughput == pytest.approx(10 + 1.5 * 20, rel=0.005)
    assert [one.waiting for one in found.stations] == pytest.approx([0.25, 0.5], abs=0.005)


def test_a_start_that_the_line_puts_off_is_kept():
    problem = Problem.of(manual([10, 20]), layout="two_sided", stations=1)
    late = Assignment(np.array([0, 1]), np.array([0, 0]), starts=np.array([15.0, 0.0]))
    assert simulate(problem, check(problem, name_stations(problem, late))).throughput == 144


def mixed(times):
    models = ProductModels(
        ("X", "Y"), (3, 1), np.array(times, float)[:, :, None], np.array(times) > 0
    )
    return manual(models.mean_times[:, 0], models=models)


def test_a_product_keeps_its_model_along_the_line():
    """Paced, neighbours hold different products; with ample buffers only the means count."""
    problem, line = lined(mixed([[10, 10], [30, 30]]))
    slowest_of_two = 30 - 20 * 0.75**2
    assert 3600 / simulate(problem, line, paced=True).throughput == pytest.approx(
        slowest_of_two, 0.005
    )
    assert 3600 / trial(problem, line, buffers=100, hours=200).throughput == pytest.approx(15, 0.01)
    # Were the models drawn anew at each station, none would take longer for one being first.
    assert simulate(problem, line).flow_time == pytest.approx(slowest_of_two + 15, 0.005)


def test_the_legs_of_a_u_hold_different_products():
    problem, line = lined(mixed([[10, 1, 30], [30, 1, 10]]), [0, 1, 3], [0, 0], layout="u")
    found = simulate(problem, line)
    assert (line.measures["cycle_time"], found.wip, found.paced) == (40, 3, True)
    assert found.stations[0].on_time == pytest.approx(1 - 0.25 * 0.75, abs=0.005)


def test_a_paced_line_waits_for_the_takt():
    found = simulate(*lined(manual([40, 50], power=[2]), max_cycle_time=60), paced=True)
    assert (found.throughput, found.wip, found.flow_time) == pytest.approx((60, 2, 120))
    assert found.energy_per_part == pytest.approx(2 * (90 + 0.1 * 30))
    assert found.energy_working / found.energy_waiting == pytest.approx(30)
    assert found.energy == pytest.approx(found.energy_per_part * 60 * found.hours / 3600)
    assert (found.shift.demand, found.shift.chance, found.shift.range) == (480, 1, (480, 480))


def test_the_chance_of_a_shifts_demand_is_poissons_on_one_exponential_station():
    found = simulate(*lined(manual([60], deviations=[60])), demand="460/7.5h")
    truth = stats.poisson(450)
    assert (found.shift.hours, found.shift.demand) == (7.5, 460)
    assert found.shift.chance == pytest.approx(truth.sf(459), abs=0.025)
    assert found.shift.range == pytest.approx(truth.ppf([0.05, 0.95]), abs=3)


def test_the_bottleneck_is_not_the_slowest_on_paper():
    times = np.array([[55.0, 55], [50, 50], [55, 55]])
    instance = Instance("line", tuple("ABC"), ("X", "Y"), times, mtbf=[None, 300], mttr=[None, 200])
    found = simulate(*lined(instance), buffers=50)
    assert found.bottleneck == 2
    assert found.bottleneck_gain == pytest.approx(found.throughput / 9, rel=0.1)


def test_the_warm_up_lasts_until_the_buffers_have_filled():
    found = simulate(*lined(manual([59, 60], deviations=[1, 1])), buffers=100, hours=10)
    assert found.warm_up > 100
    assert found.wip == pytest.approx(102, abs=0.1)


def test_buffers_go_where_they_pay_and_the_curve_rises():
    instance = manual([1, 50, 50, 1], deviations=[0, 50, 50, 0])
    found = simulate(*lined(instance), place_buffers=3)
    assert [one.buffers for one in found.curve] == [(0, places, 0) for places in range(4)]
    truth = [72 * (places + 2) / (places + 3) for places in range(4)]
    assert [one.throughput for one in found.curve] == pytest.approx(truth, rel=0.01)


def test_a_seed_repeats_itself():
    problem, line = exact_case("two-machines.yaml")
    first, again, other = (simulate(problem, line, hours=50, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.throughput != other.throughput


def test_memory_does_not_grow_with_the_horizon():
    problem, line = exact_case("service.yaml")
    peaks = []
    for hours in (1e4, 1e4, 1e5):
        tracemalloc.start()
        trial(problem, line, hours=hours, replications=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.2 * peaks[1]


def test_an_instance_takes_its_layout_from_the_line():
    problem, line = exact_case("two-machines.yaml")
    found = simulate(problem.instance, line, hours=50)
    assert found.throughput == simulate(problem, line, hours=50).throughput
    assert found.shift.demand is None


def test_only_a_line_that_obeys_the_rules_is_simulated():
    instance = manual([5, 6], setups=Setups([[0, 1], [1, 0]]))
    _, line = lined(instance, [1, 0])
    with pytest.raises(InvalidLine, match="before its predecessor"):
        simulate(replace(instance, arcs=[(0, 1)]), line)
    assert simulate(instance, line, demand="3600/h").shift.chance == 0


def test_a_line_slower_than_a_shift_has_no_shifts():
    found = simulate(*lined(manual([30], deviations=[3], time_unit="h")))
    assert (found.throughput, found.shift) == (pytest.approx(1 / 30, 0.005), None)
    assert "another --shift" in found.notes[0]


def test_a_doubtful_interval_is_said_to_be():
    problem, line = lined(manual([60], mtbf=[1e7], mttr=[1e6]))
    assert "seldom" in simulate(problem, line, hours=8, replications=5).notes[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"buffers": [1, 2, 3]}, "3 buffers are given, and a line of 3 stations has 2 gaps"),
        ({"buffers": -1}, "buffers has -1"),
        ({"buffers": "1.5"}, "buffers has '1.5'"),
        ({"buffers": 1, "paced": True}, "paced line has no buffers"),
        ({"buffers": 1, "place_buffers": 2}, "one or the other"),
        ({"paced": True, "place_buffers": 2}, "no buffers to place"),
        ({"place_buffers": -2}, "place_buffers is -2"),
        ({"hours": 0.01}, "shorter than one cycle"),
        ({"hours": 0}, "shorter than one cycle"),
        ({"hours": math.nan}, "hours is nan"),
        ({"hours": 1e11}, "would take hours"),
        ({"replications": 0}, "replications is 0"),
        ({"distribution": "weibull"}, "unknown distribution"),
        ({"shift": -1}, "shift is -1"),
        ({"stations": 2}, "goes with an instance"),
    ],
)
def test_nonsense_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(*lined(manual([50, 60, 40], deviations=[5, 5, 5])), **arguments)


def test_lines_that_cannot_be_simulated_are_refused():
    with pytest.raises(InputError, match="always paced"):
        simulate(*lined(manual([5, 6]), layout="u"), buffers=1)
    with pytest.raises(InputError, match="cycle time 0"):
        simulate(*lined(manual([0])))
    with pytest.raises(InputError, match="give its mtbf with a unit"):
        simulate(*lined(manual([60], mtbf=[0.01], mttr=[1])))
