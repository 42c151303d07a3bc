"""The operators on sequences and velocities, and the thesis's first population."""

import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from small import small_instance

from ralb.datasets import Instance, generate, load
from ralb.datasets.model.graph import followers
from ralb.solvers import Problem, Run
from ralb.solvers.kernels.model import graph_of
from ralb.solvers.kernels.rng import new_rng
from ralb.solvers.published import velocities
from ralb.solvers.published.pso import Standard, constriction
from ralb.solvers.published.swarm import velocity_limit
from ralb.solvers.runs.budget import Budget
from ralb.solvers.sequences import operators
from ralb.solvers.sequences.priorities import first_population
from ralb.solvers.sequences.session import PaperSession

cases = given(seed=st.integers(0, 10**6), tasks=st.integers(1, 14), data=st.data())


def sequencer_for(instance, seed=0):
    return operators.new_sequencer(graph_of(instance), new_rng(seed))


def free_tasks(count):
    return sequencer_for(Instance("free", range(count), ["R"], np.ones((count, 1))))


def from_one(*numbers):
    return np.array(numbers, dtype=np.int32) - 1


def workable(instance, sequence):
    order = list(sequence)
    return sorted(order) == list(range(len(instance.tasks))) and all(
        order.index(before) < order.index(after) for before, after in instance.arcs
    )


def first_free(instance, given_order):
    """Levitin's steps R1 to R3."""
    left, order = list(given_order), []
    while left:
        waiting = {after for before, after in instance.arcs if before in left}
        order.append(next(task for task in left if task not in waiting))
        left.remove(order[-1])
    return order


def random_parents(seed, tasks):
    instance = small_instance(seed, tasks)
    sequencer, parents = sequencer_for(instance, seed), np.zeros((2, tasks), dtype=np.int32)
    for parent in parents:
        operators.random_sequence(sequencer, parent)
    return instance, sequencer, *parents


def test_fragment_reordering_example():
    """The offspring is the one printed in Levitin 2.2."""
    first, second = from_one(*range(1, 11)), from_one(7, 8, 9, 2, 4, 5, 1, 3, 6, 10)
    child = np.zeros_like(first)
    operators.fragment_crossover(free_tasks(10), first, second, 2, 7, child)
    assert list(child + 1) == [1, 2, 7, 4, 5, 3, 6, 8, 9, 10]


def test_breeding_example():
    """A single-point crossover gives the child of the thesis's 5.2.3.1."""
    first = from_one(1, 2, 3, 6, 5, 4, 7, 8, 10, 9, 11)
    second = from_one(1, 2, 5, 3, 6, 4, 8, 7, 9, 10, 11)
    child = np.zeros_like(first)
    operators.fragment_crossover(free_tasks(11), first, second, 6, 11, child)
    assert list(child + 1) == [1, 2, 3, 6, 5, 4, 8, 7, 9, 10, 11]


def test_order_crossover_fills_from_the_left():
    """The fragment stays in place, and the other tasks come in the second parent's order."""
    first, second = from_one(*range(1, 10)), from_one(5, 7, 4, 9, 1, 3, 6, 2, 8)
    child = np.zeros_like(first)
    operators.order_crossover(free_tasks(9), first, second, 2, 6, child)
    assert list(child + 1) == [7, 9, 3, 4, 5, 6, 1, 2, 8]


@cases
def test_repair_takes_the_first_free_task(seed, tasks, data):
    """The repair equals Levitin's steps, and `is_workable` tells when it is needed."""
    instance = small_instance(seed, tasks)
    order = data.draw(st.permutations(range(tasks)))
    sequencer, sequence = sequencer_for(instance), np.array(order, dtype=np.int32)
    assert operators.is_workable(sequencer, sequence) == workable(instance, order)
    operators.reorder(sequencer, sequence)
    assert list(sequence) == first_free(instance, order)


@cases
def test_every_operator_keeps_precedence(seed, tasks, data):
    """Random sequences, both crossovers, the mutation and a move all give workable sequences."""
    instance, sequencer, first, second = random_parents(seed, tasks)
    places = st.integers(0, tasks - 1)
    start, last = sorted(data.draw(st.tuples(places, places)))
    results = np.array([first] * 4)
    operators.fragment_crossover(sequencer, first, second, start, last + 1, results[0])
    operators.order_crossover(sequencer, first, second, start, last + 1, results[1])
    operators.swap_mutation(sequencer, results[2])
    pairs = np.array(data.draw(st.lists(st.tuples(places, places), min_size=1)), dtype=np.int32)
    velocities.move(sequencer, results[3], pairs, len(pairs))
    assert all(workable(instance, one) for one in (first, second, *results))


@cases
def test_mutation_swaps_the_nearest_feasible_pair(seed, tasks, data):
    """No pair that may swap lies nearer to the two places than the one that did."""
    instance, sequencer, before, _ = random_parents(seed, tasks)
    left, right = sorted(data.draw(st.lists(st.integers(0, tasks - 1), min_size=2, max_size=2)))
    distances = {}
    for a, b in itertools.combinations(range(tasks), 2):
        trial = before.copy()
        trial[[a, b]] = before[[b, a]]
        if workable(instance, trial):
            distances[a, b] = abs(a - left) + abs(b - right)
    after = before.copy()
    operators.swap_nearest(sequencer, after, left, right)
    swapped = tuple(np.flatnonzero(before != after))
    assert distances[swapped] == min(distances.values()) if distances else not swapped


@cases
def test_a_difference_leads_to_its_target(seed, tasks, data):
    """source + (target - source) = target."""
    _, sequencer, source, target = random_parents(seed, tasks)
    pairs = np.zeros((tasks, 2), dtype=np.int32)
    length = velocities.difference(sequencer, target, source, pairs)
    velocities.move(sequencer, source, pairs, length)
    assert list(source) == list(target)


def test_position_update_example():
    """The thesis's particle plus (2,3)(4,5)(8,9) is its printed new position."""
    particle = from_one(1, 2, 3, 6, 5, 4, 7, 8, 10, 9, 11)
    velocities.move(free_tasks(11), particle, from_one((2, 3), (4, 5), (8, 9)), 3)
    assert list(particle + 1) == [1, 3, 2, 5, 6, 4, 7, 10, 8, 9, 11]


def test_velocity_sum_example():
    """The sum of the parents' velocities in 5.2.3.1 lists each pair once."""
    pairs = from_one((2, 3), (4, 5), (3, 4), (8, 9), (1, 2), (3, 4), (2, 4), (3, 5), (8, 9))
    length = velocities.drop_repeats(free_tasks(11), pairs, 9, np.zeros(9, dtype=np.int32))
    assert (pairs[:length] + 1).tolist() == [[2, 3], [4, 5], [3, 4], [8, 9], [1, 2], [2, 4], [3, 5]]


def test_cutting_a_velocity_keeps_a_fair_sample_in_order():
    """Exactly so many pairs stay, in their order, each as often as the others."""
    rng, kept = new_rng(0), np.zeros(10)
    for _ in range(2000):
        pairs = np.repeat(np.arange(10, dtype=np.int32), 2).reshape(10, 2)
        assert velocities.keep_random(rng, pairs, 10, 3) == 3
        assert pairs[0, 0] < pairs[1, 0] < pairs[2, 0]
        kept[pairs[:3, 0]] += 1
    assert abs(kept - 600).max() < 80


def test_constants_of_the_swarms():
    """Velocity limits follow Table 5.9, and the constriction factor Eq. 5.20."""
    assert [velocity_limit(n) for n in (11, 25, 53, 148, 297, 1000)] == [4, 8, 10, 65, 75, 250]
    assert round(constriction(2.4, 1.7), 3) == 0.730
    assert round(constriction(2.5, 0.5), 12) == 1


def ruled_sequences(instance):
    run = Run(Problem.of(instance), Standard(), 0, Budget())
    return first_population(PaperSession(run), 6)[0].tolist()


def test_priority_rules_on_the_example():
    """The two rows of Table 5.1 that follow from their rules are in the first swarm."""
    rows = (np.array(ruled_sequences(load("builtin/11-4"))) + 1).tolist()
    assert [1, 2, 6, 3, 4, 5, 7, 8, 10, 9, 11] in rows
    assert [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11] in rows


def test_priority_rules_use_all_relatives():
    """On 100 tasks the six sequences are those of the rules worked out in plain Python."""
    instance = generate(tasks=100, stations=10, robots=4, f_ratio=0.6, seed=3)
    bits = followers(100, instance.arcs)
    after = np.array([[row >> task & 1 for task in range(100)] for row in bits]) + np.eye(100)
    time = instance.times.mean(axis=1)
    keys = [-time, time, time @ after, after.sum(0), -after @ time, -after.sum(1)]
    expected = [first_free(instance, np.argsort(key, kind="stable")) for key in keys]
    assert ruled_sequences(instance) == expected
