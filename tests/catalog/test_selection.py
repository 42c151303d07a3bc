"""Choosing labels and versions."""

from dataclasses import replace

import catalogs
import pytest
from catalogs import build_catalog
from command import ralb
from outcomes import outcome
from quick import guessed

from ralb.catalog import Catalog, compare, write_report
from ralb.datasets import InputError

OTHER = "builtin/25-9"


@pytest.fixture
def launch(tmp_path, monkeypatch):
    """Stores results under a version, which may be one for each instance."""
    cell_of = catalogs.cell_of

    def store(results, version, experiment="test"):
        def edited(result, label=None):
            cell, name = cell_of(result, label), result.problem.instance.name
            its = version[name] if isinstance(version, dict) else version
            return replace(cell, algorithm=replace(cell.algorithm, version=its))

        monkeypatch.setattr(catalogs, "cell_of", edited)
        return Catalog(build_catalog(tmp_path, results, experiment))

    return store


def test_latest_is_the_version_that_was_last_launched(launch):
    """Not the highest, nor the last to have run: an edit may be taken back."""
    launch([outcome("mine", 100)], "f0")
    catalog = launch([outcome("mine", 200)], "a1")
    (both,), (latest,) = compare(catalog), compare(catalog, versions="latest")
    assert len(both.ranks) == 2 and "--versions latest" in both.notes[0]
    assert [(cell.label, cell.mean, cell.best_known) for cell in latest.cells] == [
        ("mine", 200, 100)
    ]
    with pytest.raises(InputError, match="could be .* or use --versions latest"):
        compare(catalog, control="mine")
    launch([outcome("mine", 100)], "f0")
    assert compare(catalog, versions="latest")[0].cells[0].mean == 100


def test_each_problem_has_its_own_latest_version(launch):
    """As for `auto`, of whose parts one was raised: it stays one contender on all instances."""
    versions = {"builtin/11-4": "1", OTHER: "rules-1"}
    catalog = launch([outcome("m", 100), outcome("m", 300, instance=OTHER)], versions)
    (c,) = compare(catalog)
    assert (list(c.ranks), len(c.instances)) == (["m"], 2)
    launch(
        [outcome("m", 200), outcome("m", 300, instance=OTHER)], {**versions, "builtin/11-4": "2"}
    )
    (c,) = compare(catalog, versions="latest")
    assert [(cell.label, cell.mean) for cell in c.cells] == [("m", 200), ("m", 300)]
    assert any("differs between instances" in note for note in c.notes)


def test_an_edit_that_was_run_on_some_instances_is_not_pooled_with_the_old_code(launch):
    launch([outcome("m", 100), outcome("m", 300, instance=OTHER)], "1")
    (c,) = compare(launch([outcome("m", 200)], "2"), versions="latest")
    assert [cell.label for cell in c.cells] == ["m (version 2)", "m (version 1)"]


def test_labels_are_chosen_by_glob_and_the_control_comes_along(launch, tmp_path):
    values = {"pso[1]": 110, "pso2": 120, "ga": 130, "unwanted": 100, "broken": "error"}
    catalog = launch([outcome(name, value) for name, value in values.items()], "1")
    (c,) = compare(catalog, algorithms="pso*", control="ga")
    assert (list(c.ranks), c.cells[0].best_known) == (["pso[1]", "pso2", "ga"], 100)
    assert list(compare(catalog, algorithms=["pso[1]"])[0].ranks) == ["pso[1]"]
    page = write_report(catalog, tmp_path / "r.html", algorithms="pso*", control="ga").read_text()
    assert "unwanted" not in page and "broken" not in page
    assert "Deviations by size" in page and "ga, control" in page


def test_pareto_takes_the_same_choices(launch, tmp_path):
    front = guessed(objective="cycle_time,energy")
    launch([replace(front, algorithm=name) for name in "ab"], "old")
    launch([replace(front, algorithm="a")], "new", "second")

    def labels(*options):
        result = ralb("pareto", "-c", tmp_path, "--table", "algorithms", "-f", "csv", *options)
        return sorted(set(result.stdout.split(",")) & {"a", "b", "a (version new)"}), result.stderr

    assert labels()[0] == ["a (version new)", "b"] and "--versions latest" in labels()[1]
    assert labels("--versions", "latest")[0] == ["a", "b"]
    assert labels("--algorithm", "b") == (["b"], "")


def test_the_best_lines_of_a_layout_have_no_version(launch, tmp_path):
    """They come from any algorithm, so the report must not speak of "the version of u"."""
    for layout in ("straight", "u"):
        results = [
            outcome("m", 100, layout=layout),
            outcome("m", 300, instance=OTHER, layout=layout),
        ]
        catalog = launch(results, {"builtin/11-4": "1", OTHER: "2"}, layout)
    page = write_report(catalog, tmp_path / "report.html").read_text(encoding="utf-8")
    assert "best lines found" in page and "The version of m differs" in page
    assert "The version of straight" not in page
    (c,) = compare(catalog, by="layout")
    assert any(note.startswith("The version of m differs") for note in c.notes)
