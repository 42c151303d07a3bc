"""What a node must have in common with the launch. Nodes of every release answer this call."""

import hashlib
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

_PACKAGES = ("catalog", "datasets", "pipeline", "solvers")


@cache
def identity() -> str:
    """The version, and a digest of the code: two commits often share a version."""
    digest = hashlib.sha256()
    for package in _PACKAGES:
        folder = Path(import_module(f"ralb.{package}").__path__[0])
        for file in sorted(folder.rglob("*.py")):
            digest.update(file.read_text(encoding="utf-8").encode())
    return f"ralb-pipe {metadata.version('ralb-pipe')} (code {digest.hexdigest()[:8]})"
