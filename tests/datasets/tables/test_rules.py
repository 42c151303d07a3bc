"""A factory's rules, from columns and sheets."""

import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from spreadsheets import ARCS, TIMES, refusal, table, workbook, write

from ralb.datasets import Instance, load, sources
from ralb.datasets.model.draft import ReadOptions
from ralb.datasets.model.rules.product_models import ProductModels
from ralb.datasets.model.rules.restrictions import Restrictions
from ralb.datasets.model.rules.setups import Setups
from ralb.datasets.reader import read_data
from ralb.datasets.writer import encode

TASKS = table("Task|Pred|Arm (s)|Gantry (s)", "{id}|{pred}|{a}|{b}", "ABCDEF")


def beside(header, cells, tasks=TASKS):
    """The tasks with one more column."""
    return "\n".join(
        map("|".join, zip(tasks.splitlines(), [header, *cells.split("|")], strict=True))
    )


def told(instance):
    return " ".join(sources.warnings(instance))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Fixed station", "1|||2; 3||3"),
        ("Station", "1|-|-|2, 3|-|3"),
        ("Erlaubte Stationen", "S1|alle||S2 oder S3||S3"),
        ("Postes autorisés", "Poste 1|||2-3||3.0"),
        ("Estación fija", "1|||2 y 3||3"),
        ("Sabit istasyon", "1|0|0|2.3|0|3"),
        ("固定工位", "工位1|||2、3||3"),
        ("Допустимые станции", "1|любая||2–3||3"),
    ],
)
def test_stations(tmp_path, header, cells):
    """The column is applied and named, and can be switched off."""
    path = write(tmp_path, beside(header, cells))
    instance = load(path)
    assert instance.restrictions.stations == ((1,), (), (), (2, 3), (), (3,))
    assert repr(header) in told(instance)
    assert load(path, columns="station=none").restrictions is None


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Station", "1|1|2|2|3|3"), ("Workstation", "1||2||3|"), ("Current station", "2|||1||")],
)
def test_todays_stations(tmp_path, header, cells):
    """They are no rule, until the user says so in the way that the warning shows."""
    path = write(tmp_path, beside(header, cells))
    assert (instance := load(path)).restrictions is None
    fixed = load(path, columns=re.search(r'--columns "(station.*?)"', told(instance))[1])
    assert fixed.restrictions.stations[0] == (int(cells[0]),)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Side", "L|R|E||l|R"),
        ("Seite", "links|rechts|beliebig|egal|Links|re"),
        ("Lado", "E|D|A|-|E|D"),
        ("Lado", "Izquierda|Derecha|Indistinto||I|D"),
        ("Côté", "G|D|E||gauche|droite"),
        ("Taraf", "Sol|Sağ|Farketmez||SOL|SAĞ"),
        ("Direction", "L|R|E|E|L|R"),
        ("操作方位", "左|右|均可||左侧|右侧"),
        ("Side (L/R/E)", "Left side|Right side|L/R|either|LH|RH"),
        ("Side (L/R/Both)", "L|R|Both|B|L|R"),
    ],
)
def test_sides(tmp_path, header, cells):
    """Words and initials, of which E is left in Portuguese."""
    sides = load(write(tmp_path, beside(header, cells))).sides
    assert sides == ("left", "right", "either", "either", "left", "right")


@pytest.mark.parametrize("word", ["Both", "both sides", "B", "L+R", "beide", "Ambos", "两侧"])
def test_both_sides_are_asked_about(tmp_path, word):
    """The task may need both at once, and would then take twice the room."""
    message = refusal(write(tmp_path, beside("Side", f"L|R|{word}|L|L|R")))
    assert f"row 4, column 'Side': {word!r} may mean either side, or both at once" in message


@pytest.mark.parametrize(
    ("fixed", "today", "expected"),
    [
        ("OP10||||OP30|", "", [(1,), (3,)]),
        ("OP20||||OP20-OP40|", "", [(2,), (2, 3, 4)]),
        ("ST010||||ST020|", "", [(1,), (2,)]),
        ("100||||300|", "", [(1,), (3,)]),
        ("OP10||||OP40|", "OP10|OP10|OP15|OP15|OP40|OP40", [(1,), (3,)]),
        ("110||||130|", "110|110|120|120|130|130", [(1,), (3,)]),
        ("#10||||#30|", "", [(10,), (30,)]),
        ("OP1||||OP3|", "", [(1,), (3,)]),
        ("5||||10|", "", [(5,), (10,)]),
    ],
)
def test_station_names(tmp_path, fixed, today, expected):
    """They count in tens, or in the order of today's line."""
    text = beside("Fixed station", fixed)
    instance = load(write(tmp_path, beside("Current station", today, text) if today else text))
    assert list(filter(None, instance.restrictions.stations)) == expected


def test_station_names_hold_across_sheets(tmp_path):
    """Their reading is told. Names that show no place are refused."""
    robots = "Station|Allowed robots\nOP20|Gantry"
    instance = load(workbook(tmp_path, Tasks=beside("Fixed station", "OP10|||||"), Robots=robots))
    assert instance.restrictions.station_robots == ((2, (1,)),)
    assert "OP10, OP20 were taken for the line's stations 1, 2" in told(instance)
    unclear = write(tmp_path, beside("Fixed station", "OP10||OP15|||OP30"))
    assert "Number the stations from 1" in refusal(unclear)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_round_numbers_of_stations_are_written_as_numbers(format):
    rules = Restrictions([[10], [20, 30], range(40, 60)])
    instance = Instance("line", "ABC", ["R1"], [[1], [2], [3]], restrictions=rules)
    assert encode(instance, format)[1] == []


def test_huge_ranges_of_stations_are_refused(tmp_path):
    """They are counted before they are spelled out, wherever they stand."""
    rows = "".join(f"\nT{task},5,1-50000" for task in range(5000))
    assert "250,000,000 stations" in refusal(write(tmp_path, "Task,Time,Allowed stations" + rows))
    rows = "".join(f"\n- {{id: T{task}, time: 5, stations: 1-50000}}" for task in range(5000))
    assert "250,000,000 stations" in refusal(write(tmp_path, "tasks:" + rows, name="line.yaml"))
    robots = "Station|Allowed robots\n" + ";".join(["1-50000"] * 200) + "|Arm"
    assert "10,000,000 stations" in refusal(workbook(tmp_path, Tasks=TASKS, Robots=robots))


def test_columns_that_hold_something_else(tmp_path):
    """Many strange cells are told, and one is refused."""
    path = write(tmp_path, beside("Side", "top|top|below|top|below|"))
    assert "'Side' was not applied" in told(load(path))
    assert load(path, columns="zone=Side").restrictions.zones[2] == "below"
    assert "row 4, column 'Side'" in refusal(write(tmp_path, beside("Side", "L|R|Q|L|R|L")))
    assert "'Forbidden stations'" in told(
        load(write(tmp_path, beside("Forbidden stations", "1|||2||")))
    )


def test_zones_tools_and_settings(tmp_path):
    """Settings stand above the tasks or on a sheet, in any unit."""
    tasks = beside("Werkzeug", "a|a|b|B|c|c", beside("Zone", "top||Top|-|below|below"))
    line = "Setting|Value\nMax tools|2\nTool change (min)|0.05\nDemand|450/7.5h\nStations|3"
    for sheets in ({"Tasks": tasks, "Line": line}, {"Tasks": f"{line}\n\n{tasks}"}):
        instance = load(workbook(tmp_path, **sheets))
        assert instance.restrictions == Restrictions(
            zones=("top", "", "top", "", "below", "below"), max_tools=2
        )
        assert (instance.tools, instance.setups.tool_change) == (tuple("aabbcc"), 3)
        assert (instance.max_cycle_time, instance.stations) == (60, 3)
    assert "tools have no effect" in told(load(write(tmp_path, tasks)))


@pytest.mark.parametrize(
    ("line", "takt"),
    [
        ("Demand|60/h", 60),
        ("Demand (parts/h)|120", 30),
        ("Bedarf pro Schicht|450\nArbeitszeit (min)|450", 60),
        ("Daily demand|900|pcs\nAvailable time|7.5|h", 30),
        ("Takt time|1.5 min", 90),
        ("Daily demand|900", None),
    ],
)
def test_a_demand(tmp_path, line, takt):
    """It needs its working time."""
    instance = load(workbook(tmp_path, Tasks=TASKS, Settings=line))
    assert instance.max_cycle_time == takt
    assert ("was not applied" in told(instance)) == (takt is None)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Groups": "Rule|Tasks\ntogether|B; C\napart|A, F"},
        {"Regeln": "Vorgang 1|Vorgang 2|Regel|Grund\nB|C|zusammen|Kleber\nA|F|getrennt|Öl"},
        {"Sheet2": "Group|Task|Rule\n1|B|same station\n1|C|same station\n2|A|apart\n2|F|apart"},
        {"Together": "B|C", "Apart": "Tasks\nA; F"},
        {"Zoning": "Together|Apart\nB, C|A, F"},
        {"约束": "同一工位|B|C\n不同工位|A|F"},
        {"Tasks": beside("Not with", "F|||||", beside("Same station as", "||B|||"))},
        {"Tasks": beside("Apart", "hot|||||hot", beside("Together", "|G1|G1|||"))},
        {"Tasks": f"{TASKS}\nRule|Tasks\ntogether|B; C\napart|A; F"},
    ],
)
def test_groups(tmp_path, sheets):
    """As lists, pairs, members or columns."""
    instance = load(workbook(tmp_path, **{"Tasks": TASKS, **sheets}))
    assert instance.restrictions == Restrictions(together=((1, 2),), apart=((0, 5),))
    assert instance.arcs == ARCS


@pytest.mark.parametrize(
    "sheet",
    [
        "Station|Allowed robots\n1|Gantry\n3|arm, gantry",
        "Estación|Robot\n1|Gantry\n2|-\n3|Arm\n3|Gantry",
        "Station|Arm|Gantry\n1||x\n3|x|x",
    ],
)
def test_station_robots(tmp_path, sheet):
    """As lists or as ticks."""
    path = workbook(tmp_path, Tasks=TASKS, Stations=sheet)
    assert load(path).restrictions.station_robots == ((1, (1,)), (3, (0, 1)))
    assert load(path, columns="station_robots=none").restrictions is None


def square(corner, **cells):
    rows = [
        [i, *(str(cells.get(i + j, "-" if i == j else "")) for j in "ABCDEF")] for i in "ABCDEF"
    ]
    return "\n".join(map("|".join, [[corner, *"ABCDEF"], *rows]))


@pytest.mark.parametrize(
    ("sheets", "forward", "back"),
    [
        ({"Setups": "From|To|Time\nA|B|3\nC|B|6"}, [3], None),
        ({"Blatt2": "Von|Nach|Rüstzeit (min)\nA|B|0.05\nC|B|0.1"}, [3], None),
        ({"Changeovers": "A|B|3\n\nC|B|6"}, [3], None),
        ({"Setups": "Task 1|Task 2|Arm|Gantry\nA|B|3|4\nC|B|6|8"}, [3, 4], None),
        (
            {"Setups": "Robot|From|To|Time\nArm|A|B|3\nArm|C|B|6\nGantry|A|B|4\nGantry|C|B|8"},
            [3, 4],
            None,
        ),
        ({"Setups": "From|To|Setup|Return setup\nA|B|3|1\nC|B|6|2"}, [3], [1]),
        ({"段取り": square("", AB=3, CB=6), "Return setups": square("Task", AB=1, CB=2)}, [3], [1]),
        (
            {"Setups": f"Arm\n{square('', AB=3, CB=6)}\n\n{square('Gantry', AB=4, CB=8)}"},
            [3, 4],
            None,
        ),
        ({"Tasks": f"{TASKS}\nSetup times\n{square('To/From', BA=3, BC=6)}"}, [3], None),
    ],
)
def test_setups(tmp_path, sheets, forward, back):
    """As a list or a matrix, for all robots or for each, and never as precedence."""

    def expected(times):
        pairs = np.zeros((6, 6))
        pairs[0, 1], pairs[2, 1] = 1, 2
        return times and [time * pairs for time in times]

    path = workbook(tmp_path, **{"Tasks": TASKS, **sheets})
    instance = load(path)
    assert (instance.setups, instance.arcs) == (Setups(expected(forward), expected(back)), ARCS)
    assert load(path, columns="setups=none").setups is None


@pytest.mark.parametrize("sheet", ["From|To|Time\nx|y|3", "|x|y|z\nx|0|3|0\ny|0|0|0\nz|0|0|0"])
def test_setups_between_tools(tmp_path, sheet):
    """They hold for all tasks of those tools."""
    instance = load(workbook(tmp_path, Tasks=beside("Tool", "x|x|y|z|z|z"), Changeover=sheet))
    assert np.argwhere(instance.setups.forward[0] == 3).tolist() == [[0, 2], [1, 2]]
    assert "no effect" not in told(instance)


def test_rules_of_tasks_on_another_sheet(tmp_path):
    """Only some tasks need a row, and today's line is no rule there either."""
    sheets = {"Fixed stations": "Task|Station\nA; B|1\nF|2", "More": "Task|Zone\nC|top"}
    instance = load(workbook(tmp_path, Tasks=TASKS, Line="Stations|Takt time\n3|90", **sheets))
    stations, zones = ((1,), (1,), (), (), (), (2,)), ("", "", "top", "", "", "")
    assert instance.restrictions == Restrictions(stations, zones)
    assert (instance.stations, instance.max_cycle_time) == (3, 90)
    today = table("Task|Station", "{id}|{station}", "ABCDEF")
    assert load(workbook(tmp_path, Tasks=TASKS, Plan=today)).restrictions is None


def test_sheets_that_the_user_names(tmp_path):
    """One with no word that we know is named as unused until then; a fault tells the way out."""
    path = workbook(tmp_path, Tasks=TASKS, Vaihdot="Mistä|Mihin|Aika\nA|B|3")
    assert "not used: sheet 'Vaihdot'" in told(load(path))
    assert load(path, columns="setups=Vaihdot").setups.forward[0, 0, 1] == 3
    message = refusal(workbook(tmp_path, Tasks=TASKS, Setups="From|To|Time\nA|Z|3"))
    assert "'Z' is not a task" in message
    assert "--columns setups=none" in message


@pytest.mark.parametrize(
    ("header", "row", "sheets", "shares"),
    [
        ("Task|Pred|Model A|Model B", "{id}|{pred}|{a}|{b}", {}, (1, 1)),
        ("Task|Pred|Zeit Variante 1 (s)|Zeit Variante 2 (s)", "{id}|{pred}|{a}|{b}", {}, (1, 1)),
        ("Task|Pred|产品A|产品B", "{id}|{pred}|{a}|{b}", {}, (1, 1)),
        ("Task|Pred|Modelo X (60%)|Modelo Y (40%)", "{id}|{pred}|{a}|{b}", {}, (60, 40)),
        ("Task|Pred|Ürün 1|Ürün 2\nTalep||3|2", "{id}|{pred}|{a}|{b}", {}, (3, 2)),
        ("||Model|\nTask|Pred|Sedan|Van", "{id}|{pred}|{a}|{b}", {}, (1, 1)),
        ("Task|Pred|Sedan|Van", "{id}|{pred}|{a}|{b}", {"Mix": "Van|30%\nSedan|70%"}, (70, 30)),
        (
            "Task|Pred|Time A|Time B",
            "{id}|{pred}|{a}|{b}",
            {"S": "Product|Demand\nA|5\nB|2\nTotal|7"},
            (5, 2),
        ),
        ("Task|Pred|Model|Time", "{id}|{pred}|A|{a}\n{id}|{pred}|B|{b}", {}, (1, 1)),
    ],
)
def test_product_models(tmp_path, header, row, sheets, shares):
    """They are not robots, of which the line could pick the faster."""
    instance = load(workbook(tmp_path, Tasks=table(header, row), **sheets))
    assert (instance.robots, instance.models.shares) == (("R1",), shares)
    np.testing.assert_array_equal(instance.models.times[:, :, 0], TIMES.T)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "Task|Pred|Model A Robot 1|Model A Robot 2|Model B Robot 1|Model B Robot 2",
            "{a}|{b}|{b}|{a}",
        ),
        ("Task|Pred|R1 (Model A)|R1 (Model B)|R2 (Model A)|R2 (Model B)", "{a}|{b}|{b}|{a}"),
        ("||Model A||Model B|\nTask|Pred|Arm|Manual|Arm|Manual", "{a}|{b}|{b}|{a}"),
        ("Task|Pred|Robot|Model A|Model B", "Arm|{a}|{b}\n{id}||Gantry|{b}|{a}"),
        ("Task|Pred|Model|R1|R2", "A|{a}|{b}\n{id}||B|{b}|{a}"),
    ],
)
def test_models_with_robots(tmp_path, header, row):
    """Each model has a time on each robot."""
    instance = load(write(tmp_path, table(header, "{id}|{pred}|" + row)))
    np.testing.assert_array_equal(instance.models.times, [TIMES, TIMES[:, ::-1]])


def test_models_or_robots(tmp_path):
    """Either guess is told with the option that gives the other."""
    for header, models in (("Model A|Model B", True), ("Sedan|Van", True)):
        path = write(tmp_path, table(f"Task|Pred|{header}", "{id}|{pred}|{a}|{b}"))
        instance = load(path)
        other = load(path, columns=re.search(r'--columns "(.*?)"', told(instance))[1])
        assert (bool(instance.models), bool(other.models)) == (models, not models)


def test_models_that_skip_tasks(tmp_path):
    """By a blank in place of a time, or of a tick beside the one time."""
    times = table("Task|Pred|Time", "{id}|{pred}|{a}")
    ticks = beside("Model B", "1|0|1|1|0|1", beside("Model A", "x|x|x|x|x|x", times))
    blanks = beside("Model B", "12||25|41|-|33", times.replace("Time", "Model A"))
    assert load(write(tmp_path, ticks)).models == (models := load(write(tmp_path, blanks)).models)
    assert models.needs[1].tolist() == [True, False, True, True, False, True]


def ruled(rng):
    """An instance with some of the rules."""
    size, robots = rng.choice([4, 7, 14]), rng.choice([["R1"], ["Arm", "Robot 2", "Setup"]])
    tasks = [rng.choice(["{}", "T{}"]).format(n) for n in range(1, size + 1)]

    def maybe(value, otherwise=()):
        return value if rng.random() < 0.5 else otherwise

    def times(*shape):
        return np.reshape(
            [rng.choice([0, 1.125, 3, 17, 40.5]) for _ in range(math.prod(shape))], shape
        )

    def setups():
        shape = (rng.choice([1, len(robots)]), size, size)
        return maybe(times(*shape) * (times(*shape) > rng.choice([-1, 20, 99])), None)

    tools = maybe([rng.choice(["driver", "gripper", "2"]) for _ in tasks], None)
    names = rng.choice([["Basic", "Van"], ["Model 1", "Model 2", "3"], ["Only"]])
    needs = times(len(names), size) > 0
    needs[0] = True
    models = ProductModels(
        names, 1 + times(len(names)), 1 + times(len(names), size, len(robots)), needs
    )
    models = maybe(models, None)
    kinds = rng.sample(["risk", "CO2", "weight (kg)", "time", f"load / {robots[0]}", "Std"], 2)
    amounts = maybe({kinds[0]: times(size), kinds[1]: times(size, len(robots))}, {})
    return Instance(
        "line",
        tasks,
        robots,
        models.mean_times if models else 1 + times(size, len(robots)),
        [(0, 1), (1, 3)],
        stations=maybe(3, None),
        time_unit=rng.choice(["s", "min"]),
        max_cycle_time=maybe(61.125, None),
        restrictions=Restrictions(
            maybe([rng.sample([1, 2, 3], rng.randrange(3)) for _ in tasks]),
            maybe([rng.choice(["", "top", "1"]) for _ in tasks]),
            tools and maybe(2, None),
            maybe([rng.sample(range(size), 2) for _ in range(2)]),
            maybe([rng.sample(range(size), 3)]),
            maybe([(2, (0,)), (3, range(len(robots)))]),
            maybe(dict.fromkeys(amounts, 12.125)),
        ),
        setups=Setups(setups(), setups(), tools and maybe(1.125, None)),
        models=models,
        tools=tools,
        amounts=amounts,
        sides=maybe([rng.choice(["left", "right", "either"]) for _ in tasks], None),
    )


@pytest.mark.parametrize("seed", [*range(20), 36, 39])
def test_writing_keeps_the_rules(seed):
    """A workbook keeps all, and a table of text those that can stand beside the tasks."""
    instance = ruled(random.Random(seed))
    assert encode(instance, "yaml")[1] == encode(instance, "json")[1] == []
    data, lost = encode(instance, "xlsx")
    assert (read_data(data, "line", ReadOptions()).hash, lost) == (instance.hash, [])
    rules = instance.restrictions or Restrictions()
    rules = replace(rules, max_tools=None, station_robots=(), limits=())
    kept = replace(instance, stations=None, max_cycle_time=None, setups=None, restrictions=rules)
    data, lost = encode(instance, "csv")
    assert read_data(data, "line", ReadOptions()).hash == kept.hash
    assert bool(lost) == (kept.hash != instance.hash)
    loud = read_data(data.upper(), "line", ReadOptions())
    assert (loud.features, loud.times.tolist()) == (kept.features, kept.times.tolist())
