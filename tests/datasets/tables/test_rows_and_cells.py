"""Tables as they are saved: separators, extra rows, numbers and lists of tasks."""

import math

import pytest
from spreadsheets import NAMES, assert_line, refusal, table, write

from ralb.datasets import load

HEADER, ROW = "Task;Predecessors;R1;R2", "{id};{pred};{a};{b}"
PLAIN = table(HEADER, ROW)
DESCRIBED = table("No;Description;Pred;R1;R2", "{id};{name};{pred};{a};{b}")
BY_NAME = table("Task;Pred;Time", "{id};{pred};{a}", NAMES, join=", ")

SAVED = {
    "tabs": PLAIN.replace(";", "\t"),
    "declared separator": "sep=!\n" + PLAIN.replace(";", "!"),
    "markdown": table(
        "```\n| Task | Pred | R1 | R2 |\n|---|:-:|--:|--:|",
        "| {id} | {pred} | {a} | {b} |",
        below="```",
    ),
    "quoted": table('"Task", "Pred", "R1", "R2"', '"{id}", "{pred}", "{a}", "{b}"', join=","),
    "lines in quotes": table("Task,Pred,R1,R2", '"{id},""{pred}"",{a},{b}"', join=","),
    "single blanks": table("Task Pred R1 R2", "{id} {pred} {a} {b}", none="-", join=","),
    "blanks, list last": table("Task R1 R2 Predecessors", "{id} {a} {b} {pred}", join=", "),
    "aligned": table(
        "Line 4, time study\n\nTask  Task name      Pred   Robot 1  Robot 2\n----  ----",
        "{id:<5} {name:<14} {pred:<6} {a:>7}  {b:>7}",
        join=", ",
    ),
    "aligned with tabs": table("Task\tPredecessors\tR1\tR2", "{id}\t{pred}\t\t{a}\t{b}", none="-"),
    "old Mac": PLAIN.replace("\n", "\r"),
    "doubled line ends": PLAIN.replace("\n", "\r\r\n"),
    "titles": "Assembly line, plant 2\nOperation:;Gearbox;Time:;10:32\nDate;2024-03-01\n\n" + PLAIN,
    "a title like a key": "Tasks:\n" + PLAIN,
    "subtotal with a count": PLAIN.replace("4;2 3", "Välisumma;3;67;64\n4;2 3"),
    "comments": "# made by a script, do not edit\n" + PLAIN + "# end\n",
    "away from A1": "\n;;\n" + "".join(f";;{line}\n" for line in PLAIN.splitlines()),
    "header on each page": PLAIN.replace("4;2 3", f"\n{HEADER}\n4;2 3"),
    "total": PLAIN + "TOTAL:;;159;167\n",
    "wrong total": PLAIN + "Total time (s);;1;2\n",
    "total without a label": PLAIN + ";;159;167\n",
    "total among predecessors": PLAIN + ";Total;159;167\n",
    "total in Finnish": PLAIN + "Yhteensä;;159;167\n",
    "total as a sign": table(HEADER, ROW, "ABCDEF") + "Σ;;159;167\n",
    "total with a count": PLAIN + "Total;6;159;167\n",
    "total on top": PLAIN.replace("\n", "\nTotal;;159;167\n", 1),
    "total as description": DESCRIBED + ";Grand total;;159;167\n",
    "statistics": PLAIN + "Average;;26.5;27.8\nMax;;41;48\n\nTakt time (s);;60;\n",
    "footnotes": DESCRIBED + "\n* measured by stopwatch\nPrepared by;J. Doe;on 3 May\n",
    "sections": DESCRIBED.replace("1;Load", "Pre-assembly\n1;Load").replace(
        "4;Close", ";Subtotal;;67;64\n;Final assembly;;;\n4;Close"
    ),
    "unused template rows": PLAIN + "7;;;\n8;;;\n",
    "a row for each predecessor": PLAIN.replace("4;2 3;41;35", "4;2;41;35\n4;3;41;35"),
    "continued predecessors": PLAIN.replace("4;2 3;41;35", "4;2;41;35\n;3;;"),
    "a column for each predecessor": table(
        "Task;R1;R2;Pred 1;Pred 2", "{id};{a};{b};{pred}", join=";"
    ),
    "tasks across": "Task;1;2;3;4;5;6\nPredecessors;;1;1;2,3;4;5\n"
    "R1;12;30;25;41;18;33\nR2;15;22;27;35;20;48",
    "arcs below": table("Task;R1;R2", "{id};{a};{b}") + "\nFrom;To\n1;2\n1;3\n2;4\n3;4\n4;5\n5;6\n",
    "arcs beside": "Task;R1;R2;;Predecessor;Successor\n1;12;15;;1;2\n2;30;22;;1;3\n3;25;27;;2;4\n"
    "4;41;35;;3;4\n5;18;20;;4;5\n6;33;48;;5;6",
    "long": table("Task;Robot;Time;Pred", "{id};A;{a};{pred}\n{id};B;{b};{pred}"),
    "long, id once": table("Task;Pred;Machine type;Time", "{id};{pred};UR5;{a}\n;;6-axis;{b}"),
    "long, robots by number": table("task;robot_id;t;succ", "{id};1;{a};{succ}\n{id};2;{b};"),
    "long with a total": table("Op;Resource;Dauer;Pred", "{id};A;{a};{pred}\n{id};B;{b};{pred}")
    + "Total;;326;",
}


@pytest.mark.parametrize("manner", SAVED)
def test_manners_of_saving(tmp_path, manner):
    """Each gives the same line, with no warning."""
    assert_line(write(tmp_path, SAVED[manner]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode(tmp_path, encoding):
    """Unicode is read with or without its byte-order mark."""
    assert_line(write(tmp_path, PLAIN.replace("\n", "\r\n"), encoding))


@pytest.mark.parametrize("none", ["", "-", "–", "0", "0.0", "None", "n/a", "keine", "无", "[]"])
def test_no_predecessor(tmp_path, none):
    """The usual ways to say that a task has no predecessor."""
    assert_line(write(tmp_path, table(HEADER, ROW, none=none)))


@pytest.mark.parametrize(
    "join", [",", ", ", ";", "/", "+", " & ", " and ", "\n", "、", "，", "-", "|"]
)
@pytest.mark.parametrize(
    "ids", ["123456", "ABCDEF", NAMES, ["1.1", "1.10", "1.2", "2", "2.1", "3"]]
)
def test_lists_of_tasks(tmp_path, join, ids):
    """Ids are numbers, letters or names, and any usual mark parts them."""
    path = write(tmp_path, table(HEADER, '{id};"{pred}";{a};{b}', ids, join=join))
    if join == "-" and ids is NAMES:
        assert "is not a task" in refusal(path)
    else:
        assert assert_line(path).tasks == tuple(ids)


@pytest.mark.parametrize(
    "ids",
    [
        ["0", "5", "3", "17", "007", "1"],
        ["OP-10", "OP-20", "OP-30", "OP-40", "OP-50", "OP-60"],
        ["Start", "Cut, drill", "Sum", "Total", "X", "End"],
        ["a", "A", "b", "B", "s", "h"],
        ["Task 1", "Task 2", "Task 3", "Task 4", "Task 5", "Task 6"],
        ["조립", "용접", "검사", "도장", "시험", "포장"],
    ],
)
def test_awkward_ids(tmp_path, ids):
    """A word that is an id is that task, whatever else it might mean."""
    assert assert_line(write(tmp_path, table(HEADER, ROW, ids, join=", "))).tasks == tuple(ids)


def test_references_as_typed(tmp_path):
    """Case, leading zeros, `.0`, brackets and descriptions all find their task."""
    assert_line(write(tmp_path, table(HEADER, ROW, "ABCDEF").replace(";B C;", ";['b', 'c'];")))
    assert_line(write(tmp_path, PLAIN.replace(";2 3;", ";02 3.0;")))
    exponents = "\n".join(f"{line[0]}.0E+00{line[1:]}" for line in PLAIN.splitlines()[1:])
    assert assert_line(write(tmp_path, f"{HEADER}\n{exponents}")).tasks == tuple("123456")
    assert_line(write(tmp_path, DESCRIBED.replace(";2 3;", ";press bearing, Fit shaft;")))


def test_a_range_of_tasks(tmp_path):
    """`1-3` is a range, with a warning that it may be only its ends."""
    instance = load(write(tmp_path, PLAIN.replace(";2 3;", ";1-3;")))
    assert [before for before, after in instance.arcs if after == 3] == [0, 1, 2]
    assert any("range" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("time", "scale", "unit"),
    [
        (lambda t: f"{t / 10:g}".replace(".", ","), 0.1, "s"),
        (lambda t: f"{t / 8:.3f}".replace(".", ","), 1 / 8, "s"),
        (lambda t: f"{t * 100:,.1f}", 100, "s"),
        (lambda t: f"{t * 100:,.2f}".translate(str.maketrans(",.", ".,")), 100, "s"),
        (lambda t: f"{t * 100:,.0f}".replace(",", "\xa0"), 100, "s"),
        ("{:.2E}".format, 1, "s"),
        ("'{:g}".format, 1, "s"),
        (lambda t: f"{t:g}".translate({48 + d: 0xFF10 + d for d in range(10)}), 1, "s"),
        ("{:g} sec.".format, 1, "s"),
        ("{:g}min".format, 1, "min"),
        ("{:g}秒".format, 1, "s"),
        ("{:g} TMU".format, 0.036, "s"),
        (lambda t: "{:.0f}:{:02.0f}".format(*divmod(3 * t, 60)), 3, "s"),
        (lambda t: "00:{:02.0f}:{:04.1f}".format(*divmod(2.5 * t, 60)), 2.5, "s"),
        (lambda t: "{:.0f}m {:.0f}s".format(*divmod(3 * t, 60)), 3, "s"),
        (lambda t: f"{t / 60} min" if t == 30 else f"{t:g} s", 1, "s"),
    ],
)
def test_times_as_typed(tmp_path, time, scale, unit):
    """Decimal commas, digit groups, units and durations."""
    path = write(tmp_path, table(HEADER, ROW, time=time))
    assert assert_line(path, scale=scale).time_unit == unit


def test_units_from_elsewhere(tmp_path):
    """A title, a column or the option gives the unit; columns in two units become seconds."""
    assert assert_line(write(tmp_path, "All times in minutes\n" + PLAIN)).time_unit == "min"
    assert assert_line(write(tmp_path, "Takt time: 2 min\n" + PLAIN)).time_unit == "s"
    assert assert_line(write(tmp_path, PLAIN), time_unit="hours").time_unit == "h"
    text = table(HEADER + ";Unit", ROW + ";min")
    assert assert_line(write(tmp_path, text)).time_unit == "min"
    mixed = load(write(tmp_path, PLAIN.replace("R1;R2", "R1 (s);R2 (min)")))
    assert (mixed.time_unit, mixed.times[0].tolist()) == ("s", [12, 900])


def test_an_ambiguous_number(tmp_path):
    """`1,250` among hundreds is refused until --decimal says what it is."""
    path = write(tmp_path, PLAIN.replace("12;15", "1,250;980"))
    assert "--decimal comma" in refusal(path)
    assert load(path, decimal="comma").times[0, 0] == 1.25
    assert load(path, decimal="point").times[0, 0] == 1250


@pytest.mark.parametrize("word", ["", "-", "—", "Inf", "∞", "n/a", "X", "NaN", "不可"])
def test_cannot_do(tmp_path, word):
    """The usual ways to say that a robot cannot do a task."""
    assert load(write(tmp_path, PLAIN.replace("12;15", f"12;{word}"))).times[0, 1] == math.inf


@pytest.mark.parametrize(
    ("text", "robots", "warning"),
    [
        (PLAIN + "\nTahtiaika;;60;60\n", 2, "stands apart"),
        (table("Task,R1,R2,Pred", "{id},{a},{b},{pred}", join=","), 2, "beyond the last header"),
        (PLAIN.replace(";2 3;", ";2.3;"), 2, "2.3 was read as 2 and 3"),
        (BY_NAME + "Yhteensä;;159\n", 1, None),
        (BY_NAME + "Total work content;;159\n", 1, None),
    ],
)
def test_rows_that_need_judging(tmp_path, text, robots, warning):
    """A total is known by its sum in any language, and a less sure reading is told."""
    assert_line(write(tmp_path, text), robots, warning=warning)


@pytest.mark.parametrize("row", ["7;6;159;167", "Total check;6;5;5", "Label;;5;5"])
def test_a_last_task_is_not_taken_for_a_total(tmp_path, row):
    """Neither its times nor a word in its name lose a task."""
    assert len(load(write(tmp_path, PLAIN + row)).tasks) == 7


def test_a_task_as_long_as_one_that_dwarfs_the_rest(tmp_path):
    """It is within a rounding of the sum, and yet no total."""
    text = table("Task;Pred;Time", "{id};{pred};{a}").replace(";41", ";90000") + "Cure;6;90000"
    assert len(load(write(tmp_path, text)).tasks) == 7


@pytest.mark.parametrize("cannot", ["", "Inf"])
def test_a_row_without_numbers_is_no_header(tmp_path, cannot):
    """Not even if its words are those of one."""
    row = f"T{{id}};Power;Robot;{cannot}\nT{{id}};Power;Arm;{{a}}"
    assert len(load(write(tmp_path, table("ID;Operation;Robot;Time", row))).tasks) == 6


@pytest.mark.parametrize("name", ["Total weld", "Power tool", "Station power"])
def test_named_tasks_that_sound_like_other_rows(tmp_path, name):
    """They stay tasks, and a word of their names in a list does not make `Total` one."""
    text = BY_NAME.replace("Close cover", "Total fit") + f"{name};;9\nTotal;;168"
    assert load(write(tmp_path, text)).tasks[-2:] == ("Pack", name)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("30;22", "ca. 30;22"), "row 3, column 'R1': task '2': expected a time"),
        (PLAIN.replace("30;22", "30-35;22"), "'30-35'"),
        (PLAIN.replace("30;22", "-30;22"), "'-30'"),
        (PLAIN.replace("30;22", "#N/A;22"), "'#N/A'"),
        (PLAIN.replace("30;22", "?;22"), "'?'"),
        (PLAIN.replace("30;22", "1/2;22"), "'1/2'"),
        (PLAIN.replace("30;22", "0:30;22"), "has no unit"),
        (PLAIN.replace("30;22", ";"), "row 3: no robot can do task '2'"),
        (PLAIN + "7;;-;-", "no robot can do task '7'"),
        (table(HEADER, ROW + " zz"), "column 'R2'"),
        (PLAIN.replace(";2 3;", ";2 9;"), "task '4': '9' in '2 9' is not a task"),
        (PLAIN.replace(";2 3;", ";X;"), "'X' is not a task"),
        (PLAIN.replace(";2 3;", ";02-Mar;"), "'02-Mar' is not a task"),
        (PLAIN.replace(";2 3;", ";4;"), "cycle: 4 -> 4"),
        (PLAIN.replace(";2 3;", ";2;3;"), "row 5 has 5 cells under 4 headers"),
        (PLAIN.replace(";2 3;", ';"2 3;'), "opens a quote"),
        (PLAIN + "6;1;9;9", "task '6' is on row 7 and again on row 8"),
        (PLAIN + ";6;9;9", "has no id"),
        (PLAIN[:-4], "cut short"),
        (SAVED["long"] + "6;B;1;5", "another time for 'B'"),
        (SAVED["long"].replace("Robot", "Kone"), "robot=Kone"),
        (table("Task Pred R1 R2", "{id} {pred} {a} {b}"), "values under 4 headers"),
        (table("Task;Pred;R1 (s);R2 (s)\n;;min;min", ROW), "keep one unit"),
        (HEADER, "no instance was found"),
        ("", "empty"),
    ],
)
def test_refusals(tmp_path, text, words):
    """A fault is named with its place, and never read as something else."""
    assert words in refusal(write(tmp_path, text))
