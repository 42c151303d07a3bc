"""A program as an `Algorithm`. It is given every problem, and the checker judges its lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field, make_dataclass
from functools import partial
from typing import Any

from ...datasets.model.errors import InputError
from ...solvers.plugin import plain_params
from ...solvers.problems.problem import Problem
from ...solvers.runs.algorithm import Algorithm
from ..experiments.program import RUN_FIELDS, Program, digest_of
from .inputs import instance_file
from .search import search


@dataclass(frozen=True)
class ProgramAlgorithm(Algorithm):
    program: Any = None

    @classmethod
    def of(cls, program: Program) -> "ProgramAlgorithm":
        """Its parameters are the fields of its arguments that are not the run's own."""
        own = [(name, Any, field()) for name in program.fields if name not in RUN_FIELDS]
        try:
            parameters = make_dataclass("Parameters", own, frozen=True)
        except TypeError as error:
            raise InputError(f"give the field another name. {error}") from None
        version = digest_of(program.files)
        return cls(program.name, "", partial(search, program), parameters, version, program=program)

    @property
    def title(self) -> str:
        return self.program.title

    def parse(self, given: Mapping[str, Any] | None = None) -> Any:
        values, wanted = dict(given or {}), self.program.fields
        for name in values:
            if name in RUN_FIELDS:
                raise InputError(f"{{{name}}} is set by the run; give the parameter another name")
            if name not in wanted:
                raise InputError(f'no argument of {self.title} takes {name}; add "{{{name}}}"')
        if missing := [name for name in wanted if name not in (*RUN_FIELDS, *values)]:
            raise InputError(
                f"{{{missing[0]}}} in the command has no value; give one under params, or write "
                f"{{{{{missing[0]}}}}} for that very text. A run fills in {', '.join(RUN_FIELDS)}"
            )
        return plain_params({name: values[name] for name in wanted if name in values})

    def why_unsupported(self, problem: Problem, params: Any) -> str | None:
        if self.program.format == "json":
            return None
        try:
            instance_file(problem, self.program.format)
        except InputError as error:
            return f"cannot be given the instance: {error}"
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.program,)  # the class of its parameters has no name to go by
