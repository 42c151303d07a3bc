"""What each key of a grid file gives."""

import json
import re

import pytest

from ralb.datasets import InputError, generate
from ralb.solvers.runs.budget import Budget

ONE = "instances: builtin/25-9\n"
OWN = """
from dataclasses import dataclass
from ralb.solvers import Algorithm, parameter

@dataclass(frozen=True)
class Knobs:
    size: int = parameter(5, "a whole number", low=1)
    rate: float = parameter(0.5, "a number")
    word: str = parameter("a", "text")
    flag: bool = parameter(True, "a switch")

def search(run):
    pass

knobs = Algorithm("knobs", "Does nothing", search, Knobs)
"""


def values(experiment, read):
    return list(dict.fromkeys(read(cell) for cell in experiment.cells))


def names(experiment):
    return values(experiment, lambda cell: cell.problem.instance.name)


def write_table(path, time=5):
    path.parent.mkdir(exist_ok=True)
    separator = "\t" if path.suffix == ".tsv" else ","
    path.write_text(f"task,predecessors,time\na,,{time}\nb,a,7\n".replace(",", separator))


@pytest.fixture
def knobs(grid, tmp_path):
    """Reads a grid whose one algorithm has a parameter of each type."""
    (tmp_path / "own.py").write_text(OWN)
    return lambda keys: grid(f"{ONE}algorithms: [{{name: 'own:knobs', {keys}}}]")


def test_defaults(grid, tmp_path):
    """A grid of one instance is one run of auto, stored beside the file."""
    experiment = grid(ONE)
    (cell,) = experiment.cells
    assert (experiment.name, experiment.catalog) == ("grid", str(tmp_path / "results"))
    assert (list(experiment.seeds), cell.budget, experiment.timeout) == ([0], Budget(), None)
    assert (cell.label, cell.problem.layout, cell.problem.stations) == ("auto", "straight", 9)
    assert (cell.problem.objective, cell.problem.robots) == ("cycle_time", "unlimited")


def test_lists_multiply(grid):
    """Every list is an axis of the grid."""
    experiment = grid("""
        instances: [builtin/25-9, {path: builtin/35-5, stations: [4, 5, 6]}]
        layouts: [straight, u]
        objectives: [cycle_time, energy]
        robots: [unlimited, limited]
        max_cycle_time: [null, 900]
        settings: {standby: [0.1, 0.3], years: 8}
        algorithms: [auto, anneal]
        seeds: [7, 3, 7]
        budget: {seconds: 2, evaluations: 1000}
        timeout: 60
    """)
    distinct = values(experiment, lambda cell: (json.dumps(cell.problem.key()), cell.label))
    assert len(distinct) == len(experiment.cells) == 4 * 2**6
    assert values(experiment, lambda cell: cell.problem.stations) == [9, 4, 5, 6]
    assert values(experiment, lambda cell: cell.problem.settings.standby) == [0.1, 0.3]
    assert values(experiment, lambda cell: cell.problem.settings.years) == [8]
    assert (list(experiment.seeds), experiment.timeout) == ([7, 3], 60)
    assert values(experiment, lambda cell: cell.budget) == [Budget(2, 1000)]


def test_instance_keys_override_the_grid(grid):
    """`stations` and `max_cycle_time` of an instance take the place of the grid's."""
    experiment = grid("""
        instances: [builtin/25-9, {path: builtin/35-5, stations: 3, max_cycle_time: 700}]
        stations: 6
        max_cycle_time: 500
    """)
    asked = values(experiment, lambda cell: (cell.problem.stations, cell.problem.max_cycle_time))
    assert asked == [(6, 500), (3, 700)]


def test_inner_list_is_a_front(grid):
    """A front is the same in either order of its measures."""
    experiment = grid(f"{ONE}objectives: [cost, [energy, cycle_time], 'cycle_time,energy']")
    assert [cell.problem.objective for cell in experiment.cells] == ["cost", "cycle_time,energy"]


def test_line_design_defaults(grid):
    """With no layout and objective, each instance gets the ones that suit it."""
    experiment = grid("instances: [builtin/anc-90, builtin/11-4]")
    assert values(experiment, lambda cell: (cell.problem.layout, cell.problem.objective)) == [
        ("parallel", "investment,availability"),
        ("straight", "cycle_time"),
    ]


def test_sweeps_get_labels(knobs):
    """A label of one's own hides the fixed parameters, but not the swept ones."""
    labelled = knobs("label: mine, params: {size: [1, 2], rate: [0.25, 1], flag: no}")
    assert [cell.label for cell in labelled.cells] == [
        f"mine(rate={rate}, size={size})" for size in (1, 2) for rate in (0.25, 1)
    ]
    assert [(cell.params.size, cell.params.rate) for cell in labelled.cells][-1] == (2, 1.0)
    (plain,) = knobs("params: {size: 3, flag: off}").cells
    assert plain.label == f"{plain.algorithm.name}(flag=false, size=3)"


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("size", "1e3", 1000),
        ("size", "010", 10),
        ("size", "1_000", 1000),
        ("size", "'12'", 12),
        ("rate", "5e-2", 0.05),
        ("rate", ".5", 0.5),
        ("word", "no", "no"),
        ("word", "1.10", "1.10"),
        ("word", "1:30", "1:30"),
        ("flag", "No", False),
    ],
)
def test_yaml_traps(knobs, name, typed, value):
    """A value is read as the type of its parameter, whatever YAML 1.1 would make of it."""
    (cell,) = knobs(f"params: {{{name}: {typed}}}").cells
    assert getattr(cell.params, name) == value


@pytest.mark.parametrize("name", ["no", "010", "1.10", "2024-01-05", "1e3", "실험 O'Brien"])
def test_names_stay_text(grid, name):
    """An experiment's name and a label are kept as typed."""
    experiment = grid(f"{ONE}name: {name}\nalgorithms:\n- name: auto\n  label: {name}")
    assert (experiment.name, experiment.cells[0].label) == (name, name)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_as_editors_save_it(grid, encoding, newline):
    """Encoding, line ends, letter case and spelling leave the meaning alone."""
    text = "Name: Größe\nINSTANCES: Builtin/25-9\nLayouts: U-Shaped\nobjectives: Cycle Time\n"
    text += "Max-Cycle-Time: 200\nalgorithms: ANNEAL\nrobots: Limited\nseeds: 010\nbudget:\n"
    experiment = grid(text.replace("\n", newline), encoding)
    (cell,) = experiment.cells
    problem = cell.problem
    assert (experiment.name, cell.label, len(experiment.seeds)) == ("Größe", "anneal", 10)
    assert (problem.layout, problem.robots, problem.max_cycle_time) == ("u", "limited", 200)
    assert ["UTF-8" in notice for notice in experiment.notices] == [True] * (encoding == "cp1252")


def test_an_instance_is_generated_for_a_layout(grid):
    [cell] = grid("instances: [{generate: {tasks: 9, zones: 2, layout: U}}]").cells
    assert cell.problem.instance.hash == generate(9, zones=2, layout="u").hash


def test_anchors_and_merges(grid):
    """An entry's own keys win over those that it merges in."""
    experiment = grid("""
        instances:
          - generate: &usual {tasks: 20, robots: 4, seed: 1}
          - generate: {<<: *usual, seed: [2, 3]}
    """)
    wanted = [generate(20, robots=4, seed=seed).hash for seed in (1, 2, 3)]
    assert [cell.problem.instance.hash for cell in experiment.cells] == wanted


@pytest.mark.parametrize(
    ("location", "wanted"), [("s3://bucket/runs", "s3://bucket/runs"), ("a/b", "{}/a/b")]
)
def test_catalog(grid, tmp_path, location, wanted):
    """A folder is relative to the grid file; an address is left alone."""
    assert grid(f"{ONE}catalog: {location}").catalog == wanted.format(tmp_path)


def test_files_with_one_stem(grid, tmp_path):
    """Names grow by just what tells their files apart."""
    for time, name in enumerate(["a/x.csv", "b/x.csv", "a/y.csv", "a/y.tsv", "b/z.csv"], 1):
        write_table(tmp_path / name, time)
    experiment = grid("instances: '*/*.?sv'\nstations: 2")
    assert names(experiment) == ["a/x", "y.csv", "y.tsv", "b/x", "z"]


def test_reading_options(grid, tmp_path):
    """`columns` is text or a mapping, and one file read in two ways is two instances."""
    (tmp_path / "odd.csv").write_text("k,v,old,new\na,,5,3\nb,a,7,4\n")
    experiment = grid("""
        stations: 2
        instances:
          - {path: odd.csv, columns: "task=k,predecessors=v,time=old"}
          - {path: odd.csv, columns: {task: k, predecessors: v, time: [old, new]}, time_unit: min}
          - {path: odd.csv, columns: {task: k, predecessors: v, time: new}, name: after}
    """)
    first, second, third = (cell.problem.instance for cell in experiment.cells)
    assert (first.times.tolist(), second.times.tolist()) == ([[5], [7]], [[5, 3], [7, 4]])
    assert (second.time_unit, third.name) == ("min", "after")
    assert first.name.startswith("odd (") and first.name != second.name


def test_repeats_run_once(grid, tmp_path):
    """What a grid lists twice is one cell, and a name that is lost so is mentioned."""
    write_table(tmp_path / "x.csv")
    write_table(tmp_path / "copy.csv")
    experiment = grid("""
        instances: [x.csv, ./x.csv, copy.csv]
        stations: [2, 2]
        layouts: [u, u-shaped]
        algorithms: [auto, AUTO, {name: auto, label: again}]
    """)
    assert len(experiment.cells) == 1
    assert [notice.split(",")[0] for notice in experiment.notices] == [
        "again is the same as auto",
        "copy is the same as x",
    ]


def test_impossible_combinations_are_counted(grid, tmp_path):
    """Each reason stands once, and kept and skipped runs add up to the whole grid."""
    write_table(tmp_path / "a.csv", 1)
    write_table(tmp_path / "energy.csv", 2)
    experiment = grid("""
        instances: [a.csv, energy.csv, builtin/25-9]
        stations: 2
        objectives: [cycle_time, energy, [cycle_time, cost]]
        algorithms: cpsat
        seeds: 10
    """)
    assert len(experiment.cells) == 4
    assert experiment.skipped == {
        "energy needs each robot's power, which a does not give (and likewise 1 more)": 20,
        "cost needs each robot's price, which a does not give (and likewise 1 more)": 20,
        "cpsat does not find Pareto fronts": 10,
    }


def test_ignored_counts(grid):
    """The notice is for those who chose no robot rule."""
    (notice,) = grid("instances: [builtin/25-9, builtin/35-5]").notices
    assert "counts of builtin/25-9 and 1 more are ignored" in notice
    assert not grid(f"{ONE}robots: unlimited").notices


def test_no_timeout(grid):
    """`inf` lets a run take as long as it needs."""
    assert grid(f"{ONE}timeout: inf").timeout == float("inf")


def test_ten_million_runs_are_accepted(grid):
    """Seeds are not multiplied out in reading."""
    assert grid(f"{ONE}seeds: 1e7").seeds == range(10_000_000)


def test_mix_demand_and_max_machines(grid, tmp_path):
    """Each sweeps, and an instance's own limit takes the place of the grid's demand."""
    (tmp_path / "plant.yaml").write_text(
        "time_unit: s\nstations: 2\nrobots: [{name: R}]\nmodels: [{name: A}, {name: B}]\n"
        "tasks: [{id: a, times: [5]}, {id: b, times: [7]}]\n"
    )
    experiment = grid(f"""
        instances: [plant.yaml, {{path: plant.yaml, max_cycle_time: 9}}]
        demand: [450/7.5h, 120/h]
        mix: [every, mean]
        algorithms: {declaring(tmp_path)}
    """)
    asked = values(experiment, lambda cell: (cell.problem.max_cycle_time, cell.problem.mix))
    assert asked == [
        (60, "every"),
        (30, "every"),
        (60, "mean"),
        (30, "mean"),
        (9, "every"),
        (9, "mean"),
    ]
    experiment = grid(
        f"{ONE}max_machines: [2, 3]\nmax_cycle_time: 90\nalgorithms: {declaring(tmp_path)}"
    )
    asked = values(experiment, lambda cell: (cell.problem.layout, cell.problem.max_machines))
    assert asked == [("parallel", 2), ("parallel", 3)]


def declaring(folder):
    """A user's algorithm that declares a feature, a layout and an objective."""
    (folder / "wide.py").write_text(
        "from ralb.solvers import Algorithm\n"
        "ANY = Algorithm('any', '', print, layouts=('straight', 'parallel'),"
        " objectives=('cycle_time', 'machines'), features=('models',))"
    )
    return "wide:ANY"


def test_limits_sweep_and_keep_their_spelling(grid, tmp_path):
    (tmp_path / "line.yaml").write_text(
        "stations: 2\nlimits: {risk: 9}\ntasks: [{id: A, time: 3, amounts: {risk: 4, CO2 e: 1}}]"
    )

    def limits(text):
        experiment = grid(f"instances: line.yaml\nlimits: {text}")
        return [dict(cell.problem.instance.restrictions.limits) for cell in experiment.cells]

    assert limits("{risk: [5, null, 5]}") == [{"risk": 5}, {"risk": 9}]
    assert names(grid("instances: line.yaml\nlimits: {risk: [5, null]}")) == [
        "line (risk=5)",
        "line",
    ]
    assert limits("[{CO2 e: 2}, null]") == [{"CO2 e": 2, "risk": 9}, {"risk": 9}]
    for text, message in {
        "{rsik: 5}": "Did you mean 'risk'",
        "{risk: high}": "line 2: the limit on risk is 'high'",
        "{risk: -1}": "zero or more",
        "12": "as {risk: 12}",
    }.items():
        with pytest.raises(InputError, match=re.escape(message)):
            limits(text)
