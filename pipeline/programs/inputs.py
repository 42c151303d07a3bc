"""What a program is given: its files, the instance, the problem, and its arguments."""

import json
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...datasets.model.draft import ReadOptions
from ...datasets.model.errors import InputError
from ...datasets.model.instance import Instance
from ...datasets.reader import read_data
from ...datasets.text.values import value_text
from ...datasets.writer import encode
from ...solvers.problems.problem import Problem
from ...solvers.runs.run import Run
from ..experiments.program import Program

WORKING_FOLDER = "files"
NUMBERED_FORMATS = ("tagged", "alb", "in2", "alwabp")  # they name no task and no robot


class InstanceFile(NamedTuple):
    name: str
    data: bytes


def instance_file(problem: Problem, format: str) -> InstanceFile:
    """With the problem's stations and pace, as many programs read nothing else.

    Raises `InputError` if the format would lose what the problem needs.
    """
    instance = replace(problem.instance, max_cycle_time=problem.max_cycle_time)
    if not (problem.stations_may_be_fewer or instance.stations == problem.stations):
        instance = replace(instance, stations=problem.stations, station_names=None)
    data, lost = encode(instance, format)
    if lost and (needed := _needed(problem, read_data(data, instance.name, ReadOptions()))):
        raise InputError(f"{instance.name} has {', '.join(needed)}, which {format} cannot hold")
    return InstanceFile(f"instance.{'txt' if format in ('tagged', 'alwabp') else format}", data)


def _needed(problem: Problem, copy: Instance) -> list[str]:
    """What the problem needs of its instance, and the copy lacks."""
    parts = {"amounts" if measure.amount else measure.needs for measure in problem.measures}
    parts |= {"counts" if problem.limited else None}
    lacking = {part for part in parts if part and getattr(copy, part) is None}
    return sorted(lacking | (problem.instance.features - copy.features))


def prepare(program: Program, run: Run, folder: Path) -> list[str]:
    """Fill an empty folder for one run, and return the program's arguments."""
    (folder / WORKING_FOLDER).mkdir()
    for file in program.files:
        path = folder / WORKING_FOLDER / file.path
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(file.data)
        path.chmod(0o700)  # a catalog keeps no modes, and any file may be one that is run
    instance = instance_file(run.problem, program.format)
    (folder / instance.name).write_bytes(instance.data)
    question = run.problem.key() | {"objectives": run.problem.objectives}
    (folder / "problem.json").write_text(json.dumps(question), encoding="utf-8")
    values = {
        **vars(run.params),
        "instance": folder / instance.name,
        "problem": folder / "problem.json",
        "seed": run.seed,
        "seconds": run.budget.seconds or 0,
        "evaluations": run.budget.evaluations or 0,
    }
    return program.filled({name: value_text(value) for name, value in values.items()})
