"""Raises an goal's bound by the prices of station loads, and then searches under them."""

from collections.abc import Generator, Iterator

from ...bounds.load_prices import Certificate, LoadPrices
from ...bounds.load_pricing import MOST_TASKS, MOST_TIME
from ..goal import CycleGoal
from .load_pass import offer, width_within
from .waste_search import WasteSearch

_ROUGH, _FINE = 3e-4, 5e-5  # what better prices might still add, as a share, when they are final
_FINEST_STEP = 2000  # a bound rises by at least 1 / this
_MOST_ROUNDS = 400  # for one target
_PATIENCE = 2  # a proof of the limits may take so many times all the effort before it
_NARROW = 0.35  # of a station: a search with no more slack than this may well end


class LoadBound:
    """Its generators yield the effort of each slice. Targets here are in grains of ticks."""

    def __init__(self, goal: CycleGoal, megabytes: float) -> None:
        self._goal, self._memory = goal, megabytes * 1e6
        self.spent = 0
        self.prices: LoadPrices | None = None
        self.climbing = True  # whether the prices alone may yet prove more
        self.hopeful = True  # whether they, or the search in hand, may

    @property
    def _floor(self) -> int:
        return self._goal.floor // self._grain

    @property
    def _target(self) -> int:
        return self._goal.target // self._grain

    def steps(self) -> Iterator[int]:
        for effort in self._steps():
            self.spent += effort
            yield effort
        self.climbing = self.hopeful = False

    def _steps(self) -> Iterator[int]:
        goal = self._goal
        if len(goal.model.times) > MOST_TASKS:
            return
        self._grain = 1 + goal.target // MOST_TIME
        self.prices = self._prices = LoadPrices(goal.model, self._grain, goal.run.seed)
        yield from self._count_stations() if goal.counts_stations else self._climb()
        self.climbing = False
        if not goal.model.u_line:
            yield from self._search()

    def _climb(self) -> Iterator[int]:
        """Refute ever higher targets, each chosen by how easily the last one fell."""
        prices, stations = self._prices, self._goal.model.stations
        too_hard = self._target + 1
        target = min((2 * self._floor + self._target) // 3, 2 * self._floor + 1)
        while not self._goal.done and too_hard - self._floor > self._floor // _FINEST_STEP:
            target = min(max(target, self._floor + self._floor // _FINEST_STEP), too_hard - 1)
            if (yield from self._refutes(target)):
                self._refute(target, stations)
                target += int(0.7 * target * (min(prices.promise / stations, 2) - 1))
            else:
                too_hard, likely = target, int(target * prices.needed / stations)
                target = min(likely, (self._floor + 2 * target) // 3)
            too_hard = min(too_hard, self._target + 1)

    def _refutes(self, target: int) -> Generator[int, None, bool]:
        prices, model = self._prices, self._goal.model
        prices.aim(target, model.stations)
        for _ in range(_MOST_ROUNDS):
            yield from prices.improve()
            excess, hope = prices.needed / model.stations - 1, prices.promise / model.stations - 1
            converged = hope - excess < _ROUGH
            if excess > 1e-6 and (converged or excess > hope / 2):
                certificate = yield from self._certify(1 + 0.9 * excess)
                if certificate is None or certificate.slack(model.counts, model.stations) < 0:
                    return certificate is not None
            elif converged or hope + 2 * (hope - excess) < 0:  # a promise may well be exceeded
                break
        return False

    def _count_stations(self) -> Iterator[int]:
        """Claim as many stations as the prices call for."""
        model = self._goal.model
        certificate = yield from self._final_prices(self._target, model.stations, _ROUGH)
        for stations in range(model.stations, 0, -1):
            if certificate and certificate.slack(model.counts, stations) < 0:
                self._refute(self._target, stations)
                return

    def _search(self) -> Iterator[int]:
        """Search a low open target ever more widely, in longer steps while that is easy."""
        goal, step = self._goal, 0
        while not goal.done:
            model, begun = goal.model, self.spent
            step = max(min(step, (self._target - self._floor) // 2), self._floor // _FINEST_STEP)
            target = min(self._floor + step, self._target)
            certificate = yield from self._final_prices(target, model.stations, _FINE)
            if certificate is None:
                return
            slack = certificate.slack(model.counts, model.stations)
            self.hopeful = bool(slack <= _NARROW * certificate.limits.mean())
            priced = self.spent
            search = WasteSearch(model, self._prices.times, target, certificate)
            for effort in search.widen(width_within(model, self._memory)):
                yield effort
                if not self._floor <= target <= self._target or goal.model is not model:
                    break
            else:
                question = goal.question
                if search.line is not None:
                    offer(goal, search.line)  # which may have fitted by rounding alone
                if search.refuted:
                    self._refute(target, model.stations)
                elif question == goal.question:
                    return
            step = 2 * step if self.spent - priced < priced - begun else step // 2
            step = max(step, int(0.7 * target * (self._prices.needed / model.stations - 1)))

    def _final_prices(
        self, target: int, stations: int, tolerance: float
    ) -> Generator[int, None, Certificate | None]:
        prices = self._prices
        prices.aim(target, stations)
        for _ in range(_MOST_ROUNDS):
            yield from prices.improve()
            if prices.promise <= prices.needed * (1 + tolerance):
                needed = prices.needed
                certificate = yield from self._certify()
                if certificate is None or prices.needed >= needed * (1 - tolerance):
                    return certificate
        return (yield from self._certify())

    def _certify(self, leeway: float = 1.0) -> Generator[int, None, Certificate | None]:
        return self._prices.certify(leeway, _PATIENCE * self.spent + 10**6)

    def _refute(self, target: int, stations: int) -> None:
        goal = self._goal
        if stations >= goal.model.stations:
            goal.refute(min((target + 1) * self._grain - 1, goal.target))
        else:
            goal.run.prove_bound(stations + 1)
