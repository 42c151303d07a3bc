"""How kernels are compiled and cached.

Compiled code runs without numba's memory runtime. So it cannot allocate (no `np.empty`, array
expression or `a[:] = b`, and it returns no array), and named tuples of arrays cost nothing to
pass. A kernel compiles on its first call, once per machine, while the run's clock stands still.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from . import clock
from .code_cache import CodeCache

F = TypeVar("F", bound=Callable[..., Any])

# numba's type hints know neither its settings nor these options.
_config: Any = numba.config
_njit: Any = numba.njit
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINED = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}

# numba's `int` leaves 32 bits as they are, and a helper is compiled again for each width.
wide: Callable[[Any], int] = cast(Any, np.int64)
unsigned: Callable[[Any], int] = cast(Any, np.uint32)  # an index that cannot count from the end


def kernel(function: F) -> F:
    """Compile a function that Python calls. Other compiled code may call it too."""
    if _config.DISABLE_JIT:
        return function
    dispatcher = _njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = cache = CodeCache(function)
    compile_or_load = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        # numba's lock comes first, or two threads could each hold one lock and want the other.
        with global_compiler_lock, cache.turn(signature):
            return compile_or_load(signature)

    dispatcher.compile = compile_in_turn
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Compile a function that only compiled code calls; calling it from Python would crash."""
    return cast(F, _njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: F) -> F:
    """A `routine` for an inner loop, which is always compiled into its caller."""
    return cast(F, _njit(**INLINED)(function))


def merged(function: F) -> F:
    """An `inline` that numba merges into its caller before it compiles that.

    So it may return a part of an array. And a long chain of helpers, each called once, compiles
    faster so, as every level that is compiled alone optimises all those below it again.
    """
    return cast(F, _njit(inline="always", **_OPTIONS)(function))


class _PauseClock(event.Listener):
    """Stops the clock for any compilation, that of a user's own numba code included."""

    def on_start(self, _: event.Event) -> None:
        clock.paused.__enter__()

    def on_end(self, _: event.Event) -> None:
        clock.paused.__exit__()


event.register("numba:compiler_lock", _PauseClock())
