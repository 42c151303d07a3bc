"""Measures that have no column, such as those of amounts, from the store to the report."""

import json
from dataclasses import replace

import numpy as np
import pytest
from catalogs import add_rows, build_catalog, id_of, row_of, values
from command import ralb, refusal
from quick import GUESS

from ralb.catalog import Catalog, compare
from ralb.catalog.store.writer import Writer
from ralb.datasets import load
from ralb.pipeline.experiments.verify import verify
from ralb.solvers import solve

NAME = 'O\'Risk: <b>$x_1% {a} "?"'
TOTAL, MOST = f"total:{NAME}", f"max:{NAME}"


def guess(objective, seed=0, label="few", evaluations=5):
    instance = load("builtin/11-4")
    instance = replace(instance, amounts={NAME: np.arange(44.0).reshape(11, 4) % 7})
    method = replace(GUESS, objectives=("cycle_time", "total:", "max:"), features=("amounts",))
    budget = {"seed": seed, "evaluations": evaluations}
    return replace(
        solve(instance, objective=objective, algorithm=method, **budget), algorithm=label
    )


@pytest.fixture(scope="module")
def results():
    objectives = [MOST, "cycle_time", ["cycle_time", TOTAL]]
    return [guess(one, seed, label) for one in objectives for seed, label in enumerate("ab")]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, results):
    return build_catalog(tmp_path_factory.mktemp("amounts"), results)


def test_the_view_has_every_measure_of_every_line(folder, results):
    assert set(values(Catalog(folder), "SELECT run_id, point, name, value FROM measures")) == {
        (id_of(result), point, *measure)
        for result in results
        for point, line in enumerate(result.lines)
        for measure in line.measures.items()
    }
    assert {TOTAL, MOST} < results[2].line.measures.keys()
    assert verify(Catalog(folder)).passed


@pytest.mark.parametrize(
    "change",
    [
        lambda measures: measures[0].update(value=1e6),
        lambda measures: measures.pop(),
        lambda measures: measures.append({"name": "max:other", "value": 1.0}),
    ],
    ids=["wrong", "missing", "made up"],
)
def test_verify_finds_a_false_measure(tmp_path, results, change):
    single, front = row_of(results[2]), row_of(results[4])
    change(single["named_measures"])
    change(front["front"][0]["named_measures"])
    Writer(tmp_path).add_instances([results[0].problem.instance])
    add_rows(tmp_path, [single, front])
    faults = verify(Catalog(tmp_path)).faults
    assert len(faults) == 2 and all("the checker finds" in fault for fault in faults.values())


def test_they_are_compared_alone_and_in_fronts(folder, results):
    groups = {(c.conditions["objective"], c.measure.name): c for c in compare(Catalog(folder))}
    assert groups[MOST, MOST].title.startswith(f"highest {NAME}, straight line")
    assert {cell.mean for cell in groups[MOST, MOST].cells} == {r.value for r in results[:2]}
    assert len(groups[f"cycle_time,{TOTAL}", "hypervolume"].standings) == 2


def test_pareto_builds_fronts_over_them_from_all_lines(folder, results):
    scale = f"{MOST}=0:50,{TOTAL}=0:100"
    words = "pareto", "-c", folder, "-m", f" MAX:{NAME},{TOTAL}", "--normalize", scale, "-f", "json"
    [analysis] = json.loads(ralb(*words).stdout)
    least = min(line.measures[MOST] for result in results for line in result.lines)
    assert (analysis["front"][0][MOST], analysis["worst"]) == (least, [50, 100])
    assert len(analysis["runs"]) == len(results)
    assert "no line that has all of" in refusal("pareto", "-c", folder, "-m", "cost,max:other")


def test_show_prints_them(folder, results):
    shown = json.loads(ralb("show", id_of(results[4]), "-c", folder, "--json").stdout)
    assert [p[TOTAL] for p in shown["front"]] == [one.measures[TOTAL] for one in results[4].lines]
    assert f"total {NAME}" in ralb("show", id_of(results[4]), "-c", folder).stdout


def test_their_names_stay_text_in_a_report(folder, tmp_path):
    assert ralb("report", "-c", folder, "-o", tmp_path / "a.html").exit_code == 0
    page = (tmp_path / "a.html").read_text()
    assert "<b>$x" not in page and "Convergence: highest O&#39;Risk: &lt;b&gt;$x_1%" in page
