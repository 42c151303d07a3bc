"""Several threads in one run: one result, one budget and one clock."""

import _thread
import threading

import pytest
from random_problems import random_question

from ralb.datasets import InputError, generate, load
from ralb.solvers import Problem, Run, solve
from ralb.solvers.kernels import clock
from ralb.solvers.registry import find_algorithm
from ralb.solvers.runs.budget import Budget
from ralb.solvers.runs.team import Team
from ralb.solvers.textbook.goal import CycleGoal


def new_run(**budget):
    return Run(Problem.of(load("builtin/11-4")), None, 0, Budget(**budget))


def wait_for_the_end(run):
    while not run.out_of_budget:
        threading.Event().wait(0.001)


@pytest.mark.parametrize("algorithm", ["auto", "exact", "beam"])
@pytest.mark.parametrize(
    "question", [{}, {"robots": "limited"}, {"objective": "stations", "max_cycle_time": 250}]
)
def test_threads_prove_what_one_does(algorithm, question):
    one, three = (
        solve(load("builtin/25-9"), algorithm=algorithm, threads=n, **question) for n in (1, 3)
    )
    assert (three.value, three.proven_optimal) == (one.value, True)


@pytest.mark.parametrize("objective", ["cycle_time", "energy", "cycle_time,energy"])
def test_threads_divide_an_evaluation_budget(objective):
    instance = generate(tasks=60, stations=6, robots=4, f_ratio=0.8)
    result = solve(instance, objective=objective, evaluations=200_001, threads=2)
    assert result.lines
    assert 100_000 < result.evaluations <= 200_001


def test_threads_end_together_on_every_layout_and_under_every_rule():
    for seed in range(60):
        instance, question = random_question(seed)
        one, two = (solve(instance, threads=threads, **question) for threads in (1, 2))
        assert (two.status, two.proven_optimal) == (one.status, one.proven_optimal), seed
        assert len(two.lines) == len(one.lines), seed
        assert two.value == (one.value and pytest.approx(one.value)), seed


def test_a_goal_takes_the_line_and_the_bound_of_another_thread():
    solved = new_run()
    solved.params = find_algorithm("auto").parse()
    find_algorithm("auto").search(solved)
    team = Team(new_run(), 2)
    mine, theirs = (CycleGoal(member) for member in team.members)
    theirs.improve(solved.best, 126)
    theirs.refute(120)
    mine.catch_up()
    assert (mine.floor, mine.target, team.run.best_score) == (121, 125, 126)
    assert team.members[0].seed == 0 != team.members[1].seed


@pytest.mark.parametrize("fault", [ZeroDivisionError, KeyboardInterrupt])
def test_a_fault_in_a_thread_or_ctrl_c_ends_them_all(fault):
    def search(run):
        if run.thread == 1 and fault is KeyboardInterrupt:
            started.wait()
            _thread.interrupt_main()
        elif run.thread == 1:
            raise fault
        if run.thread == 0:
            started.set()
        wait_for_the_end(run.child(run.problem, Budget()) if run.thread else run)

    before, started = threading.active_count(), threading.Event()
    with pytest.raises(fault):
        Team(new_run(), 3).search(search)
    assert threading.active_count() <= before


def test_no_thread_searches_while_another_stops_the_clock():
    compiling, events = threading.Event(), []

    def search(run):
        if run.thread:
            with clock.paused:
                compiling.set()
                assert not run.out_of_budget
                threading.Event().wait(0.05)
                events.append("compiled")
        else:
            compiling.wait()
            assert not run.out_of_budget
            events.append("searched")

    Team(new_run(seconds=1000), 2).search(search)
    assert events == ["compiled", "searched"]


def test_a_method_that_cannot_use_threads_says_so_and_runs_on_one(caplog):
    one, two = (
        solve(load("builtin/25-9"), algorithm="pso", evaluations=200, threads=n) for n in (1, 2)
    )
    assert (two.value, two.evaluations) == (one.value, one.evaluations)
    assert caplog.messages == ["pso cannot use threads on this problem, and runs on one."]


@pytest.mark.parametrize("threads", [0, -1, 1.5, True, "2", 1000])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(InputError, match="threads is"):
        solve(load("builtin/11-4"), threads=threads)
