"""What counts towards a result: only what came within the budget."""

import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from ralb.datasets import load
from ralb.solvers import Algorithm, Assignment, Decoder, InvalidLine, algorithms, solve
from ralb.solvers.kernels import clock
from ralb.solvers.registry import is_built_in
from ralb.solvers.runs.archive import MOST_LINES, LineArchive

SMALL, FRONT = load("builtin/11-4"), "cycle_time,energy"
POOR = Assignment(np.zeros(11, int), np.zeros(4, int))


def solved(search, instance=SMALL, **options):
    return solve(instance, algorithm=Algorithm("mine", "", search, fronts=True), **options)


@pytest.fixture
def wait(monkeypatch):
    """Moves the runs' wall clock, which otherwise stands still."""
    waited = []
    monkeypatch.setattr(clock, "now", lambda: sum(waited))
    return waited.append


def sampling(count):
    def search(run):
        decoder = Decoder(run)
        for _ in range(count):
            decoder.evaluate(decoder.random_sequence())

    return search


@pytest.mark.parametrize("objective", ["cycle_time", FRONT])
def test_evaluations_past_the_budget_gain_nothing(objective):
    question = {"instance": load("builtin/35-5"), "objective": objective}
    late, punctual = (solved(sampling(n), evaluations=20, **question) for n in (2000, 20))
    assert late.lines == punctual.lines != solved(sampling(2000), **question).lines
    assert [step[1:] for step in late.trace] == [step[1:] for step in punctual.trace]
    assert (late.overrun, late.evaluations, punctual.overrun) == (True, 2000, False)


@pytest.mark.parametrize("objective", ["cycle_time", FRONT])
@pytest.mark.parametrize(
    ("after", "counts", "overrun"), [(1.04, True, False), (1.06, False, False), (2, False, True)]
)
def test_a_time_budget_has_a_small_grace(wait, objective, after, counts, overrun):
    def search(run):
        run.offer(POOR)
        wait(after)
        sampling(5)(run)
        assert (run.best or run.front[-1]).position.any()  # the algorithm sees all that it found

    result = solved(search, seconds=1, objective=objective)
    assert (result.lines[0].measures["cycle_time"] < SMALL.times[:, 0].sum()) == counts
    assert (result.overrun, result.seconds) == (overrun, after)


def test_late_bounds_and_proofs_do_not_count(wait):
    def claiming(claim, **options):
        def search(run):
            run.offer(POOR)
            wait(2)
            claim(run)

        return solved(search, seconds=1, **options)

    result = claiming(lambda run: run.prove_bound(run.best_score))
    assert (result.lower_bound, result.proven_optimal) == (109, False)
    assert not claiming(lambda run: run.offer_front([], exact=True), objective=FRONT).proven_optimal
    result = solved(lambda run: (wait(2), run.prove_infeasible("no")), seconds=1)
    assert (result.status, result.overrun) == ("not_found", True)


def test_a_run_whose_only_lines_are_late_says_so(wait):
    result = solved(lambda run: (wait(1.1), run.offer_front([POOR])), seconds=1, objective=FRONT)
    assert (result.status, result.overrun) == ("not_found", True)
    assert result.reason == "mine offered its first line after its budget ended"


def test_an_algorithms_own_rule_is_no_budget():
    result = solved(lambda run: (run.default_to(1), sampling(200)(run)))
    assert (result.lines, result.overrun) == (solved(sampling(200)).lines, False)


def test_built_in_algorithms_keep_the_lines_of_their_last_slice(monkeypatch):
    assert all(map(is_built_in, algorithms()))
    seconds = iter(range(10**6))
    monkeypatch.setattr(clock, "now", lambda: next(seconds))
    result = solve(SMALL, algorithm="pso", seconds=0.1)
    assert (result.status, result.overrun) == ("ok", True)


def test_the_cpu_clock_counts_threads_and_children_and_not_sleep():
    def burn():
        while time.thread_time() < 0.05:
            pass

    def search(run):
        time.sleep(0.2)
        spent.append(run.seconds)
        (thread := threading.Thread(target=burn)).start()
        thread.join()
        spent.append(run.seconds)
        code = "import time\nwhile time.process_time() < 0.1: pass"
        subprocess.run([sys.executable, "-S", "-c", code], check=True)

    spent = []
    result = solved(search, seconds=10, clock="cpu")
    assert spent[0] < 0.2 and spent[1] - spent[0] >= 0.05 and result.cpu_seconds - spent[1] > 0.07


def test_offer_on_a_front_says_whether_the_line_is_new():
    def search(run):
        said.extend(run.offer(line) for line in (POOR, POOR))

    said = []
    assert len(solved(search, objective=FRONT).lines) == 1 and said == [True, False]
    with pytest.raises(InvalidLine, match="scores a line's cycle_time 1.0"):
        solved(lambda run: run.offer(POOR, (1, 2)), objective=FRONT)
    with pytest.raises(ValueError, match="a number for each of cycle_time, energy"):
        solved(lambda run: run.offer(POOR, 1), objective=FRONT)


def test_offer_front_does_not_heap_up_lines():
    def search(run):
        for _ in range(MOST_LINES + 5):
            run.offer_front([POOR])
        assert len(run.front) == 5

    assert len(solved(search, objective=FRONT).lines) == 1


def filled(points):
    archive = LineArchive(points.shape[1])
    for number, point in enumerate(points.tolist()):
        if archive.wants(point):
            archive.add(number, point)
    return archive


@pytest.mark.parametrize("measures", [2, 3])
def test_the_archive_is_the_front_of_what_it_saw(measures):
    points = np.random.default_rng(0).integers(0, 30, (400, measures)).astype(float)
    points[:, -1] += 60 - points[:, :-1].sum(axis=1)
    front = {tuple(p) for p in points if not ((points <= p).all(1) & (points < p).any(1)).any()}
    archive = filled(points)
    assert sorted(map(tuple, points[archive.lines])) == sorted(front)
    assert (points[archive.lines] == archive.scores.T).all()


def test_a_huge_front_is_thinned_evenly_and_keeps_its_ends():
    first = np.random.default_rng(0).permutation(6000).astype(float)
    archive = filled(np.column_stack([first, -first]))
    kept = np.sort(first[archive.lines])
    assert len(kept) <= MOST_LINES and not archive.kept_all
    assert (kept[0], kept[-1]) == (0, 5999) and np.diff(kept).max() < 20


def test_counters_come_with_the_result_and_must_be_numbers():
    def count(run, value=1):
        run.counters["restarts"] += 2
        run.counters["share"] = value

    assert solve(SMALL, algorithm=count).counters == {"restarts": 2, "share": 1}
    with pytest.raises(ValueError, match="the counter 'share' is 'high'"):
        solve(SMALL, algorithm=count, params={"value": "high"})
