"""`pareto` and the `indicators` view, on real catalogs."""

import csv
import io
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from catalogs import build_catalog, store_grid, values
from command import ralb, refusal
from quick import guessed

from ralb.catalog import Catalog

EXAMPLES = Path(__file__).resolve().parents[4] / "examples" / "fronts"
HOSTILE = "<b>$a_b%=1 O'Brien"


def pareto(folder, *args):
    result = ralb("pareto", "--catalog", folder, *args)
    assert result.exit_code == 0, result.output
    return result


def as_json(folder, *args):
    return json.loads(pareto(folder, "--format", "json", *args).stdout)


@pytest.fixture(scope="module")
def dou(tmp_path_factory):
    grid = shutil.copy(EXAMPLES / "dou.yaml", tmp_path_factory.mktemp("dou"))
    return store_grid(grid)


@pytest.fixture(scope="module")
def guesses(tmp_path_factory):
    """Two labels on two layouts, a front of three measures, and a failed run."""
    runs = [
        guessed(objective="cycle_time,energy", layout=layout, seed=seed, evaluations=200)
        for layout in ("straight", "u")
        for seed in range(4)
    ]
    runs.append(guessed("builtin/25-9", objective="cycle_time,cost,smoothness", evaluations=200))
    runs.append(replace(guessed(objective="cycle_time,energy", seed=9), status="error"))
    return build_catalog(tmp_path_factory.mktemp("guesses"), runs, labels=["a", HOSTILE] * 5)


def test_dous_comparison_has_error_rates_against_the_true_front(dou):
    """Each run's error rate is the share of its stored points that `exact` does not have."""
    problems = as_json(dou)
    assert [(one["instance"], len(one["front"]), one["exact_reference"]) for one in problems] == [
        ("builtin/anc-90", 37, True),
        ("builtin/anc-101", 70, True),
    ]
    sql = "SELECT investment, round(availability, 10) FROM fronts WHERE run_id = ?"
    catalog = Catalog(dou).snapshot()
    for problem in problems:
        truth = set(values(catalog, sql, [problem["runs"][0]["run_id"]]))
        assert all("exact" in point["found_by"] for point in problem["front"])
        for run in problem["runs"][::3]:
            own = values(catalog, sql, [run["run_id"]])
            assert run["error_rate"] == pytest.approx(len(set(own) - truth) / len(own))


def test_no_stored_front_holds_a_dominated_or_repeated_point(dou):
    """Asked in SQL, of all three methods."""
    sql = """SELECT count(*) FROM fronts a JOIN fronts b USING (run_id)
             WHERE a.point != b.point AND a.investment <= b.investment
                 AND a.availability >= b.availability"""
    assert values(Catalog(dou), sql) == [0]


def test_the_text_states_the_knee_and_the_normalisation(dou):
    """With the reference point beyond the worst value of a maximised measure too."""
    text = pareto(dou, "--instance", "*-90").stdout
    assert "true front (proved), 37 points" in text
    assert text.count(" knee ") == 1
    assert "over all these runs: investment 4335 to " in text
    assert "anc-101" not in text
    problem = as_json(dou)[0]
    assert problem["reference"][0] > problem["worst"][0]
    assert problem["reference"][1] < problem["worst"][1]


def test_sql_csv_and_json_agree(guesses):
    """The view, the CSV and the JSON hold the same hypervolume for each run that has a front."""
    in_sql = dict(values(Catalog(guesses), "SELECT run_id, hypervolume FROM indicators"))
    result = pareto(guesses, "--format", "csv")
    rows = csv.DictReader(io.StringIO(result.stdout))
    assert {row["run_id"]: float(row["hypervolume"]) for row in rows} == in_sql
    runs = [run for problem in as_json(guesses) for run in problem["runs"]]
    assert {run["run_id"]: run["hypervolume"] for run in runs} == in_sql
    assert len(in_sql) == 9
    assert "no line: 1 error" in result.stderr


def test_each_joint_point_names_a_stored_line(guesses):
    """Its run and point lead to a line with those values."""
    sql = "SELECT cycle_time, energy FROM fronts WHERE run_id = ? AND point = ?"
    for point in as_json(guesses, "--table", "front", "--instance", "builtin/11-4"):
        (stored,) = values(Catalog(guesses), sql, [point["run_id"], point["point"]])
        assert stored == pytest.approx((point["cycle_time"], point["energy"]))


@pytest.mark.parametrize(("format", "spelled"), [("table", HOSTILE), ("latex", r"\$a\_b\%")])
def test_labels_stay_text(guesses, tmp_path, format, spelled):
    """In tables and in the picture, which has a panel for each pair of measures."""
    picture = tmp_path / "fronts.svg"
    assert spelled in pareto(guesses, "--format", format, "--plot", picture).stdout
    assert "&lt;b&gt;$a_b%=1 O'Brien" in picture.read_text()
    assert picture.read_text().count('id="axes_') == 2 + 3


def test_fronts_are_built_from_single_objective_runs(tmp_path):
    """Objectives, limits and station counts pool, and the labels tell them apart."""
    runs = [guessed(objective=name, evaluations=300) for name in ("cycle_time", "energy")]
    runs += [guessed(stations=2), guessed("builtin/muffler")]
    build_catalog(tmp_path, runs)
    assert values(Catalog(tmp_path), "SELECT count(*) FROM indicators") == [0]
    result = pareto(tmp_path, "--format", "json")
    assert "--measures cycle_time,energy" in result.stderr
    assert "lack one of the measures: 1" in result.stderr
    four = json.loads(result.stdout)[1]
    assert [point["found_by"] for point in four["front"]] == [
        ["guess (cycle_time)"],
        ["guess (energy)"],
    ]
    assert four["best"] == pytest.approx([runs[0].value, runs[1].value])
    sizes = as_json(tmp_path, "--measures", "Stations, cycle-time")[0]
    assert [point["stations"] for point in sizes["front"]] == [2, 4]


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["--measures", "cycle_time,enrgy"], "Did you mean 'energy'"),
        (["--measures", "energy,energy"], "different ones"),
        (["--measures", "availability,energy"], "no line that has all of availability, energy"),
        (["--instance", "builtin/11"], "Did you mean 'builtin/11-4'"),
        (["--plot", "fronts.bmp"], "must end in"),
    ],
)
def test_bad_input_is_refused(guesses, args, words):
    """With one message and exit code 2."""
    assert words in refusal("pareto", "--catalog", guesses, *args)


def test_the_line_example_is_a_sound_grid():
    """It multiplies out with nothing skipped."""
    result = ralb("launch", EXAMPLES / "time-energy.yaml", "--dry-run")
    assert (result.exit_code, "72" in result.output) == (0, True)
