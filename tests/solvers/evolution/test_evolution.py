"""NSGA-II and the MOPSO, their ranking, and their decoders."""

import dataclasses
from functools import partial

import moocore
import numpy as np
import pytest
from designs import design_case
from front_points import is_front, points
from hypothesis import given
from hypothesis import strategies as st
from small import small_instance

from ralb.datasets import load
from ralb.datasets.model.objectives import MEASURES
from ralb.solvers import Problem, check, solve
from ralb.solvers.evolution.genomes.design_genes import DesignGenes
from ralb.solvers.evolution.genomes.genome_pool import (
    CROWDING,
    RANK,
    SCORES,
    VIOLATION,
    new_pool,
    rank,
)
from ralb.solvers.evolution.genomes.line_genes import LineGenes
from ralb.solvers.parallel.model import why_infeasible
from ralb.solvers.problems.line import InvalidLine, name_stations

BOTH = pytest.mark.parametrize("algorithm", ["nsga2", "mopso"])


def ranked(scores, violations=0):
    pool = new_pool(len(scores), 1, len(scores[0]), 0)
    pool.marks[:, SCORES:], pool.marks[:, VIOLATION] = scores, violations
    return pool, rank(pool, len(scores))


@given(st.integers(2, 3), st.sets(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=40))
def test_ranks_agree_with_moocore(measures, triples):
    """For distinct points of two and three measures, with many tied values."""
    scores = sorted({triple[:measures] for triple in triples}, key=hash)
    pool, leaders = ranked(scores)
    ranks = moocore.pareto_rank(scores)
    assert pool.marks[:, RANK].tolist() == (ranks - ranks.min()).tolist()
    assert leaders == (ranks == ranks.min()).sum()


def test_crowding_orders_a_rank_and_violations_come_last():
    """The ends come first, then the rest by their neighbours' distance, then a repeated point."""
    scores = [(1, 8), (0, 10), (2, 4), (10, 0), (9, 1), (0, 0), (10, 0)]
    pool, leaders = ranked(scores, violations=[0, 0, 0, 0, 0, 3, 0])
    assert -pool.marks[[2, 4, 0], CROWDING] == pytest.approx([0.8 + 0.7, 0.8 + 0.4, 0.2 + 0.6])
    order = [scores[slot] for slot in pool.members]
    assert (leaders, order[2:]) == (5, [(2, 4), (9, 1), (1, 8), (10, 0), (0, 0)])


def assert_decodes_as_checked(problem, encoding):
    """Every genome is a line with the checker's measures, unless it reports a violation."""
    pool = new_pool(40, encoding.genes, len(problem.objectives), 0)
    pool.genomes[0], pool.genomes[1] = 0, 1
    for slot, marks in enumerate(pool.marks):
        encoding.decode(pool, pool.members[slot : slot + 1])
        if marks[VIOLATION] and problem.layout != "parallel":
            with pytest.raises(InvalidLine, match="cannot do|over the limit"):
                check(problem, name_stations(problem, encoding.last_line()))
        elif not marks[VIOLATION]:
            line = check(problem, name_stations(problem, encoding.last_line()))
            scores = [MEASURES[name].sign * line.measures[name] for name in problem.objectives]
            assert marks[SCORES:] == pytest.approx(scores)


@pytest.mark.parametrize("seed", range(16))
def test_the_line_decoder_agrees_with_the_checker(seed):
    """On both layouts and robot rules, with "cannot do" cells, zero and decimal times."""
    instance = small_instance(seed, tasks=14, robots=(4, 20)[seed % 5 == 0], stations=4)
    layout, robots = ("straight", "u")[seed % 2], ("unlimited", "limited")[seed // 2 % 2]
    limit = instance.times.min(axis=1).sum() / 2 if seed % 3 == 0 else None
    problem = Problem.of(instance, layout, "energy,cost,smoothness", None, robots, limit)
    assert_decodes_as_checked(problem, LineGenes(problem))


@pytest.mark.parametrize("seed", range(12))
def test_dous_decoder_agrees_with_the_checker(seed):
    """With the cheapest machine type and with any."""
    problem = Problem.of(design_case(seed, tasks=12, kinds=3, stations=4, machines=4))
    assert not why_infeasible(problem)
    assert_decodes_as_checked(problem, DesignGenes(problem, any_type=seed % 2 == 0))


@BOTH
@pytest.mark.parametrize("layout", ["straight", "u", "parallel"])
def test_a_run_repeats_itself_and_keeps_to_its_budget(algorithm, layout):
    """The budget ends in the middle of a generation; another seed gives another front."""
    design = layout == "parallel"
    instance = load("builtin/anc-101" if design else "builtin/35-5")
    objective = None if design else "cycle_time,energy,cost"
    first, again, other = (
        solve(instance, layout=layout, objective=objective, algorithm=algorithm, **run)
        for run in ({"evaluations": 1234, "seed": seed} for seed in (1, 1, 2))
    )
    assert first.lines == again.lines != other.lines
    assert first.evaluations == 1234
    signs = [MEASURES[name].sign for name in first.problem.objectives]
    assert is_front(points(first.lines, first.problem.objectives) * signs)


@BOTH
def test_evolving_beats_drawing_as_many_genomes_at_random(algorithm):
    """A population as large as the budget is a random sample, and has less hypervolume."""
    measures = ("cycle_time", "smoothness")
    run = partial(solve, load("builtin/35-5"), objective=measures, algorithm=algorithm)
    fronts = [
        points(run(params={"population": size}, evaluations=4000, seed=seed).lines, measures)
        for size in (40, 4000)
        for seed in range(5)
    ]
    reference = np.concatenate(fronts).max(axis=0) + 1
    volumes = [moocore.hypervolume(front, ref=reference) for front in fronts]
    assert sum(volumes[:5]) > sum(volumes[5:])


@BOTH
def test_without_a_budget_the_generations_decide(algorithm):
    """An odd population works, and the front is no larger than it."""
    params = {"population": 7, "generations": 50}
    result = solve(load("builtin/anc-90"), algorithm=algorithm, params=params)
    assert (result.evaluations, len(result.lines)) == (350, 7)


@BOTH
def test_the_cheapest_machine_type_cannot_reach_the_most_available_line(algorithm):
    """Dou's rule leaves one task the cheap machine; with any type, the reliable one joins."""
    instance = design_case(0, tasks=1, kinds=2, stations=1, machines=1, awkward=False)
    design = dataclasses.replace(instance.design, demand=1, availability=(0.5, 0.99))
    instance = dataclasses.replace(instance, price=(1, 2), design=design)
    for choice, expected in (("cheapest", [0.5]), ("any", [0.5, 0.99])):
        params = {"machine_type": choice, "generations": 5}
        lines = solve(instance, algorithm=algorithm, params=params).lines
        assert [line.measures["availability"] for line in lines] == expected


@BOTH
def test_they_take_one_objective_too(algorithm):
    result = solve(load("builtin/11-4"), algorithm=algorithm, evaluations=300)
    assert result.value < 1.1 * solve(load("builtin/11-4"), algorithm="ga", evaluations=300).value
