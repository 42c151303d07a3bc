"""What a user gave and a problem does not apply. It is said, never dropped in silence."""

from collections.abc import Iterable, Iterator

from .problem import Problem


def unapplied(
    problems: Iterable[Problem], *, robots_given: bool, mix_given: bool, machines_given: bool
) -> Iterator[str]:
    """One notice for each kind of data or option that some of the problems leave out."""
    problems = list(problems)

    def named(matching: Iterable[Problem]) -> str:
        names = list(dict.fromkeys(problem.instance.name for problem in matching))
        return "".join(names[:1]) + (f" and {len(names) - 1} more" if len(names) > 1 else "")

    if not robots_given and (names := named(p for p in problems if p.instance.counts)):
        yield (
            f"The robot counts of {names} are ignored: any type may serve any number of "
            "stations. To apply them, use --robots limited (in a grid, robots: limited)."
        )
    if names := named(p for p in problems if p.instance.sides and not p.shape.sides):
        yield f"The sides of {names} are ignored: they matter only on the layout two_sided."
    if names := named(p for p in problems if _has_idle_tools(p)):
        yield f"The tools of {names} are ignored: they matter only with max_tools or tool_change."
    if names := named(p for p in problems if _has_two_demands(p)):
        yield (
            f"The demand in the line-design case {names} still holds, and defines its "
            "availability: a demand or max_cycle_time given beside it can only tighten the pace."
        )
    if names := named(p for p in problems if p.instance.max_cycle_time and not p.max_cycle_time):
        yield (
            f"The cycle time or demand that {names} states is not applied to this question. To "
            "apply it, give --max-cycle-time or --demand (in a grid, max_cycle_time or demand)."
        )
    if names := named(p for p in problems if _has_idle_design(p)):
        yield (
            f"The demand, availability and max_machines of {names} are ignored: they matter only "
            "on the layout parallel. On another, --demand sets the pace (in a grid, demand)."
        )
    if names := named(p for p in problems if p.oee and _keeps_its_own_pace(p)):
        yield (
            f"The OEE does not shorten the cycle time that {names} states. For a takt that allows "
            "for it, give --demand (in a grid, demand)."
        )
    if names := named(p for p in problems if p.instance.locked and not p.start):
        yield (
            f"The locked tasks of {names} are free: a lock holds a task where it is in today's "
            "line. Give that with --from (in a grid, from)."
        )
    if names := named(p for p in problems if p.start and _has_loose_locks(p)):
        yield f"Locked tasks of {names} that today's line lacks are free to go anywhere."
    if names := named(p for p in problems if _goes_by_the_means(p) and p.shape.workers == 1):
        yield (
            f"The line for {names} goes by the mean times. To allow for their deviations, give "
            "--confidence (in a grid, confidence); `simulate` shows what they cost."
        )
    if names := named(p for p in problems if _goes_by_the_means(p) and p.shape.workers > 1):
        yield (
            f"The line for {names} goes by the mean times: no confidence can be worked out where "
            "workers wait for each other. `simulate` shows what the deviations cost."
        )
    if mix_given and (names := named(p for p in problems if not p.instance.models)):
        yield f"The mix is ignored for {names}, with no product models."
    if machines_given and not all(p.shape.parallel_machines for p in problems):
        yield "max_machines is ignored on every layout but parallel."


def _keeps_its_own_pace(problem: Problem) -> bool:
    stated = problem.instance.max_cycle_time
    return stated is not None and problem.max_cycle_time == stated


def _has_loose_locks(problem: Problem) -> bool:
    return sum(problem.instance.locked or ()) > sum(problem.locked)


def _goes_by_the_means(problem: Problem) -> bool:
    uncertain = problem.instance.deviations is not None or bool(problem.cv)
    return uncertain and not (problem.confidence or problem.simulation)


def _has_idle_tools(problem: Problem) -> bool:
    return bool(problem.instance.tools) and not problem.features & {"max_tools", "tool_change"}


def _has_idle_design(problem: Problem) -> bool:
    return problem.instance.design is not None and not problem.shape.parallel_machines


def _has_two_demands(problem: Problem) -> bool:
    paced = problem.shape.parallel_machines and problem.max_cycle_time is not None
    return paced and problem.instance.design is not None
