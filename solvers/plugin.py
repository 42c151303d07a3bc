"""A user's own algorithm, named `module:function`.

The `Algorithm` and its parameters pickle as plain data, source code included. So a worker needs
no copy of the files, and runs none of the user's code until a run starts.
"""

import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, make_dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

from ..datasets.model.errors import InputError, located, unknown
from ..datasets.model.rules.features import FEATURES, QUESTION_FEATURES
from .kernels import clock
from .plugin_cache import own_numba_cache
from .plugin_source import Bundle, locate
from .problems.problem import Problem
from .runs.algorithm import Algorithm
from .runs.run import Run

_SCALARS = (bool, int, float, str)


def load_algorithm(name: str, folder: Path | None = None) -> Algorithm:
    """Load `module:function` from `folder` (by default the current one) or an installed module.

    The module may also be given as a path that ends in `.py`, and the function may be an
    `Algorithm`.
    """
    with located(f"algorithm {(name := name.strip())!r}"):
        return _portable(_Plugin(name, *locate(name, folder)))


def bundle_of(algorithm: Algorithm) -> Bundle | None:
    """The source of a user's algorithm; None for a built-in one."""
    return algorithm.plugin.bundle if isinstance(algorithm, _UserAlgorithm) else None


@dataclass(frozen=True)
class _Plugin:
    """Where the user's code is, and the calls into it."""

    name: str
    bundle: Bundle
    module: str
    attribute: str

    @contextmanager
    def loaded(self) -> Iterator[Algorithm]:
        """The algorithm as the user wrote it, with its modules importable."""
        with self.bundle.importable(), own_numba_cache(self.bundle):
            with clock.paused:
                algorithm = _import(self)
            yield algorithm

    def search(self, run: Run) -> object:
        with self.loaded() as algorithm:
            portable, run.params = run.params, algorithm.parameters(**_values(run.params))
            try:
                return algorithm.search(run)
            except SystemExit as stop:
                raise RuntimeError(f"{self.name} called exit({stop.code!r})") from stop
            finally:
                run.params = portable

    def refuses(self, problem: Problem, params: Any) -> str | None:
        with self.loaded() as algorithm, self.faults_as_input_errors():
            own = algorithm.parameters(**_values(params))
            return algorithm.refuses(problem, own) if algorithm.refuses else None

    @contextmanager
    def faults_as_input_errors(self) -> Iterator[None]:
        """Turn what the user's code raises into one message, with its file and line."""
        try:
            yield
        except InputError:
            raise
        except (Exception, SystemExit) as error:
            files = {source.path for source in self.bundle.sources}
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in files]
            place = f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else ""
            raise InputError(f"{place}{type(error).__name__}: {error}") from None


@dataclass(frozen=True)
class _UserAlgorithm(Algorithm):
    plugin: Any = None

    def parse(self, given: Mapping[str, Any] | None = None) -> Any:
        with self.plugin.loaded() as algorithm, self.plugin.faults_as_input_errors():
            named = {str(name).casefold() for name in given or {}}
            for item in fields(algorithm.parameters):
                required = item.default is MISSING and item.default_factory is MISSING
                if required and item.init and item.name.casefold() not in named:
                    raise InputError(f"{self.name} needs the parameter {item.name!r}")
            own = Algorithm(self.name, "", algorithm.search, algorithm.parameters).parse(given)
        return plain_params(_values(own))

    def __reduce__(self) -> tuple[Any, ...]:
        # `parse` does not need the parameters' class, which exists only once the module is run.
        state = {name: value for name, value in vars(self).items() if name != "parameters"}
        return _UserAlgorithm, (self.name, self.summary, self.search), state


def _portable(plugin: _Plugin) -> Algorithm:
    with plugin.loaded() as algorithm:
        declared = {item.name: getattr(algorithm, item.name) for item in fields(Algorithm)}
    declared |= {"name": plugin.name, "version": plugin.bundle.digest, "search": plugin.search}
    declared["problem_version"] = None  # the digest of the source is the version
    declared["refuses"] = plugin.refuses if algorithm.refuses else None
    return _UserAlgorithm(**declared, plugin=plugin)


@cache
def _import(plugin: _Plugin) -> Algorithm:
    with plugin.faults_as_input_errors():
        module = import_module(plugin.module)
    if not hasattr(module, plugin.attribute):
        names = (name for name, value in vars(module).items() if _is_own(value, plugin.module))
        raise unknown("function", plugin.attribute, names)
    found = getattr(module, plugin.attribute)
    if not isinstance(found, Algorithm):
        return from_function(plugin.name, found)
    if not (isinstance(found.parameters, type) and is_dataclass(found.parameters)):
        raise InputError("the parameters of an Algorithm must be a dataclass")
    if isinstance(found.features, str):
        raise InputError(f"features must be a tuple, such as ({found.features!r},)")
    for feature in found.features:
        if feature not in (known := (*FEATURES, *QUESTION_FEATURES)):
            raise unknown("feature", str(feature), known)
    hints = _hints(found.parameters)
    for item in fields(found.parameters):  # values are checked by type, and not by its name
        item.type = hints.get(item.name, item.type)
    return found


def _is_own(value: object, module: str) -> bool:
    return isinstance(value, Algorithm) or (callable(value) and value.__module__ == module)


def from_function(name: str, function: Callable[..., object]) -> Algorithm:
    """Arguments after the first are parameters, unless their default is more than a plain value."""
    try:
        signature = inspect.signature(function)
        signature.bind_partial(None)
    except (TypeError, ValueError):
        raise InputError("it must be an Algorithm, or a function that takes the run") from None
    hints, declared = _hints(function), []
    for one in list(signature.parameters.values())[1:]:
        if one.kind not in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY):
            continue
        if one.default is one.empty:
            declared.append((one.name, hints.get(one.name, Any), field()))
        elif one.default is None or type(one.default) in _SCALARS:
            # A default of 1 does not say that 0.5 is wrong.
            guess = type(one.default) if type(one.default) in (bool, float) else Any
            kind = hints.get(one.name, guess)
            kind = kind | None if one.default is None and kind in _SCALARS else kind
            declared.append((one.name, kind, field(default=one.default)))
    return Algorithm(
        name=name,
        summary=(inspect.getdoc(function) or "").partition("\n")[0],
        search=lambda run: function(run, **_values(run.params)),
        parameters=make_dataclass("Parameters", declared, frozen=True, kw_only=True),
    )


def _hints(annotated: Any) -> dict[str, Any]:
    try:
        return get_type_hints(annotated)
    except Exception:  # annotations may name what only a type checker imports
        return {}


def _values(params: Any) -> dict[str, Any]:
    return {item.name: getattr(params, item.name) for item in fields(params) if item.init}


def plain_params(values: dict[str, Any]) -> Any:
    """Parameters that can be pickled without the code that declares them."""
    return _plain_class(tuple(values))(**values)


@cache
def _plain_class(names: tuple[str, ...]) -> type:
    methods = {"__reduce__": lambda params: (plain_params, (_values(params),))}
    return make_dataclass("Parameters", names, frozen=True, namespace=methods)
