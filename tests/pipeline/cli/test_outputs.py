"""No command that reads results destroys an input, another output, or an earlier file."""

import resource
import signal
from contextlib import contextmanager
from pathlib import Path

import pytest
from catalogs import build_catalog, id_of, run_files
from command import ralb, refusal
from quick import guessed

SCALE = "instance,measure,best,worst\n,cycle_time,1,900\n,energy,1,900\n"


@pytest.fixture
def run_id(tmp_path, monkeypatch):
    """Of a line in the catalog of the working folder, which has a front too."""
    monkeypatch.chdir(tmp_path)
    build_catalog("results", [line := guessed(), guessed(objective="cycle_time,energy")])
    Path("r.csv").write_text("instance,algorithm,value\ni,a,1\ni,b,2\n")
    Path("scale.csv").write_text(SCALE)
    return id_of(line)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@contextmanager
def full_disk():
    """No file grows beyond a few bytes."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("compare --from r.csv --output r.csv", "it is the input"),
        ("compare --from scale.csv --from r.csv --output ./r.csv", "it is the input"),
        ("compare --normalize scale.csv --output scale.csv", "it is the input"),
        ("pareto --normalize scale.csv --output scale.csv", "it is the input"),
        ("query from/**/runs --output FILE", "runs is an input"),
        ("compare --output FILE", "runs is an input"),
        ("pareto --output FILE", "runs is an input"),
        ("report --export results/runs", "it is the input"),
        ("report --export a.html --output a.html", "two outputs"),
        ("pareto --output a.svg --plot a.svg", "two outputs"),
        ("show RUN --plot a.svg --diagram a.svg", "two outputs"),
    ],
)
def test_an_output_that_would_destroy_something_is_refused(run_id, words, cause):
    before, names = files(), {"FILE": run_files("results")[0], "RUN": run_id}
    assert cause in refusal(*(names.get(word, word) for word in words.split()))
    assert files() == before


def test_an_output_may_lie_beside_a_catalogs_folders(run_id):
    assert ralb("query", "from runs", "--output", "results/runs.csv").exit_code == 0


@pytest.mark.parametrize(
    "words",
    [
        *(f"query from/**/runs --output a.{suffix}" for suffix in ("csv", "json", "parquet")),
        "compare --from r.csv --output a.txt",
        "pareto --format json --output a.json",
    ],
)
def test_a_write_that_fails_midway_leaves_the_earlier_file(run_id, words):
    Path(name := words.split()[-1]).write_text("what was here before, and is longer than the limit")
    before = files()
    with full_disk():
        result = ralb(*words.split())
    assert result.exit_code == 2 and f"cannot write {name}" in result.stderr
    assert files() == before


def test_an_option_of_one_value_that_is_given_twice_is_named(run_id):
    result = ralb(
        "experiments", "list", "-f", "csv", "--format=json", "-c", "results", "-c", "results"
    )
    assert result.stdout.startswith("[")
    assert result.stderr == "Note: --format is given 2 times, and only the last counts.\n"
