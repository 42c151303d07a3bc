"""What a report says, against figures worked out here."""

from dataclasses import replace

import numpy as np
import pytest
from catalogs import build_catalog
from command import ralb
from outcomes import outcome, results_file
from pytest import approx

from ralb.catalog import Catalog
from ralb.catalog.output.escaping import slug
from ralb.catalog.report import page, write_report
from ralb.catalog.report.sections.best import best_runs
from ralb.catalog.report.sections.convergence import Traces, target_for
from ralb.catalog.report.sections.layouts import compare_layouts, exhibits
from ralb.catalog.report.sections.ranks import cliques
from ralb.catalog.statistics import compare, compare_file
from ralb.catalog.statistics.sources.stored import Results
from ralb.solvers.runs.budget import Budget


def histories(folder, results):
    catalog = Catalog(build_catalog(folder, results))
    (comparison,) = compare(catalog)
    return comparison, Traces(catalog).histories(comparison)


def at(curve, x):
    return curve.y[np.searchsorted(curve.x, x, side="right") - 1]


def test_curves_weigh_instances_alike_and_end_at_the_table(tmp_path):
    """One instance has two seeds and a failed run, the other a single seed."""
    results = [
        outcome("a", 100, 0, steps=[(0.1, 150), (1, 100)]),
        outcome("a", 110, 1, steps=[(0.2, 130), (4, 110)]),
        outcome("a", "error", 2),
        outcome("a", 200, stations=3, steps=[(0.1, 240), (2, 200)]),
    ]
    comparison, found = histories(tmp_path, results)
    curve = found["a"].convergence("seconds")
    assert (curve.x[0], curve.x[-1]) == (0.2, 10)
    assert [at(curve, x) for x in (0.5, 1.5, 3, 9)] == approx([30, 17.5, 7.5, 2.5])
    assert curve.y[-1] == approx(comparison.standings[0].deviation)
    # At first the runs are 50, 30 and 20 % off, and the last weighs as much as the other two.
    assert approx(np.array([[20, 30], [0, 0]])) == curve.band[:, [0, -1]].T
    reached = found["a"].attainment(0)
    assert [at(reached, x) for x in (1.5, 9)] == approx([100 / 6, 100 / 6 + 50])
    assert found["a"].attainment(10).y[-1] == approx(100 / 3 + 50)


def test_a_maximised_objective_also_converges_downwards(tmp_path):
    """And the target is the tightest that a third of the runs reach."""
    results = [
        outcome("a", value, seed, objective="efficiency", steps=[(1, 50), (2, value)])
        for seed, value in enumerate([100, 98.5, 90, 90])
    ]
    _, found = histories(tmp_path, results)
    assert found["a"].convergence("seconds").y[[0, -1]] == approx([50, 21.5 / 4])
    assert found["a"].convergence("seconds").band[:, -1] == approx([0, 10])
    assert target_for(found) == 2


def test_a_run_that_improves_only_as_it_ends_is_one_point(tmp_path):
    """Rounding must not give its curve a stretch at zero."""
    late = [replace(outcome("a", v, v, steps=[(120, v)]), seconds=120.0) for v in (100, 200)]
    _, found = histories(tmp_path, late)
    assert set(found["a"].convergence("seconds").y) == {50}


def test_bars_join_exactly_those_that_the_tests_cannot_tell_apart(tmp_path):
    """a and b trade wins, as do b and c, but a always beats c, and all beat d."""
    values = {"a": [101] * 12, "b": [100, 103] * 6, "c": [102] * 12, "d": [200] * 12}
    (comparison,) = compare_file(results_file(tmp_path, values))
    assert list(comparison.ranks) == ["a", "b", "c", "d"]
    assert cliques(comparison) == [(0, 1), (1, 2)]


def test_the_best_run_is_the_one_with_the_best_value(tmp_path):
    """Its id leads to that value, and all who reach it are credited."""
    values = [("a", 90, 0), ("a", 95, 1), ("b", 80, 0), ("b", 95, 1), ("c", 94, 0)]
    catalog = Catalog(
        build_catalog(tmp_path, [outcome(*v, objective="efficiency") for v in values])
    )
    (best,) = best_runs(compare(catalog)[0])
    assert (catalog.run(best.run_id)["value"], best.labels) == (95, ["a", "b"])


def test_layouts_are_compared_by_their_best_lines_and_by_each_algorithm(tmp_path):
    """The table is seen from the U line, whichever layout ranks first."""
    values = {("a", "straight"): 100, ("a", "u"): 125, ("b", "straight"): 120, ("b", "u"): 90}
    results = [
        outcome(name, value, layout=layout, stations=stations)
        for (name, layout), value in values.items()
        for stations in (3, 4)
    ]
    samples, _ = Results(Catalog(build_catalog(tmp_path, results))).samples(["algorithm"], [])
    (family,) = compare_layouts(samples, 0.05)
    _, table = exhibits(family)
    assert [row[:6] for row in table.rows] == [
        ("best lines found", 2, 2, 0, 0, 10),
        ("a", 2, 0, 0, 2, -20),
        ("b", 2, 2, 0, 0, 25),
    ]


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([("a", 126)], "Only a has results"),
        ([("a", 0), ("b", 0)], "tied in every run"),
        ([("a", "error"), ("b", "infeasible")], "&lt;b&gt;it broke"),
    ],
)
def test_the_thinnest_catalogs_get_a_report(tmp_path, values, words):
    """One run, nothing but zeros, nothing but failures."""
    catalog = Catalog(build_catalog(tmp_path / "catalog", [outcome(*value) for value in values]))
    assert words in write_report(catalog, tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_long_table_is_cut_on_the_page_only(tmp_path, monkeypatch):
    """The page says so, and the exported file has every row."""
    monkeypatch.setattr(page, "MOST_ROWS", 2)
    catalog = Catalog(build_catalog(tmp_path / "c", [outcome(name, "error") for name in "abc"]))
    path = write_report(catalog, tmp_path / "r.html", export=tmp_path)
    assert "The first 2 of 3 rows" in path.read_text(encoding="utf-8")
    assert len(next(tmp_path.glob("*without-a-line.csv")).read_text().splitlines()) == 4


def test_a_curve_over_the_budget_keeps_instances_in_step(tmp_path):
    """One has ten times the budget of the other, and both improve at a tenth and at half of it."""
    results = [
        replace(
            outcome("a", 100, stations=stations, steps=[(seconds / 10, 140), (seconds / 2, 100)]),
            budget=Budget(seconds, rule="a formula"),
        )
        for stations, seconds in ((3, 1.0), (4, 10.0))
    ]
    curve = histories(tmp_path, results)[1]["a"].convergence("share")
    assert (curve.x[0], curve.x[-1]) == approx((10, 100))
    assert [at(curve, x) for x in (45, 55)] == approx([40, 0])
    assert not histories(tmp_path / "free", [replace(results[0], budget=Budget())])[1][
        "a"
    ].has_budgets


def test_exported_files_and_labels_keep_their_names(tmp_path):
    """Though a failure, a method with its own budget and another group come before them."""

    def exported(folder, results):
        catalog = Catalog(build_catalog(folder, results))
        write_report(catalog, folder / "r.html", export=folder / "out")
        return {path.name: path.read_bytes() for path in (folder / "out").iterdir()}

    few = [outcome(name, 100, objective="cost") for name in "ab"]
    more = [outcome("c", 90, objective="cost", evaluations=5), outcome("a", "error")]
    before, after = exported(tmp_path / "a", few), exported(tmp_path / "b", few + more)
    assert before.keys() < after.keys()
    name = "ranking-cost-straight-line-unlimited-robots-10-evaluations"
    printed = ralb("compare", "-c", tmp_path / "b", "-f", "latex", "--table", "summary").stdout
    for text in (before[f"table-{name}.tex"], after[f"table-{name}.tex"], printed.encode()):
        assert b"\\label{tab:%b}" % name.encode() in text


def test_names_that_lose_letters_stay_apart():
    names = ["위험", "탄소", "a" * 300 + "b", "a" * 300 + "c"]
    assert len(set(map(slug, names))) == 4 and max(len(slug(name)) for name in names) < 130
