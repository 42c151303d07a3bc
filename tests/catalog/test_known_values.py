"""Records count as known, and a proof that something known contradicts is not believed."""

from dataclasses import replace

import pytest
from catalogs import build_catalog, id_of, values
from outcomes import outcome
from quick import guessed

from ralb.catalog import Catalog, compare
from ralb.catalog.pareto.stored import analyse_stored
from ralb.catalog.pareto.summary import cautions
from ralb.datasets import load
from ralb.pipeline.experiments.verify import verify


def proved(result, algorithm="mine:solve"):
    return replace(result, algorithm=algorithm, proven_optimal=True, lower_bound=result.value)


def test_a_record_is_the_best_known_value(tmp_path):
    """On this U line 332 is published, and the record is 302."""
    catalog = Catalog(build_catalog(tmp_path, [outcome("ga", 320, 0, "builtin/35-5", layout="u")]))
    [group] = compare(catalog)
    assert (group.cells[0].best_known, group.cells[0].published) == (302, 332)
    assert "own record is better still on 1 instance (builtin/35-5)" in group.verdict[-1]
    sql = "SELECT value FROM records WHERE instance IN ? AND layout = 'straight' ORDER BY 1"
    assert values(catalog, sql, [["gao/70-14", "gao/89-16"]]) == [170, 205]


@pytest.mark.parametrize("algorithm", ["mine:solve", "ga"])
def test_a_proof_that_a_record_disproves_is_named_and_not_believed(tmp_path, algorithm):
    honest = guessed("builtin/25-9", 1)
    catalog = Catalog(build_catalog(tmp_path, [honest, false := proved(honest, algorithm)]))
    [group] = compare(catalog)
    assert {(cell.best_known, cell.bound) for cell in group.cells} == {(109, honest.lower_bound)}
    assert any(f"not believed: by {algorithm}," in note for note in group.notes)
    assert verify(catalog).faults == {
        id_of(false): "it claims to be optimal, which ralb-pipe's record of 109 disproves"
    }


@pytest.mark.parametrize("ours_too", [False, True])
def test_a_published_value_stands_against_a_users_proof_but_not_against_ours(tmp_path, ours_too):
    """Under a name that has published values and no record, where any line is far worse."""
    slow = load("builtin/11-4")
    slow = replace(slow, name="gao/25-4", times=slow.times * 10)
    line = replace(guessed(slow, objective="energy"), lower_bound=None)
    runs = [proved(line), proved(line, "ga")][: 1 + ours_too]
    catalog = Catalog(build_catalog(tmp_path, runs))
    [group] = compare(catalog)
    cell, notes = group.cells[0], " ".join(group.notes)
    assert cell.published < line.value
    assert (cell.best_known, cell.bound) == (
        (line.value,) * 2 if ours_too else (cell.published, None)
    )
    assert ("is not taken as known" if ours_too else "A proof is not believed") in notes
    assert verify(catalog).passed == ours_too


def test_a_front_that_lacks_a_point_is_not_the_true_one(tmp_path):
    """It has the best cycle time, so that alone shows nothing."""
    whole = guessed(objective="cycle_time,energy", evaluations=300)
    assert len(whole.lines) > 1
    part = replace(whole, lines=whole.lines[:-1], algorithm="mine:solve", proven_optimal=True)
    catalog = Catalog(build_catalog(tmp_path, [whole, part]))
    [analysis] = analyse_stored(catalog)
    assert not analysis.exact and "true front of mine:solve" in cautions(analysis)[0]
    assert list(verify(catalog).faults) == [id_of(part)]
