"""The problems that a sequence can be decoded for, and those that the papers describe."""

from types import MappingProxyType
from typing import Any

from ...datasets.model.objectives import FRONT_MEASURES, LINE_OBJECTIVES
from ..auto import ALGORITHMS
from ..problems.problem import Problem

_SEARCH = ALGORITHMS[0]  # the decoder has its parts

# Arguments of `Algorithm`.
SCOPE: MappingProxyType[str, Any] = MappingProxyType(
    {
        "layouts": ("straight", "u", "parallel", "two_sided"),
        "objectives": tuple(name for name in _SEARCH.objectives if name != "throughput"),
        "features": _SEARCH.features,
        "fronts": True,
        "limited": True,
    }
)


def is_serial(problem: Problem) -> bool:
    """Whether it is a textbook line with a fixed number of stations."""
    return problem.is_textbook and {*problem.objectives} <= {*LINE_OBJECTIVES, *FRONT_MEASURES}


def is_published(problem: Problem) -> bool:
    """Whether the papers' decoders serve it as they are."""
    return is_serial(problem) and not (problem.limited or problem.is_front)
