"""Parts: named tuples whose methods compiled code can call.

numba compiles a kernel for each combination of its arguments' types. So the call of a part's
method is resolved while compiling, and a part that is `None` costs nothing.
"""

from functools import wraps
from types import FunctionType
from typing import Any, TypeVar

from numba import extending, types

from .jit import INLINED

T = TypeVar("T", bound=type)

_extending: Any = extending  # its type hints do not know these options
_methods: set[str] = set()


def part(kind: T) -> T:
    """Let compiled code call a named tuple's methods. No field may have the name of one."""
    for name, member in vars(kind).items():
        if isinstance(member, FunctionType) and not name.startswith("_") and name not in _methods:
            _methods.add(name)
            _register(name, member)
    return kind


def _register(name: str, first: FunctionType) -> None:
    """Methods of one name take the same number of arguments."""

    @wraps(first)
    def resolve(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, name, None)

    _extending.overload_method(types.BaseNamedTuple, name, jit_options=INLINED, strict=False)(
        resolve
    )


def violations(rules: tuple[Any, ...], subject: Any, place: int) -> int:
    """The sum of `rule.violation(subject, place)` over a tuple of parts."""
    return sum(rule.violation(subject, place) for rule in rules)


@_extending.overload(violations, jit_options=INLINED)
def _unrolled_violations(rules: Any, subject: Any, place: Any) -> Any:
    def last(rules: Any, subject: Any, place: Any) -> Any:
        return rules[0].violation(subject, place)

    def first_and_rest(rules: Any, subject: Any, place: Any) -> Any:
        return rules[0].violation(subject, place) + violations(rules[1:], subject, place)

    return last if len(rules) == 1 else first_and_rest


violations.compiled_as = _unrolled_violations  # type: ignore[attr-defined]
