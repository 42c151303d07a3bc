"""Where numba keeps a user's `cache=True` code: in a folder for each version of their source.

Left alone, numba looks only at a function's own file, and after an edit to another file that it
calls would run the old code. Each machine has a folder of its own too. numba numbers its files
without a lock, so on a shared disk one node could load what another compiled for its processor.
"""

import hashlib
import os
import platform
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from .plugin_source import Bundle, cache_folder


@contextmanager
def own_numba_cache(bundle: Bundle) -> Iterator[None]:
    """Functions that are defined within this context are cached under the bundle's digest."""
    if not any(word in source.text for source in bundle.sources for word in (b"numba", b"jit")):
        yield
        return
    import numba  # a run has it already, from before its clock started

    config: Any = numba.config
    config.reload_config()  # now, or a changed environment would undo the setting later
    before = config.CACHE_DIR
    folder = Path(before or cache_folder(), bundle.digest, "__numba__", _machine())
    config.CACHE_DIR = _writable(folder)
    try:
        yield
    finally:
        config.CACHE_DIR = before


def _machine() -> str:
    """The host and its processor, as nodes in containers may share a name."""
    from llvmlite import binding

    facts = [platform.node(), binding.get_host_cpu_name()]
    with suppress(RuntimeError):  # where LLVM cannot tell
        facts.append(binding.get_host_cpu_features().flatten())
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


@cache
def _writable(folder: Path) -> str:
    """numba would pass over a folder that it cannot write, for the one beside the source."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return str(folder)
    return tempfile.mkdtemp(prefix="ralb-algorithm-")
