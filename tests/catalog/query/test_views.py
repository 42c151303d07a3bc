"""What the views show of stored runs, attempts and experiments."""

import json
import shutil
import signal
import subprocess
import sys
import threading
from dataclasses import replace

import pytest
from catalogs import add_rows, build_catalog, contents, id_of, row_of, run_files, values
from quick import guessed

from ralb.catalog import Catalog, CatalogError
from ralb.catalog.query.computed_views import COMPUTED
from ralb.catalog.store.finished_runs import finished_runs
from ralb.datasets import InputError, load
from ralb.pipeline.experiments.stored_results import problem_of, result_of


def failed(result, status="error", reason="boom"):
    return replace(result, status=status, reason=reason)


def test_a_result_comes_back_as_it_was_stored(tmp_path):
    """Lines, measures, traces and the problem all survive, for each kind of outcome."""
    results = [
        guessed(layout="u", objective="energy", settings={"standby": 0.3}, seed=2**63 - 1),
        guessed(objective="cycle_time,cost", evaluations=60, stations=3),
        guessed(max_cycle_time=3),
        guessed(max_cycle_time=120, evaluations=1, objective="cycle_time,energy", stations=1),
    ]
    catalog = Catalog(build_catalog(tmp_path, results))
    for result in results:
        run = catalog.run(id_of(result))
        problem = problem_of(run, catalog.instance(run["instance_hash"]))
        assert problem.key() == result.problem.key()
        assert result_of(run, result.problem) == replace(result, params={})


def test_stations_traces_and_fronts_have_a_row_for_each_part(tmp_path):
    """Stations count from 1 and points from 0, and only fronts are in `fronts`."""
    line, front = guessed(layout="u"), guessed(objective="cycle_time,energy", evaluations=50)
    catalog = Catalog(build_catalog(tmp_path, [line, front]))
    assert len(front.lines) > 1
    for result in (line, front):
        columns = "run_id, point, station, robot, tasks, exit_tasks, time, machines"
        of_run = "FROM stations WHERE run_id = ? ORDER BY ALL"
        assert values(catalog, f"SELECT {columns} {of_run}", [id_of(result)]) == [
            (id_of(result), point, number, one.robot, [*one.tasks], [*one.exit_tasks], one.time, 1)
            for point, each in enumerate(result.lines)
            for number, one in enumerate(each.stations, 1)
        ]
    assert values(catalog, "FROM traces ORDER BY seconds") == [
        (id_of(line), *step) for step in line.trace
    ]
    assert values(catalog, "SELECT point, energy, cost FROM fronts ORDER BY point") == [
        (point, one.measures["energy"], one.measures["cost"])
        for point, one in enumerate(front.lines)
    ]
    assert values(catalog, "SELECT count(*) FROM lines") == [1 + len(front.lines)]


def test_what_does_not_apply_is_null(tmp_path):
    """An instance without power has no energy, and a run without a line no measures."""
    bare = replace(load("builtin/11-4"), power=None)
    catalog = Catalog(build_catalog(tmp_path, [guessed(bare), guessed(max_cycle_time=3)]))
    sql = "SELECT status, energy, cost IS NULL, error IS NULL FROM runs ORDER BY status"
    assert values(catalog, sql) == [("infeasible", None, True, False), ("ok", None, False, True)]


def test_instances_are_stored_once_and_whole(tmp_path):
    """A second launch adds no copy of an instance or of the plan."""
    for _ in range(2):
        build_catalog(tmp_path, [guessed(), guessed(seed=1)])
    instance = load("builtin/11-4")
    (row,) = Catalog(tmp_path).query("FROM instances").to_pylist()
    assert (row["name"], row["hash"], row["tasks"]) == (instance.name, instance.hash, 11)
    assert (row["f_ratio"], row["west_ratio"]) == (instance.f_ratio, 2.75)
    assert json.loads(row["data"])["times"] == instance.times.tolist()
    assert [len(list((tmp_path / one).iterdir())) for one in ("instances", "plans")] == [1, 1]


@pytest.mark.parametrize(
    ("attempts", "counts"),
    [
        (["error", "ok"], 1),
        (["ok", "timeout"], 0),
        (["error", "timeout"], 1),
        (["ok", "ok"], 0),
        (["timeout", "ok", "ok", "error"], 1),
    ],
)
def test_one_attempt_counts_in_every_view(tmp_path, attempts, counts):
    """The first attempt that finished counts, or else the last failure, whatever the file order."""
    first = guessed()
    rows = []
    for number, status in enumerate(attempts):
        other = replace(guessed(seed=number + 1), seed=0, evaluations=number)
        rows.append(row_of(other if status == "ok" else failed(other, status, str(number))))
    for row in reversed(rows):
        add_rows(tmp_path / "all", [row])
    add_rows(tmp_path / "one", [rows[counts]])
    assert contents(tmp_path / "all") == contents(tmp_path / "one")
    assert (id_of(first) in finished_runs(tmp_path / "all")) == ("ok" in attempts)


def test_finished_runs_are_those_that_did_not_fail(tmp_path):
    """Errors and timeouts are to be run again; looking makes no folder."""
    results = [guessed(), guessed(max_cycle_time=3), failed(guessed(seed=1)), guessed(seed=2)]
    assert finished_runs(tmp_path / "none").holds(["a"]).tolist() == [False]
    assert not (tmp_path / "none").exists()
    for _ in range(2):
        build_catalog(tmp_path, results[:3])
    finished = finished_runs(tmp_path)
    asked = [*map(id_of, results), "0", "z", id_of(results[0]) + "0"]
    assert finished.holds(asked).tolist() == [True, True, False, False, False, False, False]
    assert len(finished) == 2


def test_the_latest_launch_defines_an_experiment(tmp_path):
    """Runs that an edited grid has dropped stay in `runs`; the others take its labels."""
    kept, dropped, added = (guessed(evaluations=count) for count in (1, 2, 3))
    build_catalog(tmp_path, [kept, dropped], labels=["old", "gone"])
    build_catalog(tmp_path, [], labels=["new", "added"], missing=[kept, added])
    catalog = Catalog(tmp_path)
    assert values(catalog, "SELECT label, run_id FROM experiments ORDER BY 1") == [
        ("added", id_of(added)),
        ("new", id_of(kept)),
    ]
    assert values(catalog, "SELECT label FROM runs ORDER BY 1") == ["gone", "new"]
    assert values(catalog, "SELECT count(*) FROM launches") == [2]
    build_catalog(tmp_path, [], labels=["old", "gone"], missing=[kept, dropped])
    assert values(catalog, "SELECT label FROM experiments ORDER BY 1") == ["gone", "old"]


def test_an_experiment_narrows_every_view_under_its_own_names(tmp_path):
    """Two experiments share a run, and each sees it as it named it."""
    renamed = replace(load("builtin/11-4"), name="O'Brien")
    build_catalog(tmp_path, [guessed(renamed)], "it's", ["mine"])
    build_catalog(tmp_path, [guessed(), guessed("builtin/25-9")], "other")
    narrow = Catalog(tmp_path, "it's")
    assert values(narrow, "SELECT instance, label FROM runs") == [("O'Brien", "mine")]
    assert values(narrow, "SELECT DISTINCT run_id FROM stations") == [id_of(guessed())]
    assert values(narrow, "SELECT name FROM instances") == ["O'Brien"]
    assert values(narrow, "SELECT experiment FROM launches") == ["it's"]
    assert values(Catalog(tmp_path, ["it's", "other"]), "SELECT count(*) FROM runs") == [2]
    with pytest.raises(InputError, match="Did you mean 'other'"):
        Catalog(tmp_path, "others").query("FROM runs")


def test_catalogs_merge_by_copying_their_files(tmp_path):
    """Copying gives what reading both gives, even with a renamed second copy of each file."""
    first = build_catalog(tmp_path / "a", [guessed(), failed(guessed(seed=1))], "a")
    second = build_catalog(tmp_path / "b", [guessed(), guessed(seed=1), guessed(seed=2)], "b")
    both = contents([first, second, first])
    shutil.copytree(second, first, dirs_exist_ok=True)
    for path in list(first.glob("*/*.parquet")):
        shutil.copy(path, path.with_stem(f"{path.stem} (copy)"))
    assert contents(first) == both
    assert values(Catalog(first), "SELECT status FROM runs") == ["ok"] * 3
    assert len(both["experiments"]) == 5
    assert not Catalog(first).damaged


def test_queries_see_new_runs_unless_it_is_a_snapshot(tmp_path):
    """A launch that has stored nothing yet gives empty views."""
    catalog = Catalog(build_catalog(tmp_path, [], missing=[guessed()]))
    before = catalog.snapshot()
    assert not run_files(tmp_path)
    add_rows(tmp_path, [row_of(guessed())])
    assert values(catalog, "SELECT count(*) FROM stations") == [4]
    assert values(before, "SELECT count(*) FROM stations") == [0]


@pytest.mark.parametrize("name", ["r[1]", 'it\'s "x"', "a*", "?", "seed=5", "a\\b", "결과"])
def test_a_folder_name_is_never_a_pattern(tmp_path, name):
    """Its neighbours, which the name would match as a glob, stay out."""
    for neighbour in ("r1", "ab", "x"):
        add_rows(tmp_path / neighbour, [row_of(guessed(seed=1))])
    add_rows(tmp_path / name, [row_of(guessed())])
    assert values(Catalog(tmp_path / name), "SELECT seed FROM runs") == [0]


def test_a_place_without_a_catalog_is_refused(tmp_path):
    """A missing folder, an empty one, a file and a web address each get a message."""
    (tmp_path / "file").write_text("")
    for place in (tmp_path / "missing", tmp_path, tmp_path / "file"):
        with pytest.raises(CatalogError, match="there is no catalog at"):
            Catalog(place)
    with pytest.raises(CatalogError, match="not a gs:// address"):
        Catalog("gs://bucket/results")


def test_computed_views_wait_until_a_statement_names_them(tmp_path, monkeypatch):
    """`indicators` is computed once, and again when the runs change."""
    calls, compute = [], COMPUTED["indicators"]
    monkeypatch.setitem(COMPUTED, "indicators", lambda one: calls.append(1) or compute(one))
    fronts = [guessed(objective="cycle_time,energy", seed=seed) for seed in range(2)]
    catalog = Catalog(build_catalog(tmp_path, fronts[:1]))
    assert {"indicators", "published", "runs"} <= set(values(catalog, "SHOW TABLES"))
    assert not calls
    for _ in range(2):
        assert values(catalog, "SELECT run_id FROM Indicators") == [id_of(fronts[0])]
    assert len(calls) == 1
    build_catalog(tmp_path, fronts)
    assert values(catalog, "SELECT count(*) FROM indicators") == [2]
    assert values(catalog, "SELECT max(value) > 0 FROM published") == [True]


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT sum(hash(i) % 7) FROM range(1000000000000) t(i)",
        "FROM range(1000000000000) t(i) WHERE hash(i) % 100000 = 0",
    ],
)
def test_ctrl_c_stops_a_query(tmp_path, sql):
    """These would take hours, before the first row or between rows. The catalog stays usable."""
    catalog = Catalog(build_catalog(tmp_path, [guessed()])).snapshot()
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        catalog.query(sql)
    assert values(catalog, "SELECT count(*) FROM runs") == [1]


def test_a_query_does_not_import_pandas(tmp_path):
    """Arrow imports it, where it is installed, at the slightest cause."""
    add_rows(tmp_path, [row_of(guessed())])
    code = (
        "import sys; from ralb.catalog import Catalog; "
        "print(Catalog(sys.argv[1]).query('FROM runs').num_rows, 'pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path]) == b"1 False\n"


def test_writing_does_not_import_duckdb():
    """Workers and the driver do without it."""
    modules = "ralb.pipeline.experiments.records, ralb.catalog.store.finished_runs"
    code = f"import sys, {modules}; print('duckdb' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
