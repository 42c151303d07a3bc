"""A paper's table, typed in and kept in a catalog."""

from dataclasses import replace
from pathlib import Path

import pytest
from catalogs import build_catalog, values
from command import ralb, refusal
from outcomes import outcome
from quick import guessed

from ralb.catalog import Catalog, compact, compare
from ralb.datasets import load

ADDED = """
    SELECT instance, method, statistic, value FROM published
    WHERE statistic IS NOT NULL ORDER BY ALL
"""


@pytest.fixture(autouse=True)
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = [outcome("mine", value, seed) for seed, value in enumerate([130, 140])]
    build_catalog("results", [*runs, outcome("mine", 120, instance="builtin/25-9")])


def add(text, *options, source="Lee", run=ralb):
    Path("table.csv").write_text(text, encoding="utf-8")
    return run("published", "add", "table.csv", "--source", source, *options)


def test_a_table_is_read_as_it_was_printed():
    table = """Table 4. Results
        Problem;Tasks;Robots;hGA;PSO (best);PSO (Avg.);PSO CPU (s)
        P11_4;11;4;128*;-;129,5;0,2
        297-19;297;19;;600;;9
        other;5;2;7;;;1
        Average;;;1;2;3;4"""
    result = add(table)
    assert values(Catalog(), ADDED) == [
        ("builtin/11-4", "PSO", "mean", 129.5),
        ("builtin/11-4", "hGA", "best", 128),
        ("gao/297-19", "PSO", "best", 600),
        ("other", "hGA", "best", 7),
    ]
    assert "4 values on 3 instances" in result.stdout and "unlimited robots" in result.stdout
    for words in ("Tasks, Robots and PSO CPU (s)", "row Average", "gao/297-19 and other"):
        assert words in result.stderr


def test_a_long_table_may_state_its_problems():
    table = "instance,algorithm,value,layout\n11-4,O'GA,120,U\n11-4,O'GA,130,\n11-4,SA,9,\n"
    add(table, "--statistic", "mean", "--objective", "energy", "--method", "O'GA")
    sql = (
        "SELECT layout, objective, statistic, value FROM published WHERE source = 'Lee' ORDER BY 1"
    )
    assert values(Catalog(), sql) == [
        ("straight", "energy", "mean", 130),
        ("u", "energy", "mean", 120),
    ]


@pytest.mark.parametrize(("statistic", "known"), [("best", 127), ("mean", None)])
def test_only_a_best_value_counts_as_the_published_one(statistic, known):
    add("instance,GA\n11-4,127\n", "--statistic", statistic)
    cell = compare(Catalog())[0].cells[0]
    assert (cell.published, cell.best_known) == (known, known or 130)


def test_the_fewest_stations_hold_within_the_instances_own_cycle_time():
    paced = replace(load("builtin/11-4"), name="paced", max_cycle_time=900.0)
    build_catalog("results", [guessed(paced)], "paced")
    add("instance,GA\npaced,2\n", "--objective", "stations")
    assert values(Catalog(), "SELECT cycle_time_limit FROM published WHERE source = 'Lee'") == [900]


def test_a_later_value_counts_and_removing_undoes_all():
    """Also in an extract, which has the values of its own instances."""
    add("instance,GA,SA\n11-4,1,2\nother,3,4\n")
    add("instance,GA\n11-4,5\n")
    add("instance,TS\n11-4,6\n", source="Kim")
    compact()
    ralb("experiments", "extract", "test", "--to", "paper")
    assert [row[3] for row in values(Catalog("paper"), ADDED)] == [5, 2, 6]
    for folder, count in (("results", 4), ("paper", 2)):
        assert f"Removed {count} values" in ralb("published", "remove", "Lee", "-c", folder).stdout
        assert values(Catalog(folder), ADDED) == [("builtin/11-4", "TS", "best", 6)]
    assert "'Lee'" in refusal("published", "remove", "Lee")


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("GA,SA\n1,2\n", "", "no column instance"),
        ("instance,value\n11-4,2\n", "", "no column method"),
        ("instance,method,result\n11-4,GA,2\n", "", "but none value"),
        ("instance,GA\n11-4,12x\n", "", "line 2, GA"),
        ("instance,GA\n,12\n", "", "line 2: the instance is empty"),
        ("instance,GA\n11-4,-\n", "", "has no values"),
        ("instance,GA,GA\n11-4,1,2\n", "", "two columns for GA"),
        ("instance,GA\n11-4,1\nP11_4,2\n", "", "two values of GA for builtin/11-4"),
        ("instance,GA,layout\n11-4,1,round\n", "", "line 2: "),
        ("instance,GA\n11-4,1\n", "--method SA", "'SA'"),
        ("instance,GA\n11-4,1\n", "--robots some", "'some'"),
        ("instance,GA\n11-4,1\n", "--objective stations", "add a column max_cycle_time"),
        ("instance,GA\n11-4,1\n", "--catalog none", "no catalog at none"),
    ],
)
def test_a_doubtful_table_is_refused_and_nothing_is_stored(table, options, cause):
    assert cause in add(table, *options.split(), run=refusal)
    assert not values(Catalog(), ADDED)


def test_a_name_that_fits_two_instances_is_asked_about():
    build_catalog("results", [guessed(replace(load("builtin/25-9"), name="gao/25-9"))], "gao")
    assert "builtin/25-9 and gao/25-9" in add("instance,GA\nP25_9,1\n", run=refusal)


def test_a_printed_best_meets_our_best_and_a_printed_mean_our_mean():
    """Ours are 130 and 135. A best of 133 is below our mean, and yet it loses."""
    add("instance,GA,SA mean\n11-4,133,133\n", source="Lee <b>2024")
    [group] = compare(Catalog(), beside="lee <")
    assert group.verdict[-2:] == (
        "Against the best of GA in Lee <b>2024, the best of mine is better on 1 instance, "
        "equal on 0 and worse on 0.",
        "Against the mean of SA in Lee <b>2024, the mean of mine is better on 0 instances, "
        "equal on 0 and worse on 1.",
    )
    assert list(group.ranks) == ["mine"]
    text = ralb("compare", "--with", "Lee <", "--table", "results", "-f", "markdown").stdout
    assert (
        "| instance | mine best | mine mean | mine sd | GA \\[1\\] best | SA \\[1\\] mean |" in text
    )
    assert "| builtin/11-4 | **130** | 135 | 7.1 | 133 | **133** |" in text
    rows = ralb("compare", "--with", "Lee <", "--table", "results", "-f", "csv").stdout
    assert rows.endswith("builtin/11-4,SA,Lee <b>2024,,133.0,\n")
    assert ralb("report", "--with", "Lee <").exit_code == 0
    assert "As printed in Lee &lt;b&gt;2024" in Path("report.html").read_text(encoding="utf-8")


def test_a_source_that_cannot_stand_beside_the_runs_says_why():
    add("instance,GA\n11-4,1\n", "--robots", "limited", source="Kim 1")
    add("instance,GA\n11-4,1\n", source="Kim 2")
    assert "Kim 1 has no value for any of these" in compare(Catalog(), beside="Kim 1")[0].notes[0]
    assert "could be 'Kim 1' and 'Kim 2'" in refusal("compare", "--with", "Kim ")
    assert "published add" in refusal("compare", "--with", "nobody")
    assert "--by layout" in refusal("compare", "--with", "Kim 2", "--by", "layout")


def test_a_row_of_averages_is_known_beside_a_column_of_row_numbers():
    result = add("No.,Instance,GA\n1,11-4,5\n,Average,5\nMean,,5\n")
    assert "1 value on 1 instance" in result.stdout and result.stderr.count("The row") == 2
