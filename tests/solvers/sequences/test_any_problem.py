"""`Decoder` and the baselines on every layout, rule and objective."""

import csv
import json
import math
import os
from collections import Counter
from pathlib import Path
from statistics import mean

import numpy as np
import pytest
from brute_force import DICTATED, best_scores
from paper_decoder import decoder_for
from random_problems import plant_question, random_question

from ralb.datasets import load
from ralb.solvers import Algorithm, Decoder, Problem, solve
from ralb.solvers.sequences.parts_decoding import PartsDecoding

CASES = int(os.environ.get("RALB_NUMBER_CASES", 150))
KNOWN = Path(__file__).parents[1] / "any-lines"
NUMBERS = ("max_cycle_time", "max_machines")


def climb(run):
    decoder = Decoder(run)
    best, score = decoder.random_sequence(), math.inf
    while not run.out_of_budget:
        trial = decoder.mutate(best) if run.evaluations % 4 else decoder.random_sequence()
        if (new := np.sum(decoder.evaluate(trial))) <= score:
            best, score = trial, new


METHODS = {name: name for name in ("ga", "pso", "de", "nsga2")}
METHODS["climb"] = Algorithm("climb", "", climb, **Decoder.SCOPE)


def test_every_score_is_that_of_a_checked_line():
    """With the robots given, and with them left to the decoder."""
    lines = 0
    for seed in range(CASES):
        instance, question = (random_question if seed % 3 else plant_question)(seed)
        problem, decoder = Problem.of(instance, **question), decoder_for(instance, **question)
        for turn in range(6):
            given = turn % 2 and problem.objective not in DICTATED
            if given and problem.limited and sum(instance.counts) < problem.workstations:
                continue
            sequence, robots = decoder.random_sequence(), decoder.random_robots() if given else None
            scores, line = decoder.evaluate(sequence, robots), decoder.line(sequence, robots)
            true = [
                one.sign * line.measures[one.name] if line else math.inf for one in problem.measures
            ]
            assert np.atleast_1d(scores) == pytest.approx(true, abs=1e-6), seed
            if line and given and not problem.stations_may_be_fewer:
                assert [one.robot for one in line.stations] == [instance.robots[r] for r in robots]
            lines += bool(line)
    assert lines > 2 * CASES


def test_the_baselines_find_lines_where_brute_force_does():
    outcomes = Counter()
    for seed in range(CASES):
        instance, question = random_question(seed)
        algorithm = list(METHODS.values())[seed % len(METHODS)]
        result = solve(instance, algorithm=algorithm, evaluations=120, seed=seed, **question)
        assert result.evaluations <= 120
        if not result.problem.is_front and (truth := best_scores(result.problem)):
            score = result.problem.measures[0].sign * result.value if result.line else math.inf
            assert score >= truth[0] - 1e-7 * abs(truth[0]), seed
            outcomes["optimal" if score == pytest.approx(truth[0]) else result.status] += 1
    assert outcomes["optimal"] > 0.75 * outcomes.total() > 15 * outcomes["not_found"], outcomes


def test_without_rules_it_is_the_consecutive_procedure():
    instance = load("builtin/35-5")
    published, general = decoder_for(instance), PartsDecoding(Problem.of(instance))
    for sequence in (published.random_sequence() for _ in range(30)):
        assert general.scores(sequence) == (published.evaluate(sequence),)


@pytest.mark.parametrize("name", METHODS)
def test_the_mean_gap_to_the_known_optima_is_within_a_tenth(name):
    """A run repeats itself, so 3,000 evaluations do at least as well as these first ones."""
    gaps, evaluations = [], int(os.environ.get("RALB_EVALUATIONS", 300))
    for row in csv.DictReader((KNOWN / "cases.csv").read_text().splitlines()):
        if row["from"] or row["confidence"]:  # the other rows are about layouts and amounts
            continue
        question = {key: json.loads(row[key]) for key in NUMBERS if row[key]}
        question |= {key: row[key] or None for key in ("layout", "objective", "mix")}
        instance = load(KNOWN / row["file"])
        result = solve(instance, algorithm=METHODS[name], evaluations=evaluations, **question)
        gaps.append(result.value / float(row["value"]) - 1)
    print(f"{name}: mean gap {mean(gaps):.1%}, worst {max(gaps):.1%} on {len(gaps)}")
    assert min(gaps) > -1e-9 and mean(gaps) < 0.1


@pytest.mark.parametrize("name", ["ga", "nsga2"])
def test_a_front_over_the_investment_has_lines_of_many_sizes(name):
    question = {"objective": "cycle_time,investment", "evaluations": 300}
    result = solve(load("builtin/25-9"), algorithm=name, **question)
    assert len({len(line.stations) for line in result.lines}) >= 4


def test_fewer_robots_make_fewer_stations():
    decoder = decoder_for(load("builtin/25-9"), objective="cycle_time,investment")
    assert len(decoder.line(decoder.random_sequence(), [0, 1, 0]).stations) == 3
    assert len({len(decoder.random_robots()) for _ in range(9)}) > 3


def peak_power(problem, line):
    power = dict(zip(problem.instance.robots, problem.instance.power, strict=True))
    return sum(power[one.robot] * one.machines for one in line.stations if one.tasks)


def crowding(problem, line):
    return sum(max(0, len(one.tasks + one.exit_tasks) - 3) for one in line.stations)


@pytest.mark.parametrize("name", [*METHODS, "auto"])
@pytest.mark.parametrize("objective", [peak_power, ["cycle_time", peak_power], "cycle_time"])
def test_functions_are_objectives_and_constraints(name, objective):
    question = {"objective": objective, "constraints": [crowding], "evaluations": 400}
    result = solve(load("builtin/11-4"), algorithm=METHODS.get(name, name), **question)
    assert result.lines and not any(crowding(None, line) for line in result.lines)
    assert not result.proven_optimal or objective == "cycle_time"


def test_auto_finds_the_optimum_of_a_function_that_repeats_a_built_in_measure():
    def energy(problem, line):
        return line.measures["energy"]

    found = Counter()
    for seed in range(CASES // 7):
        instance, question = random_question(seed, ["energy"], ("straight", "u", "two_sided"))
        truth = best_scores(Problem.of(instance, **question))
        result = solve(instance, evaluations=1000, **question | {"objective": energy})
        assert not result.proven_optimal and not (truth and result.status == "infeasible"), seed
        found[bool(truth) and result.value == pytest.approx(truth[0])] += bool(truth)
    assert found[True] > 4 * found[False], found
