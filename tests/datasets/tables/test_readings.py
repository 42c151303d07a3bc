"""Tables that could be read in more than one way: each is read rightly and told, or refused."""

import io
import re
import zipfile

import pytest
from spreadsheets import ARCS, NAMES, advice, assert_line, refusal, table, workbook, write

from ralb.datasets import load, sources

TASKS = table("Task|Time|Predecessors", "{id}|{a}|{pred}", join=", ")
TIMES = table("Task|Time", "{id}|{a}")
EXAMPLE = "Task|Time|Predecessors\n1|10|\n2|20|1\n3|15|2"


def manual(folder, text, warning=None, encoding="utf-8", **options):
    return assert_line(write(folder, text, encoding), 1, warning=warning, **options)


def matrix(corner, ids="123456", tick="1", blank="0", turned=False):
    arcs = {arc[::-1] for arc in ARCS} if turned else set(ARCS)
    rows = [[ids[i], *(tick if (i, j) in arcs else blank for j in range(6))] for i in range(6)]
    return "\n".join("|".join(row) for row in [[corner, *ids], *rows])


@pytest.mark.parametrize("name", ["Example", "Beispiel", "Contoh", "記入例", "Пример"])
@pytest.mark.parametrize("header", ["Work content|Time|Predecessors", "Työ|Kesto|Ennen"])
def test_an_example_sheet_gives_way(tmp_path, name, header):
    """Even to a sheet whose headers we know less well."""
    own = table(header, "{id}|{a}|{pred}", NAMES, join=", ")
    assert_line(workbook(tmp_path, **{name: EXAMPLE, "Own": own}), 1, warning="for an example")
    path = workbook(tmp_path, Sheet1=EXAMPLE, Sheet2=own)
    assert "choose one with --sheet" in refusal(path)
    assert load(path, sheet="Sheet2").arcs == ARCS


def test_an_example_beside_tasks_with_arcs_of_their_own(tmp_path):
    """Only the example has a column of predecessors, and must not win by that."""
    path = workbook(tmp_path, Example=EXAMPLE, Tasks=TIMES, Arcs=matrix("From \\ To"))
    assert "choose one with --sheet" in refusal(path)
    assert_line(path, 1, sheet="Tasks")


@pytest.mark.parametrize(
    "notes",
    [
        "Lamp line\n\nTimes were taken early.\nEach task lists its predecessors.",
        "1|Ask the planner first\n2|Times are from March",
    ],
)
def test_a_sheet_of_notes(tmp_path, notes):
    """It is named, and does not stand in the way."""
    assert_line(workbook(tmp_path, Notes=notes, Data=TASKS), 1, warning="not used: sheet 'Notes'")
    assert_line(workbook(tmp_path, Notes=notes, Data=TIMES, Arcs=matrix("From/To")), 1)


@pytest.mark.parametrize(
    "last",
    [
        "7;Total time;159;",
        "7;Gesamtzeit;159;\n\nStand: März",
        "7;Toplam süre;150;",
        "7;Yhteensä;159;",
        "7;总工时;159;6",
        "7;;159;",
        "7;Итого;159;-\n8;Takt time;60;-",
    ],
)
def test_a_numbered_total(tmp_path, last):
    """It is known by its sum, or by its word and nearly its sum."""
    text = table("No;Description;Time;Pred", "{id};{name};{a};{pred}", below=last)
    manual(tmp_path, text, "taken for a total")


@pytest.mark.parametrize(
    "header",
    [
        "SMV",
        "S.A.M",
        "Operation SAM",
        "SMV (per piece)",
        "Standard minutes",
        "Std. Min.",
        "Minutos estándar",
        "Minutes per piece",
        "Standard Minute Value",
        "Waktu baku (menit)",
    ],
)
def test_standard_minutes(tmp_path, header):
    """They are minutes, however they are spelled."""
    instance = load(write(tmp_path, table(f"Op No;{header};Pred", "{id};{a};{pred}")))
    assert (instance.time_unit, instance.times[0, 0]) == ("min", 12)


@pytest.mark.parametrize(
    "header",
    [
        "Mean time;Std",
        "Mean;SD",
        "Time;Time std",
        "Avg (s);Std (s)",
        "μ;σ",
        "Mittlere Zeit;Standardabweichung",
        "Temps moyen (s);Écart-type (s)",
        "Tiempo promedio;Desviación estándar del tiempo",
        "Ortalama süre;Standart sapma",
        "Waktu rata-rata;Standar deviasi",
        "Среднее время, с;СКО, с",
        "平均时间;标准差",
        "평균 시간;표준편차",
    ],
)
def test_a_deviation_is_not_the_time(tmp_path, header):
    """Nor is it a second robot."""
    text = table(f"Task;{header};Pred", "{id};{a};{b};{pred}")
    instance = manual(tmp_path, text)
    assert instance.time_unit == "s"
    assert (instance.deviations > 0).all()


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Zeit [min];Zeit [s]", 1 / 60),
        ("SMV;Seconds", 1 / 60),
        ("TMU;Time (s)", 1 / 0.036),
        ("Minutos;Tiempo", 1 / 60),
        ("工时(小时);工时(秒)", 1 / 3600),
    ],
)
def test_one_time_in_two_units(tmp_path, header, factor):
    """The column in seconds is read, if the other agrees with it as far as it is rounded."""
    lines = table(f"Task;Pred;{header}", "{id};{pred};{a}").splitlines()
    rows = [
        f"{line.rpartition(';')[0]};{float(time := line.split(';')[2]) * factor:.3f};{time}"
        for line in lines[1:]
    ]
    assert manual(tmp_path, "\n".join([lines[0], *rows]), "not used").time_unit == "s"


def stored_as_zero(path):
    """What most scripts write for a formula."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(
                name, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", source.read(name))
            )
    path.write_bytes(buffer.getvalue())
    return path


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Task|Observed time|Standard time|Pred", "{id}|{a}|=B2*1.2|{pred}"),
        ("Task|Time|Pred", "{id}|=1+{a}|{pred}"),
        ("Task|Time|Pred", "{id}|{a}|=A1"),
        ("Task|Time|Pred", "=ROW()|{a}|{pred}"),
        ("Task|R1|R2|Pred", "{id}|{a}|=B2*2|{pred}"),
        ("Task|R1|Atlas|Pred", "{id}|{a}|=B2*2|{pred}"),
    ],
)
def test_formulas_that_were_never_calculated(tmp_path, header, row):
    """They are refused, whether the file has nothing for them or 0."""
    path = workbook(tmp_path, Tasks=table(header, row))
    assert "never calculated" in refusal(path)
    assert "never calculated" in refusal(stored_as_zero(path))


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("ids", ["123456", ["1", "2", "30", "40", "50", "60"]])
def test_lists_with_a_number_format(tmp_path, mark, ids):
    """`2,3` shown with two decimals is 2.30, as is `2,30`."""
    text = table("Task;Time;Pred", "{id};{a};{pred}", ids, join=".")
    text = re.sub(r";([\d.]+)(?=\n)", lambda m: f";{float(m[1]):.2f}".replace(".", mark), text)
    manual(tmp_path, text, "was read as 2 and 3")


def test_a_conjunction_that_is_an_id(tmp_path):
    """The spelling or the other lists decide, or else the user does."""
    text = table("Task;Time;Pred", "{id};{a};{pred}", "ABCDEF", join=" e ")
    manual(tmp_path, text, 'read as "and"')
    manual(tmp_path, text.upper(), 'read as "and"')
    assert "as B;C or B;E;C" in refusal(
        write(tmp_path, text.upper().replace("B E C", "B") + "G;5;B E C")
    )
    blanks = table("Task;Time;Pred", "{id};{a};{pred}", "ABCDEF", below="G;5;B E F")
    assert load(write(tmp_path, blanks)).arcs == tuple(sorted({*ARCS, (1, 6), (4, 6), (5, 6)}))


@pytest.mark.parametrize(
    ("stem", "cell"),
    [
        ("Task ", "Task 2 & 3"),
        ("Task ", "Tasks 2 and 3"),
        ("Tarea ", "Tareas 2 y 3"),
        ("OP-", "OP-2/3"),
        ("工序", "工序2、3"),
        ("T", "2, 3"),
        ("", "Vorgang 2 und 3"),
        ("", "2和3"),
        ("작업", "작업2와 3"),
        ("Görev ", "Görev 2 ve 3"),
        ("Adım ", "Adım 2-3"),
    ],
)
def test_a_stem_written_once(tmp_path, stem, cell):
    """The number is enough to find `Task 3`."""
    text = table("Task;Time;Pred", "{id};{a};{pred}", [f"{stem}{n}" for n in range(1, 7)], join="?")
    manual(tmp_path, text.replace(f"{stem}2?{stem}3", cell))


@pytest.mark.parametrize(
    ("header", "row", "ids"),
    [
        ("Task;Time;Pred", "{name};{a};{pred}", "123456"),
        ("Tarefa;Tempo;Sucessores", "{name};{a};{succ}", "123456"),
        ("Time;Predecessors", "{a};{pred}", "123456"),
        ("Time;Predecessors", "{a};{pred}", "012345"),
        ("Time;Predecessors", "{a};{pred}", "ABCDEF"),
        ("Vorgang;Dauer;Vorgänger", "{name};{a};{pred}", "234567"),
    ],
)
def test_tasks_by_row_number(tmp_path, header, row, ids):
    """From 1, from 0, from A, or as the spreadsheet numbers its rows."""
    assert manual(tmp_path, table(header, row, ids), "tasks go by").tasks == tuple(ids)


@pytest.mark.parametrize("header", ["Order", "Reihenfolge", "Urutan", "Rank"])
def test_the_id_in_the_last_column(tmp_path, header):
    """It is found by what precedence names."""
    text = table(f"Task;Time;Pred;Notes;{header}", "{name};{a};{pred};;{id}", "975312")
    assert manual(tmp_path, text).tasks == tuple("975312")


@pytest.mark.parametrize(
    ("row", "options"),
    [
        ("{id},{a},{pred}", {"join": ","}),
        ("{id};{name};{pred};{a}", {"none": "-", "ids": "ABCDEF"}),
        ("{id}\t{a}\t{succ}", {"ids": NAMES, "join": ", "}),
        ("{name};{id};{a};{pred}", {"none": "0"}),
        ("{id} {pred} {a}", {"none": "-", "join": "/", "ids": "ABCDEF"}),
        ("{id} {a} {pred}", {"none": "-", "join": ",", "ids": "ABCDEF"}),
    ],
)
def test_no_header(tmp_path, row, options):
    """The column that names the tasks of another is their precedence."""
    manual(tmp_path, table("", row, **options), "the cells decided")


@pytest.mark.parametrize(
    ("first", "start", "last"),
    [
        ("0;;0;0", "0", ""),
        ("0;;0;", "0", "7;;0;6"),
        ("Start;;-;-", "Start", "End;;0;6"),
        ("S;Início;0,0;", "S", ""),
    ],
)
def test_dummy_rows(tmp_path, first, start, last):
    """A start or an end that takes no time is no task."""
    rows = table(f"No;Name;Time;Pred\n{first}", "{id};{name};{a};{pred}", none=start, below=last)
    manual(tmp_path, rows, "as a dummy start or end")


def test_a_dummy_that_is_kept(tmp_path):
    """The advice for keeping it works."""
    text = table("No;Time;Pred\n0;0 s;", "{id};{a} s;{pred}", none="0")
    assert load(write(tmp_path, text)).tasks[0] == "0"


@pytest.mark.parametrize(
    "arcs",
    [
        "Precedence relations\n" + "\n".join(f"({a + 1},{b + 1})" for a, b in ARCS),
        "Vorrang\n" + "\n".join(f"{a + 1}-{b + 1}" for a, b in ARCS),
        "\n".join(f"{a + 1} → {b + 1}" for a, b in ARCS),
        "No|Relación\n" + "\n".join(f"{n}|({a + 1}; {b + 1})" for n, (a, b) in enumerate(ARCS)),
        "P = {" + ", ".join(f"({a + 1}, {b + 1})" for a, b in ARCS) + "}",
        "1->2->4->5->6; 1->3->4",
        "Pairs\n" + "\n".join(f"{a + 1},{b + 1}" for a, b in ARCS),
        matrix("From \\ To"),
        matrix("Task", tick="x", blank=""),
        matrix("", turned=True),
        "Matriz de precedencias\n\n" + matrix("Hasta/Desde", turned=True, tick="✓", blank="-"),
        "\n".join(line[2:] for line in matrix("").splitlines()[1:]),
    ],
)
def test_pairs_and_matrices(tmp_path, arcs):
    """On another sheet, under the tasks, or in a second file."""
    second = write(tmp_path, arcs.replace("|", "\t"), name="arcs.txt")
    for path, options in (
        (lambda: workbook(tmp_path, Times=TIMES, Arcs=arcs), {}),
        (lambda: workbook(tmp_path, Times=f"{TIMES}\n{arcs}"), {}),
        (lambda: write(tmp_path, TIMES), {"arcs": second}),
    ):
        instance = load(path(), **options)
        assert (len(instance.tasks), instance.arcs) == (6, ARCS)


def test_pairs_and_a_matrix_beside_the_times(tmp_path):
    """The pairs have nothing to do with the tasks of their rows."""
    pairs = ["Precedence relations", *(f"({a + 1},{b + 1})" for a, b in ARCS)]
    manual(tmp_path, "\n".join(map("|".join, zip(TIMES.splitlines(), pairs, strict=True))))
    for ids in ("123456", ["T1", "T2", "T3", "T4", "T5", "T6"]):
        times = table("Task|Time", "{id}|{a}", ids).splitlines()
        cells = [line.partition("|")[2] for line in matrix("", ids).splitlines()]
        manual(tmp_path, "\n".join(map("|".join, zip(times, cells, strict=True))), "was put before")


@pytest.mark.parametrize(
    ("names", "none", "encoding"),
    [
        ("上料 压装 打磨 点胶 测试 包装", "无", "gbk"),
        ("上料 压装 打磨 点胶 测试 包装", "", "gbk"),
        ("上料 壓裝 打磨 點膠 測試 包裝", "", "cp950"),
        ("供給 圧入 研磨 接着 検査 梱包", "", "cp932"),
        ("투입 압입 연마 접착 검사 포장", "", "cp949"),
        ("Рама Вал Крышка Пружина Тест Упаковка", "нет", "cp1251"),
    ],
)
def test_short_text_in_a_code_page(tmp_path, names, none, encoding):
    """A few words under English headers are enough."""
    text = table("Task,Time,Pred", "{id},{a},{pred}", names.split(), none)
    assert manual(tmp_path, text, "not Unicode", encoding).tasks == tuple(names.split())


def test_readings_of_a_stopwatch(tmp_path):
    """Numbered columns beside their mean are no robots."""
    text = table(
        "Tarefa;Medição 1;Medição 2;Medição 3;Média;Pred", "{id};{a}.4;{a}.2;{a}.1;{a};{pred}"
    )
    manual(tmp_path, text, "taken for readings of 'Média'")


def test_minutes_beside_seconds(tmp_path):
    """Neither part is the time."""
    text = table("Task;Minutes;Seconds;Pred", "{id};{station};{a};{pred}")
    assert next(iter(advice(write(tmp_path, text)))) == "parts=Minutes,Seconds"


@pytest.mark.parametrize(
    "sheets",
    [
        {"Help": "Column|Meaning\nTask|Its number\nTime|In seconds\nPredecessors|Tasks before it"},
        {"Versions": "1.0\n1.1\n2.0", "Flow": "Load -> Press -> Pack"},
        {"Setup": "Parameter|Value|Unit\nVoltage|230|V", "Product": "Name|Lamp\nYear|2024"},
        {"Staff": "Station|Operator\n1|Ana\n2|Bo", "Products": "Product|Demand\nA|5\nB|2"},
        {"Tasks": f"Example\n{EXAMPLE}\n\nYour line\n{TASKS}"},
    ],
)
def test_what_only_looks_like_data(tmp_path, sheets):
    """It leaves the instance as it is, and is named."""
    plain = load(workbook(tmp_path, Tasks=TASKS))
    instance = load(workbook(tmp_path, **{"Tasks": TASKS, **sheets}))
    assert instance.hash == plain.hash
    assert all(repr(name) in " ".join(sources.warnings(instance)) for name in sheets)


def test_advice_that_would_fail_tells_the_next_fault(tmp_path):
    """An example of --columns is shown only if it works, and keeps what the user gave."""
    text = table("Task;Pred;Zeit;Dauer", "{id};{pred};{a};{b}")
    message = refusal(write(tmp_path, text.replace("2 3", "2 9")))
    assert "gives" not in message
    assert "'9' in '2 9' is not a task" in message
    assert '"task=Task,time=Zeit"' in refusal(write(tmp_path, text), columns="task=Task")


@pytest.mark.parametrize("name", ["line.csv", "line.yaml"])
@pytest.mark.parametrize(
    ("time", "warned"), [(999999, True), (999, True), (1e9, True), (99, False), (2400, False)]
)
def test_a_stand_in_for_cannot_do(tmp_path, name, time, warned):
    """It is told in any format, and the way to write it works."""
    text = "Task,Pred,R1,R2\nA,,12,{}\nB,A,30,22"
    if name == "line.yaml":
        text = (
            "robots: [R1, R2]\ntasks:\n- {{id: A, times: [12, {}]}}\n- {{id: B, times: [30, 22]}}"
        )
    warnings = sources.warnings(load(write(tmp_path, text.format(time), name=name)))
    assert any("write - or Inf" in warning for warning in warnings) == warned
    assert load(write(tmp_path, text.format("Inf"), name=name)).times[0, 1] > 1e300
