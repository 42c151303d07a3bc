"""Tables with no usable ids, with totals among the tasks, or with something else above them."""

import json

import pytest
from spreadsheets import ARCS, NAMES, TIMES, advice, assert_line, refusal, table, workbook, write

from ralb.datasets import load, sources

SECONDS = TIMES[:, 0].tolist()
CODES = ["T1", "T2", "T3", "T4", "T5", "T6"]
STEPS = ["Walk", "Fit clip", "Walk", "Fit lens", "Fit clip", "Pack"]
PAIRS = "".join(f"{a + 1},{b + 1}\n" for a, b in ARCS)


def assert_list(path, order=(), **options):
    """A task for each row of the line, and nothing else."""
    instance = load(path, **options)
    assert (instance.times.T.tolist(), instance.arcs) == ([SECONDS], order)
    return instance


@pytest.mark.parametrize(
    ("header", "row", "ids"),
    [
        ("SUM|Step|Time|Pred\nALL||159|", "{id}|{name}|{a}|{pred}", CODES),
        ("No|Name|Time|Pred\n|Lamp|159|", "{id}|{name}|{a}|{pred}", "123456"),
        ("No|Name|Time|Pred\n||159|", "{id}|{name}|{a}|{pred}", "ABCDEF"),
        (
            "ID|Task name|Duration|Predecessors\n1|Lamp line|159|",
            "{id}|{name}|{a}|{pred}",
            "234567",
        ),
        ("ID|Task name|Duration|Successors\n0|Lamp line|159|", "{id}|{name}|{a}|{succ}", "123456"),
        ("Task|Time|Pred\nWhole product|159|", "{id}|{a}|{pred}", NAMES),
        ("Task|Time|Pred\nTotal|159|", "{name}|{a}|{pred}", "123456"),
        ("Task|Time|Pred\nTotal|150|", "{name}|{a}|{pred}", "123456"),
        ("Task|Time|Pred\nKaikki|159|", "{name}|{a}|{pred}", "123456"),
        ("Vorgang|Zeit|Vorgänger\n|159|", "{name}|{a}|{pred}", "123456"),
        ("Time|Pred\n159|", "{a}|{pred}", "123456"),
        ("Task|Time|Pred\nTotal|159|", "{name}|{a}|{pred}", "345678"),
    ],
)
def test_a_total_under_the_header(tmp_path, header, row, ids):
    """It is no task, and takes no number from those that go by their order."""
    text = table(header, row, ids, join=", ")
    assert_list(write(tmp_path, text), ARCS)
    assert_list(workbook(tmp_path, Line=text), ARCS)


def test_summary_tasks(tmp_path):
    """A project plan numbers them too."""
    text = table("ID|Name|Duration|Predecessors", "{id}|{name}|{a}|{pred}", "345789")
    text = text.replace("3|Load", "1|Lamp|159|\n2|Base|67|\n3|Load").replace(
        "7|Close", "6|Top|92|\n7|Close"
    )
    assert_line(write(tmp_path, text), 1, warning="(Top) was taken for a total")


def test_a_first_task_as_long_as_the_rest(tmp_path):
    """Precedence names it, so it is no total."""
    text = table("Task|Time|Pred", "{id}|{a}|{pred}").replace("|12|", "|147|")
    assert len(load(write(tmp_path, text)).tasks) == 6
    text = table("Task|Time|Pred", "{name}|{a}|{pred}").replace("|12|", "|147|")
    assert len(load(write(tmp_path, text)).tasks) == 6


@pytest.mark.parametrize(
    "header",
    [
        "Total sequence",
        "Time slot",
        "Robot step",
        "Level",
        "Max ref",
        "Start",
        "Unit",
        "Cost centre",
        "Station",
        "Model",
        "From",
        "",
    ],
)
@pytest.mark.parametrize("ids", [CODES, ["10", "20", "30", "40", "50", "60"], "234567", "FEDCBA"])
@pytest.mark.parametrize("at", [0, 3])
def test_ids_under_any_header(tmp_path, header, ids, at):
    """They are known by the precedence that names them."""
    cells = [["Work step", "{name}"], ["Time (s)", "{a}"], ["Predecessors", "{pred}"]]
    cells.insert(at, [header or " ", "{id}"])
    text = table(*("|".join(part) for part in zip(*cells, strict=True)), ids, join=", ")
    instance = assert_list(write(tmp_path, text), ARCS)
    assert (instance.tasks, instance.features) == (tuple(ids), set())


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Station|Time|Class", "{station}|{a}|VA"),
        ("Workstation|Category|Seconds", "WS{station}|{id}|{a}"),
        ("Arbeitsplatz|Zeit [s]|Art", "AP {station}|{a}|{id}"),
        ("Operator|Time (s)|Type", "{station}|{a}|{id}"),
        ("Operator|Time (s)", "Op {station}|{a}"),
        ("Station|Element|Time", "{station}|{id}|{a}"),
        ("Station|Operator|Work element|Time", "{station}|Ana|{id}|{a}"),
        ("工位|作业内容|工时", "{station}|{id}|{a}"),
        ("Yamazumi, line 2\nTakt|60\n\nStation|Time|Class", "OP{station}0|{a}|{id}"),
        ("Task|Time", "{id}|{a}"),
        ("Step|Name|Time", "1|{name}|{a}"),
        ("", "{id}|{a}"),
        ("", "{n}|{a}"),
        ("", "{n} {a}"),
        ("", "{id} {a}"),
        ("", "{a}|{name}"),
    ],
)
def test_a_task_for_each_row(tmp_path, header, row):
    """With no ids, or with names that repeat."""
    text = table(header, row, STEPS)
    assert_list(write(tmp_path, text))
    assert_list(workbook(tmp_path, Line=table(header, row.replace("} {", "}|{"), STEPS)))
    chain = assert_list(
        write(tmp_path, text),
        ((0, 1), (1, 2), (2, 3), (3, 4), (4, 5)),
        columns="predecessors=above",
    )
    assert not any("no precedence" in warning for warning in sources.warnings(chain))


@pytest.mark.parametrize(
    "text",
    [
        "Station|Time|Class\n1|12|VA\n|30|NVA\n2|25|VA\n|41|VA\n3|18|Walk\n|33|VA",
        "Station|Time|Class\n1|12|VA\n1|30|NVA\nTotal|42|\n2|25|VA\n2|41|VA\n"
        "2|18|NVA\nTotal|84|\n3|33|VA\nTotal|33|",
        "Station|Time|Class\n1|12|VA\n1|30|NVA\n|42|\n\n2|25|VA\n2|41|VA\n|66|\n"
        "\n3|18|NVA\n3|33|VA\n|51|\n|159|",
        "Station|Element|Time\nA||42\n|Walk|12\n|Fit|30\nB||66\n|Walk|25\n"
        "|Glue|41\nC||51\n|Test|18\n|Pack|33",
        "Station 1|Time\nWalk|12\nFit|30\n\nStation 2|Time\nWalk|25\nGlue|41\nTest|18\nPack|33",
        "Station|Time\n1|12\n1|30\n2|25\n2|41\n3|18\n3|33\n\nTakt (s)|60\nEfficiency|0.9",
        "Process|Time|Class\n1|12|VA\n1|30|NVA\n1|25|Walk\n2|41|VA\n2|18|NVA\n3|33|VA",
        "Element|Time\nStation 1\nWalk|12\nFit|30\nStation 2\nWalk|25\nGlue|41\n"
        "Test|18\nPack|33\nSum|159",
        "Station|Step|Description|Time\n1|1|Load|12\n1|2|Fit|30\n2|1|Walk|25\n"
        "2|2|Glue|41\n3|1|Test|18\n3|2|Pack|33",
    ],
)
def test_a_work_list_in_sections(tmp_path, text):
    """The stations' own rows and sums are no tasks."""
    assert_list(write(tmp_path, text))


@pytest.mark.parametrize(
    ("header", "row", "ids"),
    [
        ("Operator|Element|Time", "Op {station}|{id}|{a}", ["Walk", "Fit", "Walk", *NAMES[3:]]),
        ("Station|Step|Time", "{station}|{id}|{a}", "121212"),
        ("Task|Time", "{id}|{a}", "ABCABC"),
    ],
)
def test_rows_that_may_be_one_task(tmp_path, header, row, ids):
    path = write(tmp_path, table(header, row, ids))
    columns, meaning = next(iter(advice(path).items()))
    assert meaning.startswith("6 tasks")
    assert_list(path, columns=columns)


def test_a_repeated_name_in_precedence(tmp_path):
    """It may stand beside precedence, but not in it."""
    text = "Task|Time|Pred\nLoad|12|\nScrew|30|Load\nCover|25|Load\nScrew|41|Cover\n"
    instance = load(write(tmp_path, text))
    assert instance.tasks == ("Load", "Screw (1)", "Cover", "Screw (2)")
    assert instance.arcs == ((0, 1), (0, 2), (2, 3))
    assert "may mean either" in refusal(write(tmp_path, text + "Pack|5|Screw"))
    assert "task=none" in advice(write(tmp_path, text.replace("41", "30")))
    assert_list(write(tmp_path, table("Task|Time|Pred", "Screw|{a}|{pred}")), ARCS)
    arcs = write(tmp_path, PAIRS, name="arcs.txt")
    assert_list(
        write(tmp_path, table("", "{id}|{a}", STEPS)), ARCS, arcs=arcs, columns="task=A,time=B"
    )


@pytest.mark.parametrize(
    "form",
    ["{}", "Time\n{}", "Task times (s)\n\n{}", "# lamp\n{}\n\n", "Kesto\n{}"],
)
@pytest.mark.parametrize("gap", ["\n", "\r\n", ".0\n", " s\n", ",", " ", "\t"])
def test_a_bare_list_of_times(tmp_path, form, gap):
    """Down or across; tasks go by their order."""
    path = write(tmp_path, form.format(gap.join(f"{time:g}" for time in SECONDS)))
    assert_list(path, ARCS, arcs=write(tmp_path, PAIRS, name="arcs.txt"))
    assert_list(path, columns="time=A")


def test_what_only_looks_like_a_list(tmp_path):
    assert "may be robots" in refusal(
        write(tmp_path, table("", "{id} {a}.5 {b}.5", "ABCDEF")), columns="task=A"
    )
    assert_list(write(tmp_path, table("Time;Predecessors", "{a};")))


def test_arcs_that_count_from_zero(tmp_path):
    arcs = write(tmp_path, "".join(f"{a},{b}\n" for a, b in ARCS), name="arcs.txt")
    assert_list(write(tmp_path, table("", "{a}")), ARCS, arcs=arcs)


def test_a_list_that_may_be_a_benchmark(tmp_path):
    """Its first number may count the tasks."""
    assert "give --columns time=A" in refusal(write(tmp_path, "12\n30\n25\n41\n"))
    arcs = write(tmp_path, "1,2\n2,3\n", name="arcs.txt")
    assert "cut short" in refusal(write(tmp_path, "3\n30\n25\n41\n"), arcs=arcs)
    assert len(load(write(tmp_path, "2\n30\n25\n41\n")).tasks) == 4
    assert load(write(tmp_path, "2,5\n3\n1,5\n"), decimal="comma").times.sum() == 7
    assert_list(workbook(tmp_path, Line=table("", "{a}")))


@pytest.mark.parametrize(
    "block",
    [
        "Machine|Quantity\nPress|2\nOven|1\nSaw|1\nJig|4",
        "Equipment|Price\nPress|2000",
        "Part|Name|Qty\nP1|Base|1\nP2|Lens|2",
        "Shift|Start time|Hours\nEarly|6:00|8\nLate|14:00|8",
        "Break|Duration (min)\nLunch|30\nTea|10",
        "Product|Lamp\nDemand per day|400\nOperators|3",
        "Cycle time|Operators\n60|3",
        "Name|Role|Phone|Room|Shift\nAna|Lead|123|4|1\nBo|Fitter|124|4|2",
    ],
)
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Order|Description|Time (s)", "1{n}|{name}|{a}"),
        ("Order|Name|Robot A", "1{n}|{name}|{a}"),
        ("Station|Time|Class", "{station}|{a}|VA"),
    ],
)
def test_a_block_above_the_table(tmp_path, block, gap, header, row):
    assert_list(write(tmp_path, block + gap + table(header, row)))


def test_records_in_json(tmp_path):
    steps = [
        {"name": name, "seconds": time, "after": [NAMES[a] for a, b in ARCS if b == task]}
        for task, (name, time) in enumerate(zip(NAMES, SECONDS, strict=True))
    ]
    for top in (steps, {"product": "Lamp", "steps": steps}):
        assert_line(write(tmp_path, json.dumps(top, indent=1)), 1)


@pytest.mark.parametrize(
    "graph",
    [
        "digraph lamp {\n" + PAIRS.replace(",", " -> ") + "}",
        'strict digraph { rankdir=LR; node [shape=box]; 1 [label="a -> b"]; 1 -> {2; 3} -> 4\n'
        '"4" -> 5 -> 6 [color=red] // 6 -> 1\n}',
        "flowchart LR\n" + PAIRS.replace(",", " --> "),
    ],
)
def test_arcs_as_a_graph(tmp_path, graph):
    arcs = write(tmp_path, graph, name="arcs.dot")
    assert_line(write(tmp_path, table("Task|Time", "{id}|{a}")), 1, arcs=arcs)


@pytest.mark.parametrize(
    "row", ["{id} {a} {succ} ; {pred}", "{id} {a} {pred} | {succ}", "{id} {a} {succ};{pred};"]
)
def test_no_advice_for_rows_that_were_not_split(tmp_path, row):
    """Any would take a list of tasks for a time, or leave out a row."""
    assert not advice(write(tmp_path, table("", row)))
