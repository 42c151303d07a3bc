"""A beam over whole loads under proved prices, which turns into a proof as it widens.

The limits of a line's robots exceed the sum of all prices by a slack, and its loads can waste no
more than that between them. Passes start from either end in turn. Each shows how much its first
stations must waste, which the next pass takes off what the other stations may.
"""

from collections.abc import Iterator

import numpy as np

from ...bounds.load_prices import Certificate
from ...kernels.model import Ints, Model
from ...problems.line import Assignment
from .load_pass import LoadPass
from .price_list import new_price_list

_FIRST_WIDTH, _GROWTH = 16, 3


class WasteSearch:
    """The search of a straight line for one target. It ends with a `line`, or `refuted`."""

    def __init__(self, model: Model, times: Ints, target: int, certificate: Certificate) -> None:
        self._model, self._costs = model, new_price_list(model, times, target, *certificate, None)
        self._slack = certificate.slack(model.counts, model.stations)
        # [backward, k], the least that the k stations at that end of any line waste
        self._least = np.zeros((2, model.stations + 1), dtype=np.int64)
        self.line: Assignment | None = None

    @property
    def refuted(self) -> bool:
        return bool((self._least[0] + self._least[1, ::-1]).max() > self._slack)

    def widen(self, most: int) -> Iterator[int]:
        """Go on to the end, or to passes of the `most` width. Yields each slice's effort."""
        width = _FIRST_WIDTH
        while True:
            for backward in (False, True):
                if self.refuted or self.line is not None:
                    return
                yield from self.one_pass(backward, min(width, most))
            if width >= most:
                return
            width *= _GROWTH

    def one_pass(self, backward: bool, width: int) -> Iterator[int]:
        search = LoadPass(self._model, self._costs, backward, width)
        near, far = self._least[int(backward)], self._least[int(not backward), ::-1]
        complete = self._slack  # up to this waste, no state of any line has been dropped
        for station in range(1, len(near)):
            allowed = self._slack - int(far[station])
            yield from search.fill_station(allowed)
            if search.complete_to < allowed:
                complete = min(complete, search.complete_to)
            least, self.line = search.least_waste, search.line
            if self.line is not None:
                return
            near[station:] = near[station:].clip(
                complete + 1 if least is None else min(least, complete + 1)
            )
            if least is None or self.refuted:
                return
