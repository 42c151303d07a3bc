"""What a comparison says beside its findings: unequal budgets, overruns, mixed versions."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from ....datasets.model.layouts import LAYOUTS
from ....datasets.text.wording import counted, natural_key
from ...output.wording import listed, title_of
from .comparison import Outcome
from .groups import Group


def title(group: Group) -> str:
    """It names a single exception to the group's budget; the notes have them all."""
    own = own_budgets(budgets_of(group), group.conditions.get("budget"))
    text = title_of(group.measure, group.conditions)
    if sum(map(len, own.values())) == 1:
        ((budget, (label,)),) = own.items()
        return f"{text} ({label}: {budget})"
    return f"{text} (some budgets differ)" if own else text


def overruns(group: Group) -> Counter[str]:
    """By label, the runs that went on well past their budget."""
    late: Counter[str] = Counter()
    for (_, label), sample in group.samples.items():
        late[label] += sample.overruns
    return +late


def notes(
    group: Group, columns: Mapping[str, Sequence[Outcome]], unmeasured: Collection[str]
) -> Iterator[str]:
    """What a reader should know before trusting the figures."""
    samples = group.samples.values()
    yield from _budgets(group)
    yield from _versions(group)
    yield from _scale(group)
    yield from _sides(group)
    yield from sorted({caution for sample in samples for caution in sample.cautions})
    if len(releases := {name for sample in samples for name in sample.releases}) > 1:
        yield (
            f"These runs were made by ralb-pipe {listed(sorted(releases))}. Runs count as one "
            "contender only where the algorithm's own version is the same."
        )
    if len(cpus := {name for sample in samples for name in sample.cpus}) > 1:
        yield f"The same time buys unequal work on the CPUs used: {listed(sorted(cpus))}."
    sizes = {cell.runs + cell.failed for column in columns.values() for cell in column}
    if len(sizes) > 1:
        yield f"The number of seeds varies, from {min(sizes):,} to {max(sizes):,}."
    if unmeasured:
        yield (
            f"The mean deviation leaves out {counted(len(unmeasured), 'instance')} whose best "
            f"known value is zero ({listed(sorted(unmeasured))}); ranks and tests do not."
        )
    yield from sorted({caution for sample in samples for caution in sample.reference.cautions})


def own_budgets(budgets: Mapping[str, str], shared: str | None) -> dict[str, list[str]]:
    """The labels under each budget other than the shared one, if there is such."""
    labels = defaultdict(list)
    for label in sorted(budgets, key=natural_key):
        if shared and budgets[label] != shared:
            labels[budgets[label]].append(label)
    return labels


def budget_note(budgets: Mapping[str, str], shared: str | None) -> list[str]:
    """Who has which budget, where they differ."""
    own = own_budgets(budgets, shared)
    parts = [f"{budget} for {listed(labels, len(labels))}" for budget, labels in own.items()]
    parts += [f"{shared} for the rest"] * (shared in budgets.values())
    return [f"The budgets differ: {'; '.join(parts)}."] if own else []


def budgets_of(group: Group) -> dict[str, str]:
    """By label, where they are known."""
    found = {label: sample.budget for (_, label), sample in group.samples.items() if sample.budget}
    return dict(sorted(found.items()))


def _budgets(group: Group) -> Iterator[str]:
    yield from budget_note(budgets_of(group), group.conditions.get("budget"))
    if late := overruns(group):
        made: Counter[str] = Counter()
        for (_, label), sample in group.samples.items():
            lost = sum(n for status, n in sample.failures.items() if status != "missing")
            made[label] += len(sample.values) + lost
        each = [f"{k} in {late[k]:,} of {counted(made[k], 'run')}" for k in sorted(late)]
        yield (
            f"Some runs overran their budget: {listed(each, len(each))}. "
            "A user's algorithm is credited only with what it offered in time; a built-in one "
            "keeps the result of the step that it was in."
        )


def _sides(group: Group) -> Iterator[str]:
    names = {sample.factors.get("layout") for sample in group.samples.values()}
    if len({layout.sides for layout in LAYOUTS.values() if layout.name in names}) > 1:
        yield (
            "A station of a two-sided line has two workstations, so as many stations hold "
            "twice the robots of the other layouts."
        )
    for layout in LAYOUTS.values():
        if layout.name in names and (tie := dict(layout.tie_breaks).get(group.measure.name)):
            yield (
                f"Lines with as many {group.measure.name} tie here, whatever their {tie}; "
                f"the view runs has those in the column {tie}."
            )


def _versions(group: Group) -> Iterator[str]:
    seen = {(k, s.factors["algorithm"], s.version) for (_, k), s in group.samples.items()}
    versions = Counter((label, algorithm) for label, algorithm, _ in seen)
    if mixed := sorted({algorithm for (_, algorithm), number in versions.items() if number > 1}):
        yield (
            f"The version of {listed(mixed)} differs between instances. No instance has two, "
            "so they count as one contender."
        )


def _scale(group: Group) -> Iterator[str]:
    samples = group.samples.values()
    if distorted := sorted({s.instance for s in samples if s.distorted}, key=natural_key):
        yield (
            f"Poor runs stretch the normalisation on {counted(len(distorted), 'instance')} "
            f"({listed(distorted, 3)}), which shrinks or reorders the differences between the "
            "others. To keep them out of it, use --normalize front."
        )
    fixed = group.measure.name == "hypervolume" and "normalize" in group.conditions
    if fixed and (beyond := sum(value == 0 for sample in samples for value in sample.values)):
        yield (
            f"The hypervolume is 0 for {counted(beyond, 'run')} with no point within the "
            "reference point; IGD+ still tells such runs apart."
        )
