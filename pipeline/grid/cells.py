"""Problems times algorithms: the cells that can run, and why the others cannot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, fields

from ...datasets.model.instance import Instance
from ...solvers.problems.problem import Problem, Unsupported
from ..experiments.experiment import Cell
from .methods import Method
from .problems import Questions
from .syntax.unique_names import same_notice


@dataclass
class _Skip:
    """The combinations that are impossible for one reason, whichever instance it names."""

    reason: str = ""  # as worded for the first of them
    instances: set[str] = field(default_factory=set)
    cells: int = 0


class Cells:
    """Collects an experiment's cells, each once."""

    def __init__(self, methods: Sequence[Method]) -> None:
        self.cells: list[Cell] = []
        self.twins: dict[str, str] = {}  # instance name -> that of an earlier, equal instance
        self.notices: dict[str, None] = {}  # each once
        self._methods = [(method, method.setting) for method in methods]
        self._names: dict[tuple[object, ...], str] = {}
        self._skips: dict[tuple[str, str], _Skip] = defaultdict(_Skip)

    def add(self, instance: Instance, questions: Questions) -> None:
        for problem in questions.problems(instance, self.notices):
            if isinstance(problem, Unsupported):
                self._skip(str(problem), instance, len(self._methods))
            elif self._is_new(problem):
                self._add_problem(problem)

    def skipped(self, seeds: int) -> dict[str, int]:
        """Each reason, with the runs that it rules out."""
        reasons = {}
        for skip in self._skips.values():
            more = len(skip.instances) - 1
            others = f" (and likewise {more:,} more)" if more > 0 else ""
            reasons[skip.reason + others] = skip.cells * seeds
        return reasons

    def _is_new(self, problem: Problem) -> bool:
        instance = problem.instance
        key = (instance.hash, *(getattr(problem, one.name) for one in fields(problem)[1:]))
        if key not in self._names:
            self._names[key] = instance.name
            return True
        if self._names[key] != instance.name:
            self.twins[instance.name] = self._names[key]
        return False

    def _add_problem(self, problem: Problem) -> None:
        cells: dict[object, Cell] = {}
        for (algorithm, params, label, rule), setting in self._methods:
            try:
                algorithm.check_supports(problem, params)
            except Unsupported as reason:
                self._skip(str(reason), problem.instance, 1)
                continue
            cell = Cell(problem, algorithm, params, label, rule.budget_for(problem))
            first = cells.setdefault((setting, cell.budget), cell).label
            if first != label:  # two rules give one number here
                self.notices[f"On {problem.instance.name}, {same_notice(label, first)}"] = None
        self.cells += cells.values()

    def _skip(self, reason: str, instance: Instance, cells: int) -> None:
        before, named, after = reason.rpartition(f" {instance.name} ")
        skip = self._skips[before, after]
        skip.reason = skip.reason or reason
        skip.cells += cells
        if named:
            skip.instances.add(instance.name)
