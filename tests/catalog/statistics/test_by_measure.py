"""`--measure`: runs judged by another measure of their line than their objective."""

import json

import pytest
from catalogs import build_catalog
from command import ralb, refusal
from quick import guessed

from ralb.catalog import Catalog, compare


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    results = [guessed("builtin/25-9", seed=seed) for seed in range(4)]
    front = guessed("builtin/11-4", objective="cycle_time,energy")
    folder = tmp_path_factory.mktemp("study")
    return build_catalog(folder, [*results, front]), [result.line.measures for result in results]


@pytest.mark.parametrize(("name", "best"), [("energy", min), ("efficiency", max)])
def test_the_values_and_the_best_known_are_those_of_the_measure(study, name, best):
    folder, lines = study
    [found] = compare(Catalog(folder), measure=name.upper())
    [cell], own = found.cells, [line[name] for line in lines]
    assert found.title.startswith(f"cycle time by {name}")
    assert (cell.mean, cell.best_known) == pytest.approx((sum(own) / 4, best(own)))
    assert (cell.bound, cell.published) == (None, None)
    assert f"Fronts are left out, as each has many values of {name}." in found.notes


def test_the_objective_itself_keeps_its_published_values(study):
    [found] = compare(Catalog(study[0]), measure="cycle_time")
    assert found.cells == compare(Catalog(study[0]))[0].cells and found.published


def test_both_commands_take_it_and_the_report_draws_no_trace_of_another_measure(study, tmp_path):
    options = ["--catalog", study[0], "--measure", "cost"]
    assert json.loads(ralb("compare", *options, "--format", "json").stdout)[0]["measure"] == "cost"
    assert ralb("report", *options, "--output", tmp_path / "cost.html").exit_code == 0
    page = (tmp_path / "cost.html").read_text()
    assert "cycle time by cost" in page and "Convergence" not in page


def test_what_cannot_be_judged_is_refused(study):
    options = ["compare", "--catalog", study[0], "--measure"]
    assert "Stored are cost, cycle_time" in refusal(*options, "throughput")
    assert "unknown measure 'enrgy'" in refusal(*options, "enrgy")
    assert "leave out --at" in refusal(*options, "energy", "--at", 0.5)
