"""One run of an outside program, however it behaves."""

import json
import sys

import psutil
import pytest

from ralb.datasets import load
from ralb.pipeline.execution.keeper import TIMEOUT, ProgramFailed
from ralb.solvers import InvalidLine, solve

POOR, BEST = 740, 126


def test_it_gets_its_fields_and_files_and_its_lines_are_traced(ran, tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "note.txt").write_text("5")
    monkeypatch.setenv("RALB_SCRATCH", str(scratch := tmp_path / "scratch"))
    scratch.mkdir()
    code = """
instance, problem = (json.load(open(path)) for path in sys.argv[1:3])
assert (len(instance["tasks"]), instance["stations"], problem["layout"]) == (11, 4, "u")
assert sys.argv[3:] == ["7", "0", "100", "--heat=0.5", "{seed}", "a b; $HOME"], sys.argv
say(POOR, evaluations=3)
say(BEST, evaluations=40, bound=110, counters={"note": int(open("data/note.txt").read())})
say(evaluations=90)
"""
    fields = ["{instance}", "{problem}", "{seed}", "{seconds}", "{evaluations}", "--heat={heat}"]
    entry = {"files": ["data"], "params": {"heat": 0.5}}
    result = ran(
        code,
        *fields,
        "{{seed}}",
        "a b; $HOME",
        entry=entry,
        layouts="u",
        budget={"evaluations": 100},
    )
    assert [step[1:] for step in result.trace] == [(3, POOR), (40, BEST)]
    assert (result.lower_bound, result.evaluations, result.counters) == (110, 90, {"note": 5})
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("budget", "wait"),
    [
        ({"seconds": 1}, "time.sleep(1.2)"),
        ({"seconds": 0.3, "clock": "cpu"}, "burn(0.4)"),
        # The work is done by an orphan in another session, for which nobody waits.
        (
            {"seconds": 0.3, "clock": "cpu"},
            "done, hold = os.pipe()\nif not os.fork():\n"
            "    os.setsid(); os.fork() or burn(0.4); os._exit(0)\n"
            "os.close(hold); os.read(done, 1)",
        ),
    ],
)
def test_a_line_after_the_budget_gets_no_credit(ran, budget, wait):
    result = ran(f"say(POOR)\n{wait}\nsay(BEST, bound={BEST})\ntime.sleep(99)", budget=budget)
    assert (result.status, result.value, result.proven_optimal) == ("ok", POOR, False)


def test_waiting_costs_no_processor_time(ran):
    assert ran("time.sleep(0.4); say(BEST)", budget={"seconds": 0.3, "clock": "cpu"}).value == BEST


def test_it_is_ended_once_it_reports_too_many_evaluations(ran):
    code = "say(POOR, evaluations=10); say(BEST, evaluations=11); time.sleep(9999)"
    assert ran(code, budget={"evaluations": 10}).value == POOR
    late = ran(code, budget={"evaluations": 9})
    assert late.reason == "method.py printed its first line after its budget ended"


def test_lines_that_state_no_evaluations_are_pointed_out(ran, caplog):
    assert ran("say(POOR); say(BEST)", budget={"evaluations": 9}).value == BEST
    assert caplog.text.count("A line with no `evaluations` counts") == 1


@pytest.mark.parametrize("end", ["", "time.sleep(9999)"])
def test_it_leaves_no_process(ran, tmp_path, end):
    code = """
if not os.fork():
    os.setsid()
    os.fork() or os.execvp("sleep", [sys.argv[1], "9999"])
    os._exit(0)
os.wait(); say(BEST)
"""
    assert ran(code + end, str(tmp_path), budget={"seconds": 1}).value == BEST
    assert not [p for p in psutil.process_iter(["cmdline"]) if str(tmp_path) in p.info["cmdline"]]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("say(BEST); sys.exit('no licence')", "method.py exited with code 1: no licence"),
        ("os.abort()", "method.py was killed by SIGABRT"),
        ("say(BEST[::-1])", "printed a wrong line: task "),
        ("say([{'robot': 'R9', 'tasks': [1]}])", "entry 1 of stations: unknown robot 'R9'"),
        ("say([{'tasks': [0]}])", "'0' is no task of"),
        ("say([1, 2])", "it has no line"),
        ("say(BEST, bound=float('nan'))", "bound is 'NaN'; it must be a number"),
    ],
)
def test_a_crash_or_a_wrong_line_fails_the_run(ran, code, message):
    with pytest.raises(ProgramFailed, match=message) as failed:
        ran(f"print('x' * 10**6, 'starting', file=sys.stderr, flush=True)\n{code}")
    assert "starting" in failed.value.details and len(failed.value.details) < 9000


def test_a_false_bound_fails_the_run(ran):
    with pytest.raises(InvalidLine, match="claims a bound of 127"):
        ran("say(BEST, bound=127)")


def test_one_that_cannot_start_says_why(ran):
    with pytest.raises(ProgramFailed, match=r"a script with no #! line"):
        ran("", entry={"command": ["./method.py"]})


def test_a_hang_ends_at_the_timeout_with_its_standard_error(ran):
    token = TIMEOUT.set(1)
    with pytest.raises(ProgramFailed) as failed:
        ran("print('waiting', file=sys.stderr); time.sleep(9999)")
    TIMEOUT.reset(token)
    assert (failed.value.status, failed.value.details) == ("timeout", "waiting")


def test_rubbish_is_ignored_and_quoted_if_there_is_no_line(ran):
    code = r"""
os.write(1, b'\xff\0{\n{"a": \xff}\n{"stations": 4, "bound": "x"}\n' + b'{"a":' * 9999 + b'\nbye\n')
"""
    assert ran(code + "print(json.dumps({'stations': BEST}), end='')").value == BEST
    result = ran(code)
    assert result.status == "not_found" and result.reason.endswith("its last words were: bye")


@pytest.mark.parametrize("text", ["b'{' * 10**6", "b'{}\\n' * 10**4", "b'y\\n' * 10**4"])
def test_endless_output_takes_bounded_memory(ran, text):
    """The program's own parent is the process that holds its output."""
    code = f"""
for turn in range(150 if len({text}) > 10**5 else 3):
    sys.stdout.buffer.write({text}); sys.stderr.buffer.write({text})
print(); status = open(f"/proc/{{os.getppid()}}/status").read()
say(BEST, counters={{"kilobytes": int(status.split("VmHWM:")[1].split()[0])}}, evaluations=1)
while True:
    say(POOR, evaluations=2)
"""
    if sys.platform != "linux":
        pytest.skip("reads /proc")
    result = ran(code, budget={"evaluations": 1})
    assert result.value == BEST and result.counters["kilobytes"] < 100_000


@pytest.mark.parametrize(
    "question",
    [
        {"layout": "u"},
        {"layout": "two_sided"},
        {"layout": "parallel", "max_machines": 3, "max_cycle_time": 60},
        {"objective": "stations", "max_cycle_time": 200},
        {"objective": "cycle_time,energy"},
    ],
    ids=str,
)
def test_it_may_print_the_stations_of_solve_on_any_problem(ran, question):
    found = solve(load("builtin/11-4"), evaluations=2000, **question)
    lines = json.dumps([line.station_dicts() for line in found.lines])
    keys = {
        {"layout": "layouts", "objective": "objectives"}.get(k, k): v for k, v in question.items()
    }
    if found.problem.is_front:
        keys["objectives"] = [found.problem.objectives]
    result = ran(f"for line in json.loads({lines!r}): say(line)", **keys)
    assert found.lines and [one.measures for one in result.lines] == [
        one.measures for one in found.lines
    ]


def test_in_a_numbered_format_tasks_and_robots_go_by_their_numbers(ran, tmp_path):
    (tmp_path / "line.csv").write_text("task,after,KUKA,ABB\n2,,5,9\n1,2,9,4\n")
    code = """
assert "<number of stations>\\n2" in open(sys.argv[1]).read()
say([{"robot": 1, "tasks": [1]}, {"robot": 2, "tasks": [2]}])
"""
    instances = [{"path": "line.csv", "stations": 2}]
    result = ran(code, "{instance}", entry={"format": "tagged"}, instances=instances)
    assert [(one.robot, one.tasks) for one in result.stations] == [
        ("KUKA", ("2",)),
        ("ABB", ("1",)),
    ]
