"""A bad grid file is refused with its place, the cause and what would work."""

import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ralb.datasets import InputError
from ralb.pipeline.grid import read_grid

THOUSAND = str(list(range(1, 1001)))


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("layout: u", "unknown key 'layout'. Did you mean 'layouts'?"),
        ("layouts: [stright]", "Did you mean 'straight'?"),
        ("layouts: straight, u", "a list in brackets: [straight, u]"),
        ("layouts: []", "layouts is an empty list"),
        ("objectives: enrgy", "Did you mean 'energy'?"),
        ("objectives: cost, energy", "or [[cost, energy]] for a front"),
        ("objectives: [[cost, efficiency]]", "no front spans [cost, efficiency]"),
        ("objectives: [[[cost]]]", "objectives is a list; it must be text"),
        ("algorithms: [aneal]", "Did you mean 'anneal'?"),
        ("algorithms: [{pso: {population: 5}}]", "an algorithm needs a name"),
        ("algorithms: [{name: null}]", "an algorithm needs a name"),
        ("algorithms: [{name: pso, population: 5}]", "own parameters go under params"),
        ("algorithms: [{name: pso, params: {populaton: 5}}]", "Did you mean 'population'?"),
        ("algorithms: [{name: pso, params: {population: [5, many]}}]", "population is 'many'"),
        ("algorithms: [{name: pso, params: 5}]", "params is '5'; it must be a mapping"),
        ("algorithms: [{name: pso, label: x}, {name: de, label: x}]", "two different settings"),
        ("algorithms: ['absent_module:solve']", "absent_module"),
        ("robots: 6", "unknown robot rule '6'"),
        ("stations: 2.5", "stations is '2.5'; it must be a whole number from 1"),
        ("max_cycle_time: 1:30", "max_cycle_time is '1:30'; it must be a number above zero"),
        ("max_cycle_time: .nan", "it must be a number above zero"),
        ("max_cycle_time: 12,5", "decimals take a point"),
        ("settings: {standby: 2}", "standby is 2.0; it must be at most 1"),
        ("seeds: 0", "or a list of them"),
        ("seeds: yes", "seeds is 'yes'"),
        ("seeds: [-1]", "seeds is '-1'"),
        ("budget: 5", "a mapping with the keys seconds, evaluations"),
        ("budget: {seconds:5}", "with a space after the colon"),
        ("budget: {seconds: [1, 2]}", "seconds is a list"),
        ("budget: {evaluations: 1e999}", "evaluations is '1e999'"),
        ("budget: {evaluations: 100.000}", "evaluations is '100.000'; it must be a whole"),
        ("budget: {evaluations: 100,000}", "unknown key '000'"),
        ("algorithms: [{name: pso, params: {iterations: 1.000}}]", "iterations is '1.000'"),
        ('catalog: "runs\\new"', "takes single quotes"),
        ("timeout: 0", "it must be a number above zero"),
        ("name: [a]", "name is a list; it must be text"),
        ("instances: builtin/11-4", "duplicate key 'instances'"),
        ("Instances: builtin/11-4", "the key 'instances' is given twice"),
        ("seeds: !!python/object/apply:os.getpid []", "is not supported"),
        (f"settings: {{b1: {THOUSAND}, b2: {THOUSAND}}}", "1,000,000 settings"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_line(grid, line, wanted):
    """The message names the file and the line, once."""
    with pytest.raises(InputError) as error:
        grid(f"instances: builtin/25-9\n# a comment\n{line}\n")
    assert wanted in str(error.value)
    assert str(error.value).count("grid.yaml, line 3: ") == 1


@pytest.mark.parametrize(
    ("item", "wanted"),
    [
        ("builtin/25-8", "Did you mean 'builtin/25-9'?"),
        ("lines/*.csv", "matches no file"),
        ("loop.csv", "cycle: a -> b -> a"),
        ("open.csv", "does not say how many stations"),
        ("{stations: 4}", "needs either path or generate"),
        ("{path: open.csv, station: 4}", "Did you mean 'stations'?"),
        ("{path: builtin/*, name: x}", "the name 'x' would stand for"),
        ("{path: builtin/35-5, name: builtin/25-9}", "two different instances"),
        ("generate: {tasks: 1.000}", "tasks is '1.000'"),
        ("generate: {robots: 3}", "needs the number of tasks"),
        ("generate: {tasks: 9, fratio: 0.4}", "Did you mean 'f_ratio'?"),
        ("generate: {tasks: 9, f_ratio: 4}", "f_ratio is 4"),
        ("{generate: {tasks: 9}, sheet: 1}", "says how to read a file"),
        (f"generate: {{tasks: {THOUSAND}, seed: {THOUSAND}}}", "1,000,000 instances"),
        (f"generate: {{tasks: 50000, robots: 100, seed: {THOUSAND}}}", "task times over all"),
    ],
    ids=lambda text: text[:40],
)
def test_bad_instance(grid, tmp_path, item, wanted):
    """An error in an instance is traced to the line that names it."""
    (tmp_path / "loop.csv").write_text("task,predecessors,time\na,b,5\nb,a,7\n")
    (tmp_path / "open.csv").write_text("task,predecessors,time\na,,5\nb,a,7\n")
    with pytest.raises(InputError, match="grid.yaml, line 3: ") as error:
        grid(f"instances:\n- builtin/25-9\n- {item}\n")
    assert wanted in str(error.value)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("", "is not a grid file"),
        ("task,time\na,5\n", "is not a grid file"),
        ("seeds: 3", "names no instances"),
        ("instances: builtin/muffler\nobjectives: energy", "nothing to run: energy needs"),
        ("#" * 4_000_001, "the limit is 4,000,000"),
        # The file is absent, so these are refused before any instance is read.
        ("instances: absent.csv\nseeds: 1e12", "the limit is 50,000,000"),
        (
            f"instances: [a, b, c]\nstations: {THOUSAND}\nmax_cycle_time: {THOUSAND}\n"
            "layouts: [straight, u]",
            "6,000,000 combinations",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_bad_file(grid, text, wanted):
    """What is wrong with a grid as a whole is said of the file."""
    with pytest.raises(InputError, match="grid.yaml") as error:
        grid(text)
    assert wanted in str(error.value)


def test_missing_file(tmp_path):
    """A path that leads nowhere is bad input like any other."""
    with pytest.raises(InputError, match="absent.yaml: no such file"):
        read_grid(tmp_path / "absent.yaml")


VOCABULARY = (
    "name path generate tasks params label seconds stations columns standby << builtin/11-4 "
    "anneal u energy 3 -1 0.5 1e400 null no '' '*' s3:// a:b"
)
WORDS = st.sampled_from(VOCABULARY.split())
VALUES = st.recursive(
    WORDS,
    lambda inner: (
        st.lists(inner, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(WORDS, inner, max_size=3).map(
            lambda pairs: "{" + ", ".join(f"{key}: {value}" for key, value in pairs.items()) + "}"
        )
    ),
    max_leaves=6,
)
KEYS = "name catalog instances algorithms seeds budget layouts objectives settings stations"


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(KEYS.split()), VALUES)
def test_any_shape(grid, key, value):
    """Whatever stands under a key, the outcome is an experiment or our own error."""
    keys = {"instances": "builtin/11-4", key: value}
    with contextlib.suppress(InputError):
        assert grid("".join(f"{key}: {value}\n" for key, value in keys.items())).cells
