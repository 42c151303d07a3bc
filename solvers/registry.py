"""Algorithms by name."""

from importlib import import_module
from pathlib import Path

from ..datasets.model.errors import unknown
from .kernels import clock
from .runs.algorithm import Algorithm

_SWARMS = ("pso", "pso-w", "pso-c", "pso-tviw", "pso-tvac", "hpso-w", "hpso-c", "cs-pso")

# Each module lists its algorithms in `ALGORITHMS`, and is imported when one is asked for.
_MODULES = {
    "auto": ".auto",
    "anneal": ".auto",
    "beam": ".textbook.beam",
    "exact": ".auto",
    "cpsat": ".cpsat",
    **dict.fromkeys(("rpw", "lcr", "kw", "comsoal"), ".priority.methods"),
    "ga": ".published.ga",
    **dict.fromkeys(_SWARMS, ".published.pso"),
    "de": ".published.de",
    "psosa": ".published.psosa",
    "nsga2": ".evolution.nsga2",
    "mopso": ".evolution.mopso",
}


def find_algorithm(name: str, folder: Path | None = None) -> Algorithm:
    """A built-in algorithm, or a user's `module:function` from `folder` or an installed module."""
    if ":" in name:
        from .plugin import load_algorithm

        return load_algorithm(name, folder)
    folded = name.strip().casefold().replace("_", "-")
    if folded not in _MODULES:
        raise unknown("algorithm", name, _MODULES)
    with clock.paused:
        module = import_module(_MODULES[folded], __package__)
    return next(algorithm for algorithm in module.ALGORITHMS if algorithm.name == folded)


def is_built_in(algorithm: Algorithm) -> bool:
    """Whether its search is the product's own code."""
    search = getattr(algorithm.search, "func", algorithm.search)  # of a partial
    module = getattr(search, "__module__", None) or ""
    return module.startswith(f"{__package__}.") and module != f"{__package__}.plugin"


def algorithms() -> list[Algorithm]:
    """Every built-in algorithm."""
    return [find_algorithm(name) for name in _MODULES]
