"""Comparisons over a real catalog."""

from dataclasses import asdict, replace

import catalogs
import pytest
from catalogs import build_catalog
from outcomes import outcome, with_params
from pytest import approx
from quick import guessed

from ralb.catalog import Catalog
from ralb.catalog.known_values import STANDARD_SETTINGS
from ralb.catalog.statistics import compare
from ralb.datasets import InputError, load
from ralb.datasets.published import published
from ralb.solvers.problems.problem import Settings


def compared(folder, results, missing=(), labels=None, **options):
    return compare(Catalog(build_catalog(folder, results, "test", labels, missing)), **options)


def test_the_standard_settings_are_the_defaults():
    """The catalog cannot import the solvers, so it has its own copy."""
    assert asdict(Settings()) == STANDARD_SETTINGS


def test_different_conditions_are_never_pooled(tmp_path):
    """Each objective, layout, limit, setting, budget and robot rule makes a group."""
    questions = [
        {},
        {"objective": "efficiency"},
        {"layout": "u"},
        {"max_cycle_time": 900},
        {"settings": Settings(standby=0.2)},
        {"evaluations": 5},
    ]
    results = [
        outcome(name, value, instance="builtin/25-9", **question)
        for question in questions
        for name, value in (("a", 80), ("b", 90))
    ]
    limited = [replace(r, problem=replace(r.problem, robots="limited")) for r in results[:2]]
    found = {c.title: c for c in compared(tmp_path, results + limited)}
    usual = "cycle time, straight line, unlimited robots"
    assert {title: list(c.ranks) for title, c in found.items()} == {
        f"{usual}, 10 evaluations": ["a", "b"],
        f"{usual}, 5 evaluations": ["a", "b"],
        f"{usual}, cycle time at most 900, 10 evaluations": ["a", "b"],
        f"{usual}, standby=0.2, 10 evaluations": ["a", "b"],
        "cycle time, straight line, limited robots, 10 evaluations": ["a", "b"],
        "cycle time, U line, unlimited robots, 10 evaluations": ["a", "b"],
        "efficiency, straight line, unlimited robots, 10 evaluations": ["b", "a"],
    }
    assert "--by algorithm,budget" in found[f"{usual}, 5 evaluations"].notes[0]


def test_budgets_meet_only_when_asked_to(tmp_path):
    """The best known value is shared either way."""
    build_catalog(tmp_path, [outcome("b", 110, evaluations=5)], "other")
    found = compared(tmp_path, [outcome("a", 100)])
    assert [c.standings[0].deviation for c in found] == approx([10, 0])
    (c,) = compare(Catalog(tmp_path), by="algorithm,budget")
    assert list(c.ranks) == ["a, 10 evaluations", "b, 5 evaluations"]


def test_versions_and_parameters_under_one_label_are_told_apart(tmp_path, monkeypatch):
    """An edited algorithm is another contender."""
    build_catalog(tmp_path, [outcome("a", 1), with_params(outcome("b", 3), n=1, k=0)])
    build_catalog(tmp_path, [with_params(outcome("b", 4), n=2, k=0)], "second")
    cell_of = catalogs.cell_of

    def edited(*arguments):
        cell = cell_of(*arguments)
        return replace(cell, algorithm=replace(cell.algorithm, version="2"))

    monkeypatch.setattr(catalogs, "cell_of", edited)
    build_catalog(tmp_path, [outcome("a", 2)], "third")
    (c,) = compare(Catalog(tmp_path))
    assert list(c.ranks) == ["a (version 1)", "a (version 2)", "b (n=1)", "b (n=2)"]
    assert list(compare(Catalog(tmp_path, "second"))[0].ranks) == ["b"]


def test_station_counts_and_edits_make_instances(tmp_path):
    """Neither is averaged with the original."""
    original = load("builtin/11-4")
    edited = replace(original, times=original.times + 1)
    (c,) = compared(tmp_path, [guessed(), guessed(stations=3), guessed(edited)])
    name = f"builtin/11-4 (#{original.hash[:8]})"
    assert set(c.instances) == {
        f"{name} (3 stations)",
        f"{name} (4 stations)",
        f"builtin/11-4 (#{edited.hash[:8]})",
    }


def test_instances_with_limits_of_their_own_are_one_group(tmp_path):
    """Each limit is in its instance's name."""
    limits = {"builtin/11-4": 900, "builtin/25-9": 5000}
    results = [outcome("a", 1, instance=name, max_cycle_time=c) for name, c in limits.items()]
    (c,) = compared(tmp_path, results)
    assert c.instances == ("builtin/11-4 (limit 900)", "builtin/25-9 (limit 5000)")


def test_by_layout_and_by_parameter(tmp_path):
    """All else stays fixed, and an algorithm without the parameter is named."""
    results = [
        with_params(outcome("a", value - 10 * size, layout=layout), size=size)
        for layout, value in (("straight", 200), ("u", 150))
        for size in (1, 2)
    ]
    labels = ["a(size=1)", "a(size=2)"] * 2 + ["b"]
    by_size = compared(tmp_path, [*results, outcome("b", 170)], labels=labels, by="size")
    assert [(c.conditions["layout"], list(c.ranks)) for c in by_size] == [
        ("straight", ["size=2", "size=1"]),
        ("u", ["size=2", "size=1"]),
    ]
    assert by_size[0].notes == ("Left out for having no parameter size: b.",)
    by_layout = compare(Catalog(tmp_path), by="layout")
    assert [list(c.ranks) for c in by_layout] == [["u", "straight"]] * 2 + [["straight"]]
    with pytest.raises(InputError, match="Did you mean 'size'"):
        compare(Catalog(tmp_path), by="sise")


def test_failed_and_missing_runs_are_named(tmp_path):
    """They leave their mean; an instance goes only where a contender has nothing."""
    other = {"instance": "builtin/25-9"}
    results = [outcome("a", 100), outcome("a", "error", 1), outcome("b", 120)]
    results += [outcome("a", 5, **other), outcome("b", "not_found", **other)]
    (c,) = compared(tmp_path, results, missing=[outcome("b", 1, 1)])
    assert (c.instances, [cell.mean for cell in c.cells]) == (
        ("builtin/11-4",),
        [100, 120, 5, None],
    )
    assert c.dropped == (
        ("instance", "builtin/25-9", None, 1, "no value from b"),
        ("runs", "builtin/11-4", "a", 1, "error"),
        ("runs", "builtin/11-4", "b", 1, "missing"),
        ("runs", "builtin/25-9", "b", 1, "not_found"),
    )


def test_published_values_hold_only_for_the_same_problem(tmp_path):
    """Not with other stations, a limit or other settings; and each robot rule has its own."""
    questions = [{}, {"stations": 8}, {"max_cycle_time": 5000}, {"settings": Settings(b1=1)}]
    results = [outcome("a", 218, instance="builtin/25-9", **q) for q in questions]
    limited = replace(results[0], problem=replace(results[0].problem, robots="limited"))
    found = compared(tmp_path, [*results, limited])
    cells = [(c.conditions["robots"], cell) for c in found for cell in c.cells if cell.published]
    assert [(rule, cell.published) for rule, cell in cells] == [
        ("limited", 123),
        ("unlimited", 109),
    ]
    assert cells[1][1].published_deviation == cells[1][1].deviation == approx(100)


def test_a_published_number_of_stations_holds_only_within_its_limit(tmp_path, monkeypatch):
    """And wherever that many stations may be built."""
    usual = next(one for one in published() if one.instance == "builtin/25-9")
    fewest = replace(usual, robots="unlimited", objective="stations", value=5.0)
    fewest = replace(fewest, cycle_time_limit=5000.0)
    monkeypatch.setattr("ralb.datasets.published.published", lambda: (fewest,))
    question = {"instance": "builtin/25-9", "objective": "stations"}
    results = [
        outcome("a", 6, stations=most, max_cycle_time=limit, **question)
        for most, limit in ((4, 5000), (9, 5000), (12, 5000), (12, 6000))
    ]
    (c,) = compared(tmp_path, results)
    assert [cell.published for cell in c.cells] == [None, 5, 5, None]


def test_a_doubted_value_is_set_aside(tmp_path, monkeypatch):
    """It would be the best known value, but only a note mentions it."""
    usual = next(one for one in published() if one.instance == "builtin/25-9")
    usual = replace(usual, robots="unlimited", value=200.0)
    doubted = replace(usual, value=20.0, doubt="a lost digit")
    monkeypatch.setattr("ralb.datasets.published.published", lambda: (usual, doubted))
    monkeypatch.setattr("ralb.datasets.published.records", tuple)
    (c,) = compared(tmp_path, [outcome("a", 200.4, instance="builtin/25-9")])
    assert (c.cells[0].published, c.cells[0].best_known) == (200, 200)
    assert "a lost digit" in c.notes[0]
    assert c.published[0][1:4] == (0, 1, 0)  # as it rounds to the printed figure


def test_the_best_bound_of_any_run_serves_all(tmp_path):
    """The deviation from it is of each contender's mean."""
    results = [
        replace(outcome(n, v), lower_bound=b) for n, v, b in (("a", 110, 90), ("b", 120, 100))
    ]
    (c,) = compared(tmp_path, results)
    assert [cell.bound_deviation for cell in c.cells] == approx([10, 20])


def fronts(**question):
    return [
        replace(
            guessed("builtin/25-9", 10, objective="cycle_time,energy", seed=s, **question),
            algorithm=n,
        )
        for n, seeds in (("a", (0, 1)), ("b", (2, 3)))
        for s in seeds
    ]


def test_fronts_are_compared_by_the_indicators_of_pareto(tmp_path):
    """Each has its direction, and IGD+ its own scale instead of per cent."""
    hypervolume, igd = compared(tmp_path, fronts())
    sql = "SELECT label, avg(hypervolume), avg(igd_plus) FROM runs JOIN indicators USING (run_id)"
    rows = [list(row.values()) for row in Catalog(tmp_path).query(sql + " GROUP BY 1").to_pylist()]
    for c, column, order in ((hypervolume, 1, -1), (igd, 2, 1)):
        expected = sorted(rows, key=lambda row: order * row[column])
        assert list(c.ranks) == [row[0] for row in expected]
        assert [cell.mean for cell in c.cells] == approx([row[column] for row in expected])
    assert (hypervolume.relative, igd.relative) == (True, False)


def test_fronts_of_compared_layouts_share_one_scale(tmp_path):
    """Judged alone, each run would be its own joint front, with an IGD+ of zero."""
    results = [fronts()[0], fronts(layout="u")[0]]
    (c,) = compared(tmp_path, results, by="layout", indicators="igd_plus")
    assert c.cells[1].mean > 0


def test_a_catalog_without_runs_is_refused(tmp_path):
    """The message says what to do."""
    with pytest.raises(InputError, match="no runs yet"):
        compared(tmp_path, [], missing=[outcome("a", 1)])
