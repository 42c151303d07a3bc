"""The same line in the words and habits of other trades, programs and languages."""

import pytest
from spreadsheets import ARCS, assert_line, open_document, refusal, table, workbook, write

from ralb.datasets import load

HEAD, ROW = "Task|Time|Pred", "{id}|{a}|{pred}"
LINE = table(HEAD, ROW)


def with_lists(folder, *cells, ids="123456"):
    rows = [
        f"{name}|{10 + at}|{cell}"
        for at, (name, cell) in enumerate(zip(ids, ("", *cells), strict=True))
    ]
    return write(folder, "\n".join([HEAD, *rows]))


def before(instance, task):
    return [first for first, second in instance.arcs if second == task]


@pytest.mark.parametrize("link", ["FS", "FS+0d", " FS + 0 days", "EA"])
def test_links_of_project_planners(tmp_path, link):
    cells = [cell.replace("*", link) for cell in ("1*", "1*", "2*,3*", "4", "5*")]
    assert load(with_lists(tmp_path, *cells)).arcs == ARCS


@pytest.mark.parametrize("cell", ["4SS", "4FS+2d", "4FS-0.5 days"])
def test_a_lag_or_an_overlap_is_refused(tmp_path, cell):
    assert "a lag or an overlap" in refusal(with_lists(tmp_path, "1", "1", "2,3", cell, "5"))


@pytest.mark.parametrize("word", ["a", "ja", "και"])
def test_a_word_that_joins_every_list_is_and(tmp_path, word):
    path = with_lists(tmp_path, "A", "A", f"B {word} C", "C", f"B {word} E", ids="ABCDEF")
    assert [before(load(path), task) for task in (3, 5)] == [[1, 2], [1, 4]]


def test_or_is_not_and(tmp_path):
    assert "'or'" in refusal(with_lists(tmp_path, "1", "1", "2 or 3", "3", "4 or 5"))


@pytest.mark.parametrize(
    ("fourth", "fifth", "last", "tasks"),
    [
        ("2,3", "1", "3 to 5", [2, 3, 4]),
        ("2,3", "1", "3 a 5", [2, 3, 4]),
        ("2,3", "1", "All", [0, 1, 2, 3, 4]),
        ("1-2", "1", "3-5", [2, 3, 4]),  # or else nothing would follow task 4
        ("1-2", "4", "3-5", [2, 4]),
    ],
)
def test_ranges(tmp_path, fourth, fifth, last, tasks):
    instance = load(with_lists(tmp_path, "1", "1", fourth, fifth, last))
    assert before(instance, 5) == tasks
    assert any(f"{last!r} was read as" in note for note in instance.notes)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Line", "单位：分钟\n" + LINE),
        ("Line", "(単位:分)\n" + LINE),
        ("Line", "Operation bulletin (SMV)\n" + LINE),
        ("Line", LINE.rstrip() + "\n\n* Zeiten in Minuten"),
        ("Times (min)", LINE),
        ("Line", table("Task|Temps (mn)|Pred", ROW)),
        ("Line", table("Task|TimeInMinutes|Pred", ROW)),
    ],
)
def test_minutes_said_in_passing(tmp_path, name, text):
    assert load(workbook(tmp_path, **{name: text})).time_unit == "min"


@pytest.mark.parametrize("unit", ["1/100 min", "centièmes de minute"])
def test_hundredths_of_a_minute(tmp_path, unit):
    path = write(tmp_path, table(f"Task|Time ({unit})|Pred", ROW))
    assert assert_line(path, robots=1, scale=0.6).time_unit == "s"


def test_figures_under_the_grand_total_are_no_tasks(tmp_path):
    text = table("No|Name|Time|Pred", "{id}|{name}|{a}|{pred}").rstrip() + "\n7|Total|159|\n"
    assert_line(write(tmp_path, text + "8|Target per hour|120|"), robots=1, warning="Target")
    further = text + "8|Clean tray|21|\n9|Grand total|180|"
    assert load(write(tmp_path, further)).tasks == (*"123456", "8")


@pytest.mark.parametrize(
    ("header", "below", "weights"),
    [
        ("Task|Van|Sedan|Pred", "", (0.5, 0.5)),
        ("Mixed-model line\nTask|Ajax|Hera|Pred", "", (0.5, 0.5)),
        ("Task|Ajax (75%)|Hera (25%)|Pred", "", (0.75, 0.25)),
        ("Task|Ajax|Hera|Pred", "\nDemand|300|100|", (0.75, 0.25)),
        ("Task|Model A|Model B|Pred", "\nMix|75%|25%|", (0.75, 0.25)),
    ],
)
def test_signs_of_product_models(tmp_path, header, below, weights):
    text = table(header, "{id}|{a}|{b}|{pred}").rstrip() + below
    assert load(write(tmp_path, text)).models.weights == weights


def test_deviations_under_any_name(tmp_path):
    path = write(tmp_path, table("Task|Média|DP|Pred", "{id}|{a}|2.{n}|{pred}"))
    assert_line(path, robots=1, warning="'DP' were not read")
    path = write(tmp_path, table("Task|Keskiarvo|Hajonta|Pred", "{id}|{a}|2.{n}|{pred}"))
    assert '"time=Keskiarvo"' in refusal(path)
    header = "Task|KUKA mean|KUKA std|ABB mean|ABB std|Pred"
    assert load(write(tmp_path, table(header, "{id}|{a}|2|{b}|3|{pred}"))).times[0].tolist() == [
        12,
        15,
    ]


@pytest.mark.parametrize("header", ["Operation direction", "Position"])
def test_sides_are_no_descriptions(tmp_path, header):
    rows = [
        f"{row}|{cell}" for row, cell in zip(LINE.split("\n"), [header, *"LRLRLR"], strict=False)
    ]
    assert load(write(tmp_path, "\n".join(rows))).sides == ("left", "right") * 3


def test_pairs_after_a_label_or_beside_their_task(tmp_path):
    times = table("Task|Time", "{id}|{a}")
    for form in ("({},{}) ", "{}-{}; ", "<{},{}> "):
        pairs = "".join(form.format(a + 1, b + 1) for a, b in ARCS).strip("; ")
        assert load(workbook(tmp_path, Times=times, More=f"Precedence:|{pairs}")).arcs == ARCS
    cells = ("(1,2)", "(1,3)", "(2,4), (3,4)", "(4,5)", "(5,6)")
    assert load(with_lists(tmp_path, *cells)).arcs == ARCS


def test_a_matrix_with_its_ids_on_the_diagonal(tmp_path):
    ids = [f"T{number}" for number in range(1, 7)]
    cells = [[ids[a] if a == b else "x" * ((a, b) in ARCS) for b in range(6)] for a in range(6)]
    rows = [["Task", *ids], *([name, *row] for name, row in zip(ids, cells, strict=True))]
    times = table("Task|Time", "{id}|{a}", ids=ids)
    assert load(workbook(tmp_path, Times=times, M="\n".join(map("|".join, rows)))).arcs == ARCS


def test_a_start_that_names_itself(tmp_path):
    for start, time in (("S", "0"), ("Begin", "n/a")):
        text = table(f"{HEAD}\n{start}|{time}|{start}", ROW, none=start)
        assert_line(write(tmp_path, text), robots=1, warning="dummy")


def with_formula(folder, cell, below=""):
    """Two robots, with a formula's `cell` for the second time of the last task."""
    plain = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    lines = table("Task|Pred|R1|R2", "{id}|{pred}|{a}|{b}").strip().split("\n")
    rows = ["".join(map(plain.format, line.split("|"))) for line in lines]
    rows[-1] = rows[-1].replace(
        plain.format(48), f'<table:table-cell table:formula="of:=1>0"{cell}'
    )
    return open_document(folder, rows, below=below)


def test_formulas_in_open_documents(tmp_path):
    assert_line(with_formula(tmp_path, ' office:value-type="float" office:value="48"/>'))
    assert "never calculated" in refusal(with_formula(tmp_path, "/>"))
    failed = ' office:value-type="string" office:string-value="" calcext:value-type="error">'
    path = with_formula(tmp_path, failed + "<text:p>#DIV/0!</text:p></table:table-cell>")
    assert "#DIV/0!" in refusal(path)


def test_a_rule_beside_an_unknown_word(tmp_path):
    """Zones mean the same whatever the word is, and stations do not."""
    cells = ["Vehicle zone|Kielletty station", "Cab|2", "Cab|", "Axle|", "Cab|", "Axle|", "Cab|"]
    rows = [f"{row}|{cell}" for row, cell in zip(LINE.split("\n"), cells, strict=False)]
    path = write(tmp_path, "\n".join(rows))
    rules = assert_line(path, robots=1, warning='"station=Kielletty station"').restrictions
    assert (rules.zones[:3], rules.stations) == (("Cab", "Cab", "Axle"), ())
    assert load(path, columns="station=Kielletty station").restrictions.stations[0] == (2,)


def test_a_far_cell_in_an_open_document(tmp_path):
    gap = '<table:table-row table:number-rows-repeated="2900"><table:table-cell/></table:table-row>'
    far = (
        '<table:table-row><table:table-cell table:number-columns-repeated="2900"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    path = with_formula(tmp_path, ' office:value-type="float" office:value="48"/>', gap + far)
    assert_line(path, warning="column DGO")
