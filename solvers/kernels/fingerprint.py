"""A digest of all that goes into a kernel's machine code.

numba's own cache looks at the kernel's file alone, and would run stale code after a callee or a
constant in another file was edited. This follows every name that the kernel uses, so an edit
recompiles the kernels that it reaches and no others.
"""

import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import types

# Those of numba's settings that change the machine code, such as NUMBA_OPT=0 for debugging.
_SETTINGS = (
    *("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DISABLE_INTEL_SVML", "ENABLE_AVX"),
    *("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "EXTEND_VARIABLE_LIFETIMES", "DEBUG_JIT", "DEBUG_NRT"),
    *("ENABLE_PROFILING", "JIT_COVERAGE", "LLVM_REFPRUNE_PASS", "LLVM_REFPRUNE_FLAGS"),
)


def fingerprint(function: Callable[..., Any], arguments: Iterable[Any], machine: object) -> str:
    """The name of a function's code for these numba types, on this kind of processor."""
    walk = _Walk(function.__module__.partition(".")[0])
    settings = [repr(getattr(numba.config, name, None)) for name in _SETTINGS]
    tools = (sys.version_info[:2], numba.__version__, np.__version__, machine, settings)
    facts = [repr(tools), *walk.facts(function), *walk.facts(tuple(arguments))]
    return hashlib.sha256("\0".join(facts).encode()).hexdigest()[:24]


class _Walk:
    """Describes values. It looks into the code of one package, and only names that of others."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._seen: set[object] = set()

    def facts(self, value: Any) -> Iterator[str]:
        if isinstance(value, numba.core.dispatcher.Dispatcher):
            yield repr(sorted(value.targetoptions.items()))
            yield from self.facts(value.py_func)
        elif hasattr(value, "_defn"):  # an intrinsic
            yield from self.facts(value._defn)
        elif isinstance(value, types.BaseTuple):
            yield from self.facts(
                [getattr(value, name, None) for name in ("instance_class", "types")]
            )
        elif isinstance(value, FunctionType | type):
            yield f"{value.__module__}.{value.__qualname__}"
            if self._is_ours(value.__module__) and value not in self._seen:
                self._seen.add(value)
                yield from self._body(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
        elif isinstance(value, tuple | list):
            yield f"{len(value)} of {getattr(value, '_fields', '')}"
            for item in value:
                yield from self.facts(item)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype}{value.shape}{value.tobytes().hex()}"
        else:
            yield repr(sorted(map(repr, value)) if isinstance(value, frozenset) else value)

    def _is_ours(self, module: str) -> bool:
        return module.partition(".")[0] == self._package

    def _body(self, value: Any) -> Iterator[str]:
        if isinstance(value, FunctionType):
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            overload = getattr(value, "compiled_as", None)
            yield from self.facts((value.__defaults__, cells, overload))
            yield from self._code(value.__code__, value.__globals__)
        else:
            yield repr([getattr(value, name, None) for name in ("_fields", "_field_defaults")])
            methods = (getattr(one, "fget", one) for one in vars(value).values())
            yield from self.facts([one for one in methods if isinstance(one, FunctionType)])

    def _code(self, code: CodeType, names: dict[str, Any]) -> Iterator[str]:
        yield f"{code.co_code.hex()}{code.co_names}{code.co_varnames}"
        for constant in code.co_consts:
            nested = isinstance(constant, CodeType)
            yield from self._code(constant, names) if nested else self.facts(constant)
        for value in (names[name] for name in code.co_names if name in names):
            yield from self.facts(value)
            if isinstance(value, ModuleType) and self._is_ours(value.__name__):
                yield from self.facts([getattr(value, name, None) for name in code.co_names])
