"""The ways in: compare the runs of a catalog, or the rows of a file."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ...datasets.model.errors import InputError, unknown
from ..output.wording import listed
from ..pareto.normalisation import Normalisation
from ..selection import Selection, select
from .inference.analysis import analyse
from .inference.comparison import Comparison
from .inference.groups import Group, group
from .inference.samples import Sample
from .sources.csv_results import read_samples

if TYPE_CHECKING:
    from ..query.reader import Catalog

DEFAULT_INDICATORS = ("hypervolume", "igd_plus")

Names = str | Sequence[str]


def compare(
    catalog: "Catalog",
    *,
    by: Names = "algorithm",
    alpha: float = 0.05,
    instances: Names = (),
    indicators: Names = (),
    algorithms: Names = (),
    control: str | None = None,
    versions: str = "all",
    normalize: str | Path | Mapping[str, tuple[float, float]] = "runs",
    beside: Names = (),
    at: float = 1.0,
    measure: str | None = None,
) -> list[Comparison]:
    """Compare runs that differ in `by` alone; the result has one entry for each such group.

    `by` names one or more of algorithm, layout, robots, budget, mix, max_machines and the
    algorithms' parameters.
    `instances` and `algorithms` are names or globs to keep. `versions="latest"` leaves out a
    label's older versions.

    Fronts are compared by each of `indicators`, by default hypervolume and igd_plus. `normalize`
    sets their scale: `"runs"`, `"front"`, each measure's best and worst value as in
    `{"cycle_time": (100, 200), "energy": (300, 900)}`, or a CSV file of those by instance.

    `alpha` is the level of significance. With a `control`, each contender is tested against
    that one alone.

    `beside` names sources in the view `published`, whose values are set beside the runs. `at`
    takes each run as it stood at this share of its budget. `measure` judges each run by that
    stored measure of its line, such as `energy`, in place of its objective.

    Raises:
        InputError: A name is unknown, or `alpha` is not between 0 and 1.
    """
    from ..pareto.indicators import INDICATORS
    from .sources.stored import Results

    check_alpha(alpha)
    factors, judges = _words(by, "by"), _words(indicators or DEFAULT_INDICATORS, "indicators")
    for name in judges:
        if name not in INDICATORS:
            raise unknown("indicator", name, INDICATORS)
    selection = Selection(as_list(instances), as_list(algorithms), versions)
    scale = Normalisation.of(normalize)
    results = Results(catalog, selection, control, scale, as_list(beside), at, measure)
    samples, notes = results.samples(factors, judges)
    return compare_samples(samples, factors, alpha, notes, control)


def compare_file(
    path: str | Path | Sequence[str | Path],
    *,
    by: Names = "algorithm",
    alpha: float = 0.05,
    instances: Names = (),
    maximize: bool = False,
    algorithms: Names = (),
    control: str | None = None,
) -> list[Comparison]:
    """Compare the results in a CSV file with the columns instance, algorithm, seed and value.

    Several files are read as one. With `maximize`, a larger value is better. The other arguments
    and the result are as in `compare`.

    Raises:
        InputError: The file cannot be read as such a table, or an argument is bad.
    """
    check_alpha(alpha)
    factors = _words(by, "by")
    paths = [path] if isinstance(path, str | PathLike) else list(path)
    if not paths:
        raise InputError("no file of results was named")
    samples, notes = read_samples(paths, factors, maximize)
    chosen = select({sample.instance for sample in samples}, as_list(instances))
    labels = select({s.factors["algorithm"] for s in samples}, as_list(algorithms), "algorithm")
    wanted = {*labels, control}
    kept = [sample for sample in samples if sample.factors["algorithm"] in wanted]
    if not (kept := [sample for sample in kept if sample.instance in chosen]):
        raise InputError(
            f"{listed(map(str, paths))}: no result of those algorithms on those instances"
        )
    return compare_samples(kept, factors, alpha, notes, control)


def compare_samples(
    samples: Iterable[Sample],
    by: Sequence[str],
    alpha: float,
    notes: Sequence[str] = (),
    control: str | None = None,
) -> list[Comparison]:
    groups = group(samples, by)
    budgets = Counter(map(_all_but_budget, groups))
    apart = (
        "Runs under other budgets are compared apart. To set them side by side, "
        f"use --by {','.join(by)},budget."
    )
    comparisons = []
    for one, its_control in zip(groups, _controls(groups, control), strict=True):
        split = budgets[_all_but_budget(one)] > 1
        comparisons.append(analyse(one, alpha, [*notes, apart] if split else notes, its_control))
    return comparisons


def _controls(groups: Sequence[Group], control: str | None) -> list[str | None]:
    """The control's name in each group, where it may carry a detail such as its version."""
    if control is None:
        return [None] * len(groups)
    names: list[str | None] = []
    everyone: set[str] = set()
    for one in groups:
        labels = {label for _, label in one.samples}
        found = sorted({control} & labels or {n for n in labels if n.startswith(f"{control} (")})
        if len(found) > 1:
            hint = ", or use --versions latest" * any("(version " in name for name in found)
            raise InputError(f"the control {control!r} could be {listed(found)}; name one{hint}")
        names.append(found[0] if found else control)
        everyone |= labels
    if everyone.isdisjoint(names):
        raise unknown("control", control, sorted(everyone))
    return names


def check_alpha(alpha: float) -> None:
    if not 1e-12 <= alpha < 1:
        raise InputError(f"alpha is {alpha:g}; it must lie between 0 and 1, such as 0.05")


def as_list(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _all_but_budget(one: Group) -> tuple:
    return one.measure, *(item for item in one.conditions.items() if item[0] != "budget")


def _words(names: Names, option: str) -> list[str]:
    words = [word.strip().casefold() for name in as_list(names) for word in name.split(",")]
    if not any(words):
        raise InputError(f"{option} is empty; give one name or more")
    return list(dict.fromkeys(filter(None, words)))
