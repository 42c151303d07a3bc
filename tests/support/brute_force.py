"""The true answer to a small problem, on any layout, under any rules and for any objectives.

It shares no sum, schedule or rule with the checker or the searches. Station after station, it tries
every set of tasks in every order, on every side or leg, with every robot. Of the lines that have
done the same tasks with the same robots, it drops only those that another matches in everything.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, permutations, product
from operator import add, le, mul
from statistics import NormalDist
from typing import NamedTuple

from ralb.datasets.model.rules.restrictions import Restrictions

DICTATED = ("efficiency", "efficiency_energy", "takt_smoothness")
MAXIMISED = ("efficiency", "efficiency_energy", "availability")
SLACK = 1 + 1e-9  # by which a sum may pass its limit


def best_value(problem):
    """The optimum of a problem with one objective; None if it has no line."""
    return (best := best_scores(problem)) and best[0] * signs(problem)[0]


def best_scores(problem):
    """The same, negated if it is maximised, and then any tie-break."""
    return min(all_scores(problem), default=None)


def best_front(problem):
    """The non-dominated points in their natural units, to 9 digits, in order of their scores."""
    rounded = {tuple(float(f"{value:.9g}") for value in point) for point in all_scores(problem)}
    return [tuple(map(mul, point, signs(problem))) for point in non_dominated(rounded)]


def all_scores(problem):
    """The scores of enough lines that every other is matched by one. Smaller is better."""
    return set(Search(problem).scores())


def scores_of(result):
    """Those of a result's line, as in `best_scores`."""
    names = filter(None, (result.problem.objective, result.problem.tie_break))
    return result.line and tuple(result.line.measures[name] * sign(name) for name in names)


def sign(name):
    return -1 if name in MAXIMISED else 1


def signs(problem):
    return [sign(name) for name in problem.objectives]


def non_dominated(points):
    front = []
    for point in sorted(points):
        if not any(all(map(le, kept, point)) for kept in front):
            front.append(point)
    return front


class Option(NamedTuple):
    """One way to run a station."""

    robots: tuple  # one for each machine that is built
    works: tuple  # each worker's time, if the balance is asked for
    tallies: tuple  # as in `Search.tallied`


class Search:
    def __init__(self, problem):
        self.problem, self.instance = problem, problem.instance
        self.rules = self.instance.restrictions or Restrictions()
        self.times = StationTimes(problem)
        self.names = [name for name in (*problem.objectives, problem.tie_break) if name]
        self.balanced = any(name in (*DICTATED, "smoothness") for name in self.names)
        tallied = [name for name in self.names if name not in (*DICTATED, "smoothness", "stations")]
        if self.balanced or "energy" in self.names:
            tallied += ["cycle_time", "power"]
        if "cost" in self.names and self.instance.wage:
            tallied += ["cycle_time", "wages"]
        most = {"moves": problem.max_moves, "investment": problem.max_investment}
        most = {name: value * SLACK for name, value in most.items() if value is not None}
        self.tallied = list(dict.fromkeys([*tallied, *most]))
        self.most = [most.get(name, math.inf) for name in self.tallied]
        self.joins = [self.join_of(name) for name in self.tallied]
        self.limit = (problem.max_cycle_time or math.inf) * SLACK
        self.parallel = problem.layout == "parallel"
        self.buys_empty = not self.parallel and "investment" not in problem.objectives
        self.may_end = self.parallel or {"stations", "investment"} & set(problem.objectives)
        self.today = TodaysStations(problem)
        self.options, self.loads = cache(self.options), cache(self.loads)

    @staticmethod
    def join_of(name):
        if name == "availability":  # negated, so that smaller is better
            return lambda a, b: -a * b
        return max if name == "cycle_time" or name.startswith("max:") else add

    def scores(self):
        problem = self.problem
        start = tuple(-1.0 if name == "availability" else 0.0 for name in self.tallied)
        lines = {(frozenset(range(len(self.instance.tasks))), (), (), Passed()): [start]}
        for number in range(1, problem.stations + 1):
            lines = self.extended(lines, number)
            if self.may_end or number == problem.stations:
                for key in [key for key in lines if not key[0]]:
                    done = lines.pop(key)
                    if self.today.may_end(key[3]):
                        yield from (self.score(one, key[2], number) for one in done)

    def extended(self, lines, number):
        """Lines are kept by the tasks left, the limited robots, the times, and today's stations."""
        longer, counts = defaultdict(set), self.instance.counts
        fixed = self.rules.stations
        robots = dict(self.rules.station_robots).get(number, range(len(self.instance.robots)))
        for (left, used, works, passed), tallies in lines.items():
            for entry, back in self.loads(left):
                tasks = entry | back
                if number == self.problem.stations and tasks != left:
                    continue
                if fixed and any(fixed[task] and number not in fixed[task] for task in tasks):
                    continue
                exists = bool(tasks) or not self.may_end
                for after, kept, moves in self.today.choices(passed, tasks, exists):
                    for option in self.options(entry, back, robots, kept):
                        hired = tuple(sorted(used + option.robots)) if self.problem.limited else ()
                        if all(hired.count(robot) <= counts[robot] for robot in hired):
                            key = left - tasks, hired, tuple(sorted(works + option.works)), after
                            longer[key].update(self.joined(tallies, option.tallies, moves))
        return {key: non_dominated(tallies) for key, tallies in longer.items() if tallies}

    def joined(self, tallies, more, moves):
        """Those of some lines with one more station, if they keep the limits."""
        more = [moves if name == "moves" else x for name, x in zip(self.tallied, more, strict=True)]
        for one in tallies:
            total = tuple(f(a, b) for f, a, b in zip(self.joins, one, more))  # noqa: B905
            if all(map(le, total, self.most)):
                yield total

    def loads(self, left):
        """What the next station may take: on its entry leg, and on the return leg of a U."""
        arcs = [arc for arc in self.instance.arcs if left.issuperset(arc)]
        entries = [s for s in subsets(left) if all(a in s for a, b in arcs if b in s)]
        backs = [left - entry for entry in entries] if self.problem.layout == "u" else [frozenset()]
        pairs = [(entry, back) for entry in entries for back in backs if not entry & back]
        if not self.instance.setups:  # then the legs make no difference
            pairs = {entry | back: (entry, back) for entry, back in pairs}.values()
        return [pair for pair in pairs if self.may_share_a_station(pair[0] | pair[1])]

    def may_share_a_station(self, tasks):
        rules = self.rules
        zones = {rules.zones[task] for task in tasks if rules.zones} - {""}
        return len(zones) < 2 and all(len(tasks & {*group}) < 2 for group in rules.apart)

    def may_do(self, robot, tasks):
        instance, rules = self.instance, self.rules
        tools = {instance.tools[task] for task in tasks if instance.tools} - {""}
        return (
            all(instance.times[task, robot] < math.inf for task in tasks)
            and len(tools) <= (rules.max_tools or math.inf)
            and all(len(tasks & {*group}) in (0, len(group)) for group in rules.together)
            and all(self.amount(name, robot, tasks) <= most * SLACK for name, most in rules.limits)
        )

    def amount(self, name, robot, tasks):
        return math.fsum(self.instance.amounts[name][task, robot] for task in tasks)

    def options(self, entry, back, robots, kept):
        found = defaultdict(set)
        for crew, orders in self.crews(entry, back):
            able = [
                [robot for robot in robots if own in (None, robot) and self.may_do(robot, tasks)]
                if tasks or self.buys_empty
                else [None]
                for tasks, own in zip(crew, kept, strict=False)
            ]
            for lists, turns in orders if all(able) else ():
                for staff in product(*able):
                    if self.problem.objective not in DICTATED or self.is_dictated(
                        staff[0], lists[0], robots
                    ):
                        for option in self.measured(staff, lists, turns):
                            found[option[:2]].add(option.tallies)
        return [Option(*key, one) for key in found for one in non_dominated(found[key])]

    def crews(self, entry, back):
        """The tasks of each worker, with all their orders: a list for each, and one of them all."""
        if self.problem.layout != "two_sided":
            orders = [a + b for a in self.orders(entry) for b in self.orders(back)]
            yield (entry | back,), [((order,), order) for order in orders]
            return
        sides = self.instance.sides or ["either"] * len(self.instance.tasks)
        every_order = workable_orders(entry, self.instance.arcs)
        for left in subsets(entry):
            if all(sides[task] != ("right" if task in left else "left") for task in entry):
                crew = (left, entry - left)
                yield crew, by_lists(crew, every_order)

    def orders(self, tasks):
        if self.instance.setups:
            return workable_orders(tasks, self.instance.arcs)
        return [tuple(task for task in self.instance.order if task in tasks)]

    def is_dictated(self, robot, tasks, robots):
        """The fastest robot; for `efficiency_energy`, the fastest of the most frugal."""
        works = {one: self.times.work(one, tasks) for one in robots}
        works = {one: work for one, work in works.items() if work[0] < math.inf}
        if self.problem.objective == "efficiency_energy":
            energy = {one: self.instance.power[one] * work[1] for one, work in works.items()}
            works = {
                one: works[one] for one in works if energy[one] <= min(energy.values()) * SLACK
            }
        return robot in works and works[robot][0] <= min(works.values())[0] * SLACK

    def measured(self, staff, lists, turns):
        problem, time = self.problem, self.times.station(staff, lists, turns)
        built = [one for one in zip(staff, lists, strict=True) if one[0] is not None]
        needed = most = 1
        if self.parallel and built:
            needed = max(1, math.ceil(problem.parts_per_time * time * (2 - SLACK)))
            most = problem.most_machines
        for machines in range(needed, most + 1):
            if time / machines <= self.limit:
                tallies = [self.tally(name, built, time, machines, needed) for name in self.tallied]
                robots = tuple(sorted(robot for robot, _ in built)) * machines * problem.limited
                works = tuple(self.times.work(*one)[0] for one in built if self.balanced)
                yield Option(robots, works, tuple(tallies))

    def tally(self, name, built, time, machines, needed):
        problem, instance = self.problem, self.instance
        kind, _, amount = name.partition(":")
        match kind:
            case "cycle_time":
                return time / machines
            case "energy" | "cost":
                rates = problem.energy_rates if kind == "energy" else problem.cost_rates
                return sum(
                    rates[robot] * self.times.work(robot, tasks)[1] for robot, tasks in built
                )
            case "power":
                return sum(problem.energy_rates[r] for r, _ in built if "energy" in self.names)
            case "investment":
                return sum(machines * instance.price[robot] for robot, tasks in built if tasks)
            case "wages":
                return sum(instance.wage[robot] / 3600 for robot, _ in built)
            case "moves":
                return 0  # they depend on which of today's stations it is
            case "machines":
                return machines * len(built)
            case "workstations":
                return sum(bool(tasks) for _, tasks in built)
            case "availability":
                ups = [instance.design.availability[robot] for robot, _ in built]
                return -math.prod(chance_of_at_least(needed, machines, up) for up in ups)
        sums = [0.0, *(self.amount(amount, *worker) for worker in built)]
        return {"total": sum, "max": max}[kind](sums)

    def score(self, tallies, works, stations):
        values, settings = dict(zip(self.tallied, tallies, strict=True)), self.problem.settings
        values["stations"], cycle = stations, values.get("cycle_time")
        if "energy" in values:
            values["energy"] += settings.standby * (values["power"] * cycle - values["energy"])
        if "wages" in values:
            values["cost"] += values["wages"] * cycle
        if self.balanced:
            idle = [cycle - work if cycle > work * SLACK else 0.0 for work in works]
            efficiency = 100 * (1 - sum(idle) / (len(idle) * cycle)) if cycle else 100.0
            values["efficiency"] = values["efficiency_energy"] = -efficiency
            values["smoothness"] = math.sqrt(sum(gap * gap for gap in idle) / len(idle))
            values["takt_smoothness"] = settings.b1 * cycle + settings.b2 * values["smoothness"]
        return tuple(values[name] for name in self.names)


class Passed(NamedTuple):
    """How far a line has come along today's."""

    stations: int = 0
    opened: bool = False
    closed: bool = False


class TodaysStations:
    """Each station is the next of today's, a later one, or new. No line both opens and closes."""

    def __init__(self, problem):
        instance, start = problem.instance, problem.start
        self.home, self.robots = {}, defaultdict(list)
        for index, worker in enumerate(start.workers if start else ()):
            station = index // 2 if worker.side else index
            free = problem.change_robots or index in start.open_robots
            self.robots[station].append(None if free else instance.robots.index(worker.robot))
            tasks = map(instance.tasks.index, worker.tasks + worker.exit_tasks)
            self.home |= dict.fromkeys(tasks, station)
        self.locked = {task for task in self.home if instance.locked and instance.locked[task]}

    def choices(self, passed, tasks, exists):
        """How far the line has then come, the robots that the station must have, and its moves."""
        if not (self.robots and exists):
            yield passed, (None, None), 0
            return
        ways = {None: passed._replace(opened=True)} | {
            today: Passed(today + 1, passed.opened, passed.closed or today > passed.stations)
            for today in range(passed.stations, len(self.robots))
        }
        for today, after in ways.items():
            moved = {task for task in tasks if self.home.get(task, today) != today}
            if not (after.opened and after.closed) and not moved & self.locked:
                yield after, tuple(self.robots.get(today, (None, None))), len(moved)

    def may_end(self, passed):
        return not passed.opened or passed.stations == len(self.robots)


class StationTimes:
    def __init__(self, problem):
        self.instance, self.mix = problem.instance, problem.mix
        self.cv, self.z = problem.cv or 0, NormalDist().inv_cdf(problem.confidence or 0.5)
        models, tasks = self.instance.models, range(len(self.instance.tasks))
        self.tables = (models.times if models else self.instance.times[None]).tolist()
        self.needs = models.needs.tolist() if models else [[True for _ in tasks]]
        self.shares = models.shares if models else [1]
        self.before = [[a for a, b in self.instance.arcs if b == task] for task in tasks]
        self.steps, self.work = cache(self.steps), cache(self.work)

    def setup(self, robot, task, following, returns):
        setups, tools = self.instance.setups, self.instance.tools
        if setups is None:
            return 0.0
        table = setups.back if returns and setups.back is not None else setups.forward
        time = 0.0 if table is None else table.item(min(robot, len(table) - 1), task, following)
        changes = setups.tool_change and tools[task] != tools[following]
        return time + (setups.tool_change if changes else 0.0)

    def steps(self, robot, tasks):
        """For each model, the time of each task that it needs, and the setup after it."""
        found = []
        for times, needs in zip(self.tables, self.needs, strict=True):
            own = [task for task in tasks if needs[task]]
            found.append({
                task: (times[task][robot], self.setup(robot, task, following, task == own[-1]))
                for task, following in zip(own, own[1:] + own[:1], strict=True)
            })  # fmt: skip
        return found

    def work(self, robot, tasks):
        """A worker's time without waiting, and its mean over the models."""
        times = [math.fsum(map(sum, steps.values())) for steps in self.steps(robot, tasks)]
        margins = [self.margin(robot, steps) for steps in self.steps(robot, tasks)]
        return self.mixed(list(map(add, times, margins))), self.mean(times)

    def margin(self, robot, steps):
        given = self.instance.deviations
        deviations = [
            self.cv * time
            if given is None or math.isnan(given[task, robot])
            else given[task, robot]
            for task, (time, _) in steps.items()
            if self.z and time < math.inf
        ]
        return self.z * math.hypot(*deviations)

    def station(self, staff, lists, turns):
        if len(staff) == 1:
            return self.work(staff[0], lists[0])[0]
        times = []
        for steps in zip(*map(self.steps, staff, lists), strict=True):
            free, end = [0.0, 0.0], {}
            for task in turns:
                end[task] = max([0.0, *[end[one] for one in self.before[task] if one in end]])
                side = task in lists[1]
                if task in steps[side]:
                    time, setup = steps[side][task]
                    end[task] = max(end[task], free[side]) + time
                    free[side] = end[task] + setup
            times.append(max(free))
        return self.mixed(times)

    def mean(self, times):
        return math.fsum(map(mul, self.shares, times)) / math.fsum(self.shares)

    def mixed(self, times):
        return self.mean(times) if self.mix == "mean" else max(times)


def subsets(tasks):
    return [frozenset(some) for size in range(len(tasks) + 1) for some in combinations(tasks, size)]


def workable_orders(tasks, arcs):
    arcs = [arc for arc in arcs if tasks.issuperset(arc)]
    if not arcs:
        return list(permutations(tasks))
    free = tasks - {after for _, after in arcs}
    return [(first, *rest) for first in free for rest in workable_orders(tasks - {first}, arcs)]


def by_lists(crew, orders):
    """Orders of a station's tasks that give each worker the same list make the same schedule."""
    lists = (tuple(tuple(filter(own.__contains__, order)) for own in crew) for order in orders)
    yield from dict(zip(lists, orders, strict=True)).items()


def chance_of_at_least(needed, machines, up):
    states = product((True, False), repeat=machines)
    enough = (state for state in states if sum(state) >= needed)
    return sum(math.prod(up if works else 1 - up for works in state) for state in enough)
