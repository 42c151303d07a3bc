"""Deviations, failures and service: in documents, tables, tagged files and the generator."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ralb.datasets import InputError, Instance, generate, load, save

NAN = math.nan
TASKS = "tasks: [{id: A, time: 1}]"


@pytest.fixture
def read(tmp_path):
    def from_text(text, robots=None, **options):
        (tmp_path / "line").write_text(text, "utf-8")
        if robots:
            options["robot_data"] = tmp_path / "robots.csv"
            options["robot_data"].write_text(robots, "utf-8")
        return load(tmp_path / "line", **options)

    return from_text


def warnings(instance):
    return [note for note in instance.notes if note.startswith("Check")]


def test_a_document_gives_one_deviation_or_one_for_each_robot(read):
    instance = read(
        "robots: [X, Y]\ntasks:\n- {id: A, times: [5, 6], deviations: 0}\n"
        "- {id: B, times: [5, 6], deviations: {Y: 2}}\n- {id: C, times: [5, 6]}\n"
        "- {id: D, times: [null, 6], deviations: 1}"
    )
    assert_allclose(instance.deviations, [[0, 0], [NAN, 2], [NAN, NAN], [NAN, 1]])
    stored = json.dumps(instance.to_dict(), allow_nan=False)
    assert Instance.from_dict(json.loads(stored)).hash == instance.hash


@pytest.mark.parametrize(
    ("headers", "rows", "expected"),
    [
        ("Time (s),Std dev (s)", ("30,9", "29,"), [[9], [NAN]]),
        ("Time (min),SD (s)", ("3,30", "2,6"), [[0.5], [0.1]]),
        ("Time (TMU),SD", ("1000,100", "2000,50"), [[3.6], [1.8]]),
        ("Time,Variance (s²)", ("30,9", "29,4"), [[3], [2]]),
        ("Time,Variance,Std dev", ("30,9,3", "29,4,2"), [[3], [2]]),
        ("KUKA,ABB,CV (%)", ("30,20,10", "10,-,50"), [[3, 2], [5, NAN]]),
        ("KUKA,ABB,Coefficient of variation", ("30,20,0.1", "10,8,50%"), [[3, 2], [5, 4]]),
        ("KUKA,ABB,sd: ABB", ("30,20,1", "10,8,2"), [[NAN, 1], [NAN, 2]]),
        ("KUKA,ABB,KUKA std dev,ABB std dev", ("30,20,1,2", "10,8,3,4"), [[1, 2], [3, 4]]),
        ("KUKA,sd,ABB,sd", ("30,1,20,2", "10,3,8,4"), [[1, 2], [3, 4]]),
    ],
)
def test_columns_of_deviations(read, headers, rows, expected):
    instance = read(f"Task,Predecessors,{headers}\nA,,{rows[0]}\nB,A,{rows[1]}\n")
    assert_allclose(instance.deviations, expected)


def test_a_long_table_has_a_deviation_for_each_robot(read):
    instance = read("Task,Robot,Time,Std dev\nA,X,5,1\nA,Y,6,2\nB,X,7,3\nB,Y,8,\n")
    assert_allclose(instance.deviations, [[1, 2], [3, NAN]])


def test_the_deviation_of_something_else_is_not_applied(read):
    instance = read("Task,Predecessors,Time,Weight sd\nA,,30,1\nB,A,20,2\n")
    assert instance.deviations is None
    assert "'Weight sd'" in warnings(instance)[0]


def test_readings_give_their_sample_deviation(read):
    wide = read("Task,T1,T2,T3\nA,9,10,11\nB,4,8,\nC,5,,\n", columns="readings=T1..T3")
    assert_allclose(wide.deviations, [[1], [8**0.5], [NAN]])
    long = read("Task,Time\nA,9\nA,10\nA,11\nB,4\nB,8\nC,5\n", columns="readings=Time")
    assert_allclose(long.deviations, wide.deviations)


def test_a_tagged_file_brings_variances_and_its_confidence(read):
    head = "<number of tasks>\n2\n<z_alpha>\n1.645\n<task times>\n"
    instance = read(f"{head}1 6 2.25\n2 2 0\n<precedence relations>\n1,2\n<end>")
    assert (instance.times.tolist(), instance.deviations.tolist()) == ([[6], [2]], [[1.5], [0]])
    assert instance.confidence == pytest.approx(0.950015, abs=1e-6)
    with pytest.raises(InputError, match="line 6: the variance is -1"):
        read(f"{head}1 6 -1\n2 2 0\n<end>")


def test_stops_take_their_own_units_and_an_availability_implies_the_rest(read):
    instance = read(
        "time_unit: min\ntasks: [{id: A, times: [1, 1, 1, 1]}]\nrobots:\n"
        "- {name: W, mtbf: 8h, mttr: 90 s, service_every: 600, service_time: 5}\n"
        "- {name: X, availability: 90%, mttr: 10}\n- {name: Y, availability: 0.8, mtbf: 100}\n- Z"
    )
    assert (instance.mtbf, instance.mttr) == ((480, 90, 100, None), (1.5, 10, 25, None))
    assert instance.service_every == (600, None, None, None)


def test_a_table_of_robots_gives_wages_and_stops(read):
    instance = read(
        "Task,Predecessors,Manual (s),Cobot (s)\nA,,5,6\n",
        "Robot,Price (EUR),Labour (EUR/h),Availability,MTTR (min),Service every (h),Service time\n"
        "Manual,5000,38,,,,\nCobot,38000,,95 %,10,2,3 min\n",
    )
    assert (instance.price, instance.wage) == ((5000, 38000), (38, 0))
    assert (instance.mtbf, instance.mttr) == ((None, 11400), (None, 600))
    assert (instance.service_every, instance.service_time) == ((None, 7200), (None, 180))
    assert warnings(instance) == []


def test_an_availability_alone_is_said_to_be_idle(read):
    instance = read("Task,Predecessors,KUKA\nA,,5\n", "Robot,Power,Availability\nKUKA,1,0.9\n")
    assert instance.mtbf is None
    assert "MTTR" in warnings(instance)[0]


def test_a_tasks_service_time_is_its_time(read):
    instance = read("Task,Predecessors,Service time (s)\nA,,5\nB,A,6\n")
    assert (instance.times.tolist(), instance.service_time) == ([[5], [6]], None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tasks: [{id: A, time: 1, deviations: -1}]", "task 'A' has the deviation -1"),
        ("tasks: [{id: A, time: 1, deviations: [1, 2]}]", "2 values for 1 robots"),
        (f"{TASKS}\nconfidence: 1", "from 0.5 to below 1"),
        (f"{TASKS}\nrobots: [{{name: X, mttr: 5}}]", "'X' has mttr without mtbf"),
        (f"{TASKS}\nrobots: [{{name: X, mtbf: 5}}]", "'X' has mtbf without mttr"),
        (f"{TASKS}\nrobots: [{{name: X, mtbf: 0, mttr: 5}}]", "above zero"),
        (f"{TASKS}\nrobots: [{{name: X, mtbf: -1h, mttr: 5}}]", "mtbf -3600"),
        (f"{TASKS}\nrobots: [{{name: X, mtbf: 2 weeks, mttr: 5}}]", "mtbf of robot 'X'"),
        (f"{TASKS}\nrobots: [{{name: X, service_time: 5}}]", "without service_every"),
        (f"{TASKS}\nrobots: [{{name: X, availability: 0.9}}]", "needs its mttr"),
        (f"{TASKS}\nrobots: [{{name: X, availability: 9, mttr: 1}}]", "from 0 to 1"),
        (f"{TASKS}\nrobots: [{{name: X, availability: 0.9, mttr: 1, mtbf: 1}}]", "give 0.5"),
        ("Task,Time,Std dev\nA,5,1\nB,5,-2\nC,5,1\n", "row 3, column 'Std dev'.*zero or more"),
        ("Task,Time,SD,Std dev\nA,5,1,2\n", "both give the deviations"),
    ],
)
def test_nonsense_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("suffix", ["yaml", "json", "xlsx"])
@pytest.mark.parametrize("robots", [1, 3])
def test_generated_data_is_written_and_read_back(tmp_path, suffix, robots):
    instance = generate(9, robots=robots, flexibility=0.5, cv=0.2, downtime=0.2, service=0.1)
    assert save(instance, tmp_path / f"line.{suffix}") == []
    assert load(tmp_path / f"line.{suffix}").hash == instance.hash


def test_the_generators_fastest_robots_fail_most():
    instance = generate(40, robots=4, downtime=0.2)
    assert np.array_equal(instance.times, generate(40, robots=4).times)
    down = np.divide(instance.mttr, np.add(instance.mtbf, instance.mttr))
    by_speed = down[(instance.times / instance.times.mean(1, keepdims=True)).mean(0).argsort()]
    assert_allclose(by_speed, [0.2, 0.14, 0.08, 0.02], atol=1e-3)


def test_kilowatts_may_be_spelled_apart(read):
    instance = read("Task,Predecessors,KUKA\nA,,5\n", "Robot,Power K W,Wage\nKUKA,2.5,1\n")
    assert instance.power == (2.5,)


def test_deviations_may_stand_in_a_table_of_their_own(read):
    instance = read("Task,Predecessors,Time\nA,,5\nB,A,6\n,,\nTask,Std dev (s),\nB,2,\n")
    assert_allclose(instance.deviations, [[NAN], [2]])
