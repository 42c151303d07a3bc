"""What a file says of the line as it is: its stations' names, locked tasks and who stands where."""

import pytest

from ralb.datasets import InputError, load
from ralb.datasets.model.draft import TODAYS_LINE

HEAD = "Task,Predecessors,Time,Fixed station,Current station\n"


@pytest.fixture
def read(tmp_path):
    def from_text(text):
        (tmp_path / "line").write_text(text)
        return load(tmp_path / "line")

    return from_text


def test_names_serve_for_numbers_in_a_document(read):
    instance = read(
        "station_names: [OP-10, Weld, 1]\nstation_robots: {weld: R1}\ntasks:\n"
        "- {id: A, time: 1, stations: [OP-10 to Weld], locked: true}\n"
        "- {id: B, time: 1, stations: [1, 4]}\n- {id: C, time: 1, stations: '#1', locked: no}"
    )
    assert instance.restrictions.stations == ((1, 2), (3, 4), (1,))
    assert instance.restrictions.station_robots == ((2, (0,)),)
    assert instance.locked == (True, False, False)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("station_names: [X, X]\ntasks: [{id: A, time: 1}]", "'X' 2 times"),
        ("station_names: [Weld]\ntasks: [{id: A, time: 1, stations: Wold}]", "station 'Wold'"),
        ("tasks: [{id: A, time: 1, locked: maybe}]", "locked of task 'A'"),
    ],
)
def test_bad_names_and_locks_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "names", "fixed"),
    [
        (f"{HEAD}A,,5,OP10,OP10\nB,A,5,,OP20\nC,B,5,OP30,OP30", "OP10 OP20 OP30", [1, 3]),
        (f"{HEAD}A,,5,,OP10\nB,A,5,,OP15\nC,B,5,,OP40", "OP10 OP15 OP40", []),
        (f"{HEAD}A,,5,OP10,\nB,A,5,,\nC,B,5,OP30,", "OP10 OP20 OP30", [1, 3]),
        (f"{HEAD}A,,5,,Weld\nB,A,5,Paint,Paint\nC,B,5,,Pack", "Weld Paint Pack", [2]),
        (f"Station names,Cut,Weld,Pack\n{HEAD}A,,5,Weld-Pack,\nB,A,5,,", "Cut Weld Pack", [2, 3]),
    ],
)
def test_a_table_keeps_its_stations_names(read, text, names, fixed):
    instance = read(text)
    assert instance.station_names == tuple(names.split())
    stations = instance.restrictions.stations if instance.restrictions else ()
    assert [number for allowed in stations for number in allowed] == fixed


@pytest.mark.parametrize("cells", [("x", "", "x"), ("yes", "no", "yes"), ("1", "0", "1")])
def test_a_column_locks_tasks(read, cells):
    instance = read("Task,Predecessors,Time,Locked\nA,,5,{}\nB,A,6,{}\nC,B,7,{}".format(*cells))
    assert (instance.locked, instance.robots) == ((True, False, True), ("R1",))


def test_todays_line_has_one_note_of_its_own(read):
    instance = read(
        "Task,Predecessors,KUKA,ABB,Fixed station,Station,Robot\nA,,5,6,2,1,KUKA\nB,A,5,6,,2,ABB"
    )
    (note,) = [n for n in instance.notes if n.startswith("Check") and "'Station'" in n]
    assert TODAYS_LINE in note
    assert "'Robot'" in note
    assert not any("not used" in note for note in instance.notes)
