"""Results as they stood at a share of the budget."""

from dataclasses import replace

import pytest
from catalogs import build_catalog
from command import ralb, refusal
from outcomes import outcome
from quick import guessed

from ralb.catalog import Catalog, compare
from ralb.solvers.runs.budget import Budget


def timed(label, *steps):
    return replace(outcome(label, steps[-1][1], steps=steps), budget=Budget(10.0))


@pytest.fixture
def folder(tmp_path):
    results = [timed("quick", (1, 150), (3, 120)), timed("slow", (2, 200), (10.01, 100))]
    return build_catalog(tmp_path / "results", results)


@pytest.mark.parametrize(
    ("share", "means"),
    [(0.1, (150, None)), (0.29, (150, 200)), (0.3, (120, 200)), (1, (120, 100))],
)
def test_a_run_has_the_last_line_that_came_in_time(folder, share, means):
    """The best known value is still that of the whole runs."""
    [group] = compare(Catalog(folder), at=share)
    assert tuple(cell.mean for cell in sorted(group.cells)) == means
    assert {cell.best_known for cell in group.cells} == {100}
    assert min(group.cells).seconds == pytest.approx(10 * share)
    assert ("found no line" in " ".join(group.verdict)) == (None in means)


def test_a_share_of_the_evaluations_is_what_a_shorter_run_finds(tmp_path):
    """For a method that does not pace itself."""
    catalog = Catalog(build_catalog(tmp_path, [guessed(evaluations=100, seed=s) for s in range(5)]))
    for count in (1, 7, 29, 58):
        [sample] = compare(catalog, at=count / 100)[0].samples.values()
        assert sample.values == [guessed(evaluations=count, seed=s).value for s in range(5)]


def test_what_cannot_be_cut_short_is_named(folder, tmp_path):
    others = [replace(outcome("free", 1), budget=Budget()), guessed(objective="cycle_time,energy")]
    build_catalog(folder, others, "others")
    assert ralb("report", "-c", folder, "--at", 0.5, "-o", tmp_path / "a.html").exit_code == 0
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in ("at 50% of the budget", "Fronts are left out", "no budget: runs of free"):
        assert words in page
    assert "The best line for" not in page
    assert "there are none" in refusal("compare", "-c", folder, "-e", "others", "--at", 0.5)
    for share in (0, 33, "nan"):
        assert "such as 0.33" in refusal("compare", "-c", folder, "--at", share)
