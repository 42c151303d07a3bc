"""The station by which each task had better be done, on a straight line."""

from ..kernels.jit import kernel
from ..kernels.model import Floats, Graph


def reversed_graph(graph: Graph) -> Graph:
    """The graph as one meets it from the end of the line."""
    return Graph(*graph[2:4], *graph[:2], graph.order[::-1].copy())


@kernel
def bring_forward(graph: Graph, work: Floats, stations: float, chain: Floats, due: Floats) -> None:
    """Make each task `due` before its successors, by the work of those.

    The longest chain of work takes so many `stations`. `chain` is scratch.
    """
    longest = 0.0
    for task in graph.order[::-1]:
        chain[task] = 0.0
        for after in graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]:
            chain[task] = max(chain[task], chain[after] + work[after])
        longest = max(longest, chain[task])
    pace = stations / longest if longest else 0.0
    for task in graph.order[::-1]:
        for after in graph.succs[graph.succ_start[task] : graph.succ_start[task + 1]]:
            due[task] = min(due[task], due[after] - pace * work[after])
