"""A user's own objective or constraint: a function of the problem and a checked line.

It pickles as plain data with its source, as a user's algorithm does.
"""

import inspect
import math
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from numbers import Real
from pathlib import Path
from typing import Any

from ...datasets.model.errors import InputError, located, unknown
from ..plugin_cache import own_numba_cache
from ..plugin_source import Bundle, locate
from .question_words import parse_function

_importable: set[Bundle] = set()


class FunctionError(RuntimeError):
    """A user's function raised, or returned no number. The message has its file and line."""


@dataclass(frozen=True)
class UserFunction:
    """One that is read from a catalog has only its name and version, and is never called."""

    name: str
    version: str  # the digest of its source
    bundle: Bundle | None = field(default=None, compare=False)
    module: str = field(default="", compare=False)
    given: Callable[..., object] | None = None  # in place of the source, from Python

    @classmethod
    def of(cls, given: "Function", folder: Path | None = None) -> "UserFunction":
        """From `module:function` in `folder` or an installed module, or the function itself."""
        if isinstance(given, UserFunction):
            return given
        if isinstance(given, str):
            name = parse_function(given)
            with located(f"function {name!r}"):
                bundle, module, _ = locate(name, folder)
                found = cls(name, bundle.digest, bundle, module)
                _check_signature(found.function)
                return found
        if not callable(given):
            raise InputError(f"{given!r} is neither a function nor its name, as mine:reach")
        own = getattr(given, "__name__", type(given).__name__).strip("<>")
        name = f"{getattr(given, '__module__', None) or 'python'}:{own}"
        with located(f"function {name!r}"):
            _check_signature(given)
        return cls(parse_function(name), "", given=given)

    @property
    def is_callable(self) -> bool:
        return bool(self.bundle or self.given)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "function"}

    @cached_property
    def function(self) -> Callable[..., object]:
        """As the user wrote it. Asking for it runs its module."""
        if self.given:
            return self.given
        if not self.bundle:
            raise InputError(f"{self.name} comes from a catalog, whose code is never run")
        with _modules_of(self.bundle), own_numba_cache(self.bundle):
            try:
                module = import_module(self.module)
            except (Exception, SystemExit) as error:
                raise InputError(self._fault(error)) from None
        attribute = self.name.rpartition(":")[2]
        if not callable(function := getattr(module, attribute, None)):
            own = (name for name, one in vars(module).items() if inspect.isfunction(one))
            raise unknown("function", attribute, own)
        return function

    def __call__(self, problem: object, line: object, endless: bool = False) -> float:
        """Its value, which only an `endless` one may make infinite."""
        function = self.function
        try:
            with _modules_of(self.bundle):
                value = function(problem, line)
        except (Exception, SystemExit) as error:
            raise FunctionError(f"{self.name} failed: {self._fault(error)}") from error
        if isinstance(value, bool) or not isinstance(value, Real):
            number = math.nan
        else:
            number = float(value)
        if math.isfinite(number) or (endless and number > 0):
            return number
        code = getattr(inspect.unwrap(function), "__code__", None)
        place = f"{code.co_filename}, line {code.co_firstlineno}: " if code else ""
        wanted = "how far the line is from obeying, or 0" if endless else "a finite number"
        raise FunctionError(
            f"{self.name} failed: {place}it returned {value!r:.80}; it must return {wanted}"
        )

    def _fault(self, error: BaseException) -> str:
        """With the last line of the user's own files that was reached."""
        frames = traceback.extract_tb(error.__traceback__)[1:]
        if self.bundle:  # on another machine, its files lie in a folder named by the version
            paths = {source.path for source in self.bundle.sources}
            own = [one for one in frames if one.filename in paths or self.version in one.filename]
        else:
            own = []
        own = own or [one for one in frames if one.filename == frames[0].filename]
        place = f"{own[-1].filename}, line {own[-1].lineno}: " if own else ""
        return f"{place}{type(error).__name__}: {error}"


Function = str | Callable[..., object] | UserFunction


@contextmanager
def loaded(functions: Iterable[UserFunction]) -> Iterator[None]:
    """Run their modules now, and keep them importable, so that each call is quick."""
    with ExitStack() as stack:
        for one in functions:
            stack.enter_context(_modules_of(one.bundle))
            _check_signature(one.function)
        yield


@contextmanager
def _modules_of(bundle: Bundle | None) -> Iterator[None]:
    if bundle is None or bundle in _importable:
        yield
        return
    _importable.add(bundle)
    try:
        with bundle.importable():
            yield
    finally:
        _importable.remove(bundle)


def _check_signature(function: Callable[..., object]) -> None:
    try:
        inspect.signature(function).bind(None, None)
    except (TypeError, ValueError):
        raise InputError("it must take two arguments, the problem and the line") from None
