"""`simulate`, and the commands of its page."""

import json
import re
import shlex
from pathlib import Path

import pytest
from command import ralb, refusal

ROOT = Path(__file__).parents[4]
EXACT = ROOT / "tests" / "solvers" / "simulation" / "exact"
PAGE = (ROOT / "docs" / "simulation.md").read_text(encoding="utf-8")


def case(name):
    return EXACT / f"{name}.yaml", EXACT / f"{name}.csv"


def test_the_json_of_a_parallel_line_that_states_no_pace():
    found = json.loads(ralb("simulate", *case("two-machines"), "--buffers", "1,1", "--json").stdout)
    assert found["throughput"] == pytest.approx(38.9877, rel=0.01)
    assert found["interval"][0] < found["throughput"] < found["interval"][1]
    assert found["wip"] == pytest.approx(found["flow_time"] * found["throughput"] / 3600)
    assert (found["layout"], found["buffers"], found["shift"]["demand"]) == (
        "parallel",
        [1, 1],
        None,
    )
    assert [station["machines"] for station in found["stations"]] == [1, 2, 1]
    assert found["stations"][0]["starved"] == found["stations"][2]["blocked"] == 0


def test_a_line_over_the_takt_is_simulated_and_a_broken_one_is_not(tmp_path):
    slow = ralb("simulate", *case("fixed-times"), "--demand", "500/7.5h")
    assert "makes 64.29 parts an hour.\nA shift of 7.5 h makes 482." in slow.stdout
    assert "demand of 500 in no simulated shift" in slow.stdout
    (tmp_path / "line.csv").write_text("task,station\nB,1\nA,2\nC,3\nD,4")
    broken = ralb("simulate", case("fixed-times")[0], tmp_path / "line.csv")
    assert (broken.exit_code, broken.stdout) == (1, "")
    assert "'B' is done before its predecessor 'A'" in broken.stderr


@pytest.mark.parametrize("suffix", ["html", "xlsx", "csv", "json"])
def test_users_names_stay_text_in_every_file(tmp_path, suffix):
    (tmp_path / "line.yaml").write_text(
        "station_names: ['<b>1', '=2$']\nrobots: [{name: '<i>&', mtbf: 1h, mttr: 5 min}]\n"
        "tasks: [{id: A, time: 50}, {id: B, time: 55}]"
    )
    (tmp_path / "today.csv").write_text("task,station\nA,1\nB,2")
    output, plot = tmp_path / f"out.{suffix}", tmp_path / "out.svg"
    files = tmp_path / "line.yaml", tmp_path / "today.csv", "--output", output, "--plot", plot
    result = ralb("simulate", *files, "--hours", 20)
    assert "The bottleneck is station =2$" in result.stdout
    assert "&lt;b&gt;1: &lt;i&gt;&amp;" in plot.read_text()
    if suffix == "html":
        assert "<h2>Simulation</h2>" in (page := output.read_text())
        assert "<b>1" not in page
        assert "<i>&" not in page
    elif suffix == "csv":
        assert "'=2$" in output.read_text()
    elif suffix == "json":
        assert json.loads(output.read_text())["stations"][1]["name"] == "=2$"
    else:
        from openpyxl import load_workbook

        cells = [cell for row in load_workbook(output)["Simulation"] for cell in row]
        assert {cell.data_type for cell in cells if cell.value == "=2$"} == {"s"}


def test_cv_varies_the_times_of_a_line_that_is_solved_first(tmp_path):
    (tmp_path / "line.csv").write_text("Task,Predecessors,Time\nA,,60\nB,A,60")
    result = ralb("simulate", tmp_path / "line.csv", "--stations", 2, "--cv", 1, "--json")
    assert json.loads(result.stdout)["throughput"] == pytest.approx(40, rel=0.01)
    assert "mean times" not in result.stderr


def test_nonsense_is_one_message():
    assert "has 3 gaps" in refusal("simulate", *case("buffers"), "--buffers", "1,2")
    assert "shorter than one cycle" in refusal("simulate", *case("buffers"), "--hours", 0.001)


def test_the_commands_of_the_page_work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall("```yaml\n# (.*?)\n(.*?)```", PAGE, re.DOTALL):
        Path(name).write_text(text)
    commands = re.findall("^ralb-pipe ((?:simulate|solve).*)", PAGE, re.MULTILINE)
    printed = ""
    for command in commands:
        result = ralb(*shlex.split(command, comments=True))
        assert result.exit_code == 0, result.output
        printed += result.stdout
    for shown in re.findall("```text\n(.*?)```", PAGE, re.DOTALL):
        assert re.sub(r"[\d.,\s]+", " ", shown).strip() in re.sub(r"[\d.,\s]+", " ", printed)
    assert "<h2>Simulation</h2>" in Path("line.html").read_text()
