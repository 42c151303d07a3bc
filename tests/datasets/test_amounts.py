"""Amounts and their limits, in documents and tables."""

import pytest
from spreadsheets import refusal, workbook, write

from ralb.datasets import load, save, sources

DOCUMENT = """
robots: [Arm, Gantry]
tasks:
  - {id: A, times: [23, 18], amounts: {risk: 4, carbon: [0.2, 0.5]}}
  - {id: B, times: [11, 13], amounts: {carbon: {Gantry: 0.7}}, predecessors: [A]}
  - {id: C, times: [14, 12], amounts: {risk: 9}, predecessors: [A]}
limits: {risk: 12}
"""
AMOUNTS = {"carbon": [[0.2, 0.5], [0, 0.7], [0, 0]], "risk": [[4, 4], [0, 0], [9, 9]]}
TASKS = "Task|Pred|Arm (s)|Gantry (s)|{}\nA||23|18|4|0.2|0.5\nB|A|11|13||-|0.7\nC|A|14|12|9|0|0"
WIDE = TASKS.format("amount: risk|amount: carbon / Arm|amount: carbon / Gantry")


def test_a_document(tmp_path):
    """One number holds for all robots, and what is absent is 0."""
    instance = load(write(tmp_path, DOCUMENT))
    assert (instance.amounts, instance.restrictions.limits) == (AMOUNTS, (("risk", 12),))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("risk: 4", "risk: high", "amounts of task 'A', risk: expected a number"),
        ("risk: 4", "risk: -4", "task 'A' has -4 of 'risk'"),
        ("[0.2, 0.5]", "[0.2]", "1 values for 2 robots"),
        ("[0.2, 0.5]", "[0.2, inf]", "expected a number"),
        ("{Gantry: 0.7}", "{Gantri: 0.7}", "Did you mean 'Gantry'"),
        ("{risk: 9}", "9", "amounts of task 'C' must be as"),
        ("{risk: 12}", "{rsik: 12}", "Did you mean 'risk'"),
        ("{risk: 12}", "{risk: -1}", "zero or more"),
        ("{risk: 12}", "12", "limits must be as"),
    ],
)
def test_a_bad_document(tmp_path, old, new, message):
    assert message in refusal(write(tmp_path, DOCUMENT.replace(old, new)))


@pytest.mark.parametrize(
    "headers",
    [
        "amount: risk|amount: carbon / Arm|amount: carbon / Gantry",
        "Amount:risk (points)|Amount: carbon (Arm)|Amount: Carbon (gantry)",
        "amount: risk|amount: carbon (kg) - Arm|amount: carbon: Gantry (kg)",
    ],
)
def test_columns(tmp_path, headers):
    """They are no times, and need no warning."""
    instance = load(write(tmp_path, TASKS.format(headers)))
    assert (instance.amounts, instance.robots) == (AMOUNTS, ("Arm", "Gantry"))
    assert "amount" not in str(sources.warnings(instance)).lower()


def test_columns_that_the_user_names(tmp_path):
    path = write(tmp_path, TASKS.format("risk|carbon / Arm|carbon / Gantry"))
    assert load(path, columns="amount=E..G").amounts == AMOUNTS
    assert load(write(tmp_path, WIDE), columns="amount=none").amounts is None


def test_a_row_for_each_task_and_robot(tmp_path):
    """A column that is filled on each task's first row alone is the tasks'."""
    rows = ["Task|Pred|Robot|Time|amount: risk|amount: carbon", "A||Arm|23|4|0.2"]
    rows += ["A||Gantry|18||0.5", "B|A|Arm|11||", "B|A|Gantry|13||0.7", "C|A|Arm|14|9|"]
    assert load(write(tmp_path, "\n".join([*rows, "C|A|Gantry|12||"]))).amounts == AMOUNTS


@pytest.mark.parametrize("row", ["Limit: risk|12", "limit: Risk (points)|12", "Limit: risk = 12"])
def test_limits_and_amounts_on_any_sheet(tmp_path, row):
    noise = "Task|amount: noise\nC|3\nA|1"
    for sheets in (
        {"Tasks": WIDE, "Line": row},
        {"Tasks": WIDE, "Limits": f"What|Most\n{row}"},
        {"Tasks": f"{row}\n\n{WIDE}"},
        {"Tasks": f"{WIDE}\n{row}"},
    ):
        instance = load(workbook(tmp_path, **sheets, Noise=noise))
        assert instance.amounts == {**AMOUNTS, "noise": [[1, 1], [0, 0], [3, 3]]}
        assert (instance.restrictions.limits, instance.tasks) == ((("risk", 12),), tuple("ABC"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("|4|", "|high|", "row 2, column 'amount: risk': expected a number"),
        ("|4|", "|-4|", "zero or more"),
        ("/ Gantry", "/ Gantri", "one for each of the robots Arm, Gantry"),
        ("/ Gantry", "(Gantri)", "one for each of the robots Arm, Gantry"),
        ("/ Gantry", "/ Arm (kg)", "both give 'carbon'"),
        ("amount: risk", "amount: a=b", "cannot name an amount"),
        ("|9|0|0", "|9|0|0\nLimit: rsik|12", "Did you mean 'risk'"),
        ("|9|0|0", "|9|0|0\nLimit: risk|low", "expected a number"),
        ("|9|0|0", "|9|0|0\nLimit: risk|12\nLimit: risk|13", "another row limits 'risk' to 12"),
    ],
)
def test_a_bad_table(tmp_path, old, new, message):
    assert message in refusal(workbook(tmp_path, Tasks=WIDE.replace(old, new)))


def test_a_limit_with_no_amounts_is_told(tmp_path):
    path = workbook(tmp_path, Tasks="Task|Pred|Time\nA||4\nB|A|5", Line="Limit: risk|12")
    assert "'Limit: risk' was not applied" in sources.warnings(load(path))[0]


@pytest.mark.parametrize(
    ("suffix", "lost"),
    [
        *((suffix, []) for suffix in ("yaml", "json", "xlsx")),
        ("csv", ["limits"]),
        ("txt", ["amounts", "limits"]),
    ],
)
def test_what_a_format_cannot_hold_is_said(tmp_path, suffix, lost):
    found = save(load(write(tmp_path, DOCUMENT)), tmp_path / f"copy.{suffix}")
    assert [part for part in found if part in ("amounts", "limits")] == lost
