"""A program in a grid: its keys, its version, and its way to the workers and into the catalog."""

import shutil
import subprocess
from pathlib import Path

import pytest
import yaml
from catalogs import values
from command import ralb, refusal

from ralb.catalog import Catalog
from ralb.pipeline import launch, tune
from ralb.pipeline.execution.parcels import unwrap, wrap
from ralb.pipeline.experiments.sources import source_faults, source_rows
from ralb.pipeline.grid import read_grid
from ralb.solvers.runner import execute

EXAMPLE = Path(__file__).parents[3] / "examples" / "own-program"


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("{command: ./sa 1}", "a list of arguments, as no shell reads it"),
        ("{command: [./sa, {seed}]}", "put each argument that has braces in quotes"),
        ("{command: [./other]}", "other; build it first"),
        ("{command: [sa]}", "for the file, write ./sa"),
        ("{command: [../sa]}", "list ../sa under `files`, and call it as ./sa"),
        ("{command: [./sa], files: [sa.c]}", "there is no file"),
        ("{command: [./sa], files: [.]}", "holds the grid itself"),
        ("{command: [./sa], format: xml}", "unknown format 'xml'"),
        ("{command: [./sa], name: pso}", "give name or command, not both"),
        ("{name: pso, files: [sa]}", "files belongs to a program"),
        ("{command: [./sa, '{sead}']}", "{sead} in the command has no value"),
        ("{command: [./sa, '{class}']}", "give the field another name"),
        ("{command: [./sa], params: {heat: 1}}", "no argument of sa takes heat"),
        ("{command: [./sa, '{seed}'], params: {seed: 1}}", "{seed} is set by the run"),
        ("{command: [./sa, '{seconds}']}", "so its budget needs seconds"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, entry, message):
    (tmp_path / "sa").write_text("")
    (tmp_path / "grid.yaml").write_text(f"instances: builtin/11-4\nalgorithms:\n  - {entry}\n")
    said = " ".join(refusal("launch", tmp_path / "grid.yaml", "--dry-run").split())
    assert "line 3" in said and message in said


def test_a_format_that_would_lose_what_the_problem_needs_skips_it(grid_of):
    grid = read_grid(grid_of("", entry={"format": "tagged"}, objectives=["cycle_time", "energy"]))
    assert [cell.problem.objective for cell in grid.cells] == ["cycle_time"]
    assert "has power, which tagged cannot hold" in "".join(grid.skipped)


def test_its_files_travel_with_the_cell_and_are_stored_whole(grid_of, tmp_path):
    (tmp_path / "table.bin").write_bytes(bytes(range(256)))
    code = "assert open('table.bin', 'rb').read() == bytes(range(256)); say(BEST)"
    cells = read_grid(grid_of(code, "{n}", entry={"files": "table.bin", "params": {"n": 1}})).cells
    parts, [wrapped] = wrap(cells)
    for file in list(tmp_path.iterdir()):
        file.unlink()
    cell = unwrap(parts, wrapped)
    assert cell.label == "method.py(n=1)"
    assert execute(cell.problem, cell.algorithm, cell.params, 0, cell.budget).value == 126
    rows = [{"text": None, "data": None, **row} for row in source_rows(cells)]
    assert [row["text"] is None for row in rows] == [False, True]
    assert not list(source_faults(rows))
    assert list(source_faults([rows[0], {**rows[1], "data": b"other"}]))


@pytest.mark.xdist_group("ray")
def test_each_misbehaviour_costs_one_run(grid_of, tmp_path):
    code = """
print("seed", seed := int(sys.argv[1]), file=sys.stderr)
say(BEST) if seed == 0 else os.abort() if seed == 1 else time.sleep(9999) if seed == 2 else print(0)
"""
    launch(grid_of(code, "{seed}", seeds=[0, 1, 2, 3], timeout=2), workers=2, progress=False)
    sql = "SELECT status, traceback FROM runs ORDER BY seed"
    assert values(Catalog(tmp_path / "results"), sql) == [
        ("ok", None),
        ("error", "seed 1"),
        ("timeout", "seed 2"),
        ("not_found", None),
    ]


@pytest.mark.xdist_group("ray")
@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_example_is_tuned_and_is_run_again_once_recompiled(tmp_path):
    pytest.importorskip("optuna", reason="needs the extra `tune`")
    folder = shutil.copytree(EXAMPLE, tmp_path / "lab", ignore=shutil.ignore_patterns("results"))
    subprocess.run(["cc", "-O2", "-o", "sa", "sa.c", "-lm"], cwd=folder, check=True)
    grid = yaml.safe_load((folder / "grid.yaml").read_text())
    program = {key: grid["algorithms"][0][key] for key in ("command", "files", "format")}
    common = {"instances": "builtin/25-9", "budget": {"evaluations": 20_000}, "seeds": 2}
    search = {**program, "params": {"heat": [10, 0.03]}, "trials": 2}
    (folder / "tuning.yaml").write_text(yaml.safe_dump({**common, "tune": search}))
    found = tune(folder / "tuning.yaml", workers=2, progress=False)
    assert yaml.safe_load(found.entry) == {**program, "params": {"heat": 0.03}}

    best = folder / "best.yaml"
    best.write_text(yaml.safe_dump({**common, "algorithms": [yaml.safe_load(found.entry)]}))
    assert launch(best, progress=False).ran == 0
    subprocess.run(["cc", "-O1", "-o", "sa", "sa.c", "-lm"], cwd=folder, check=True)
    assert "its source has changed" in ralb("launch", best, "--dry-run").output
