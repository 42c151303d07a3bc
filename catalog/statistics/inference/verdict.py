"""A comparison in plain words: which is better, by how much, and how sure that is."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from ....datasets.model.layouts import LAYOUTS
from ....datasets.text.wording import counted
from ...output.wording import amount, layout_name, level, listed, p_text
from .cells import against_published
from .comparison import Comparison, Pair
from .samples import PROBLEM_FACTORS
from .significance import instances_needed, seeds_needed

_FEWEST = 6  # values, below which a bootstrap interval is too narrow to be worth a claim
_FAILURES = {
    "error": "ended in an error",
    "timeout": "timed out",
    "not_found": "found no line",
    "infeasible": "proved that no line exists",
    "missing": "the catalog still lacks",
    "failed": "failed",
    "no_value": "gave no value",
    "one_point": "found a single point, which has no spacing",
}


def sentences(comparison: Comparison) -> Iterator[str]:
    """The main finding, its size, its certainty, and what was left out."""
    c = comparison
    if not c.standings:
        if any(cell.runs for cell in c.cells):
            yield "Nothing can be compared: there is no instance on which all have a value."
            yield "If the results come from several experiments, choose one with --experiment."
        else:
            yield "Nothing can be compared: no run has a value."
    elif not c.pairs:
        yield f"Only {_name(c, c.standings[0].label)} has results here: there is nothing to test."
    elif not any(pair.wins or pair.losses for pair in c.pairs):
        where = "in every run" if c.test == "rank_sum" else f"on all {len(c.instances):,} instances"
        yield f"{_names(c, list(c.ranks), True)} are tied {where}: there is no difference to test."
    else:
        yield from _finding(c) if c.control is None else _against_control(c, c.control)
        yield _margin(c, c.pairs[0])
        if not _shortage(c):
            yield _tests(c)
    if c.standings and PROBLEM_FACTORS.isdisjoint(c.by):
        yield from _distance(c)
    yield from _against_published(c)
    if c.standings:
        yield from _against_printed(c, c.control or c.standings[0].label)
    yield from _omissions(c)


def _finding(c: Comparison) -> Iterator[str]:
    leader = c.standings[0].label
    own = [pair for pair in c.pairs if pair.first == leader]
    beaten = [pair for pair in own if pair.winner == leader]
    subject, rivals = _name(c, leader, True), [pair.second for pair in own]
    level_with = [s.label for s in c.standings if s.rank == c.standings[0].rank]
    lead = f"{subject} ranks first"
    if len(level_with) > 1:
        lead = f"{_names(c, level_with, True)} share the first rank"
    if shortage := _shortage(c):
        yield f"{lead}, but {shortage}."
        yield from _ways_out(c)
    elif len(beaten) == len(own):
        claim = f"is the best of {len(c.standings)}: it beats each of the others"
        if len(own) == 1:
            claim = f"is better than {_name(c, rivals[0])}"
        p_value = p_text(max(pair.p_holm for pair in own), "=" if len(own) == 1 else "≤")
        yield f"{subject} {claim} ({p_value})."
    elif not any(pair.winner for pair in c.pairs):
        p_value = p_text(min(pair.p_holm for pair in c.pairs), "=" if len(own) == 1 else "≥")
        yield f"{lead}, but no difference is significant at {c.alpha:g} ({p_value})."
        yield from _too_many_ties(c)
    else:
        clauses = [
            f"{verb} {_names(c, others)}"
            for verb, others in (
                ("beats", [pair.second for pair in beaten]),
                ("cannot be told apart from", [pair.second for pair in own if not pair.winner]),
                ("loses to", [pair.second for pair in own if pair.winner == pair.second]),
            )
            if others
        ]
        yield f"{lead}, but is no clear winner." if len(level_with) == 1 else f"{lead}."
        yield f"{subject} {', and '.join(clauses)} at the {c.alpha:g} level."


def _against_control(c: Comparison, control: str) -> Iterator[str]:
    subject = f"The control, {_name(c, control)},"
    if shortage := _shortage(c):
        yield f"{_name(c, c.standings[0].label, True)} ranks first, but {shortage}."
        yield from _ways_out(c)
        return
    clauses = [
        f"{verb} {_names(c, others)}"
        for verb, others in (
            ("loses to", [pair.second for pair in c.pairs if pair.winner == pair.second]),
            ("beats", [pair.second for pair in c.pairs if pair.winner == control]),
            ("cannot be told apart from", [pair.second for pair in c.pairs if not pair.winner]),
        )
        if others
    ]
    yield f"{subject} {', and '.join(clauses)} at the {c.alpha:g} level."
    if not any(pair.winner for pair in c.pairs):
        yield from _too_many_ties(c)
    if len(c.pairs) > 1:
        yield f"{_ranking(c)} The others are not tested against each other."


def _ranking(c: Comparison) -> str:
    places = listed((f"{_name(c, s.label)} ({s.rank:.2f})" for s in c.standings), 10)
    return f"By mean rank, the order is {places}."


def _ways_out(c: Comparison) -> Iterator[str]:
    """What can still be learnt where the data are too few for the tests."""
    if len(c.standings) > 2:
        yield _ranking(c)
        if c.control is None:
            fewer, kind = len(c.standings) - 1, "seeds" if c.test == "rank_sum" else "instances"
            needed = (seeds_needed if kind == "seeds" else instances_needed)(fewer, c.alpha)
            yield (
                f"All {len(c.pairs):,} pairs are corrected for. With --control LABEL, only the "
                f"{fewer:,} with that one are, which takes {needed} {kind}."
            )
        yield "To find a good setting among many, use ralb-pipe tune."
    if c.test == "signed_rank":
        yield "To test one instance over its seeds instead, use compare --instance NAME."


def _shortage(c: Comparison) -> str | None:
    """Why no outcome could have been significant, if so."""
    if any(pair.winner for pair in c.pairs):
        return None
    proof = f"to show any difference at {c.alpha:g}"
    if c.test == "rank_sum":
        needed, runs = seeds_needed(len(c.pairs), c.alpha), min(s.runs for s in c.standings)
        if runs < needed:
            return f"there are too few runs {proof}: that takes {needed} seeds each, not {runs}"
    elif len(c.instances) < (needed := instances_needed(len(c.pairs), c.alpha)):
        return f"{len(c.instances)} instances are too few {proof}: that takes {needed} or more"
    return None


def _too_many_ties(c: Comparison) -> Iterator[str]:
    most = max(pair.wins + pair.losses for pair in c.pairs)
    if c.test == "signed_rank" and most < (needed := instances_needed(len(c.pairs), c.alpha)):
        yield (
            f"Ties leave too little evidence: no two differ on more than "
            f"{counted(most, 'instance')}, and it takes {needed}."
        )


def _margin(c: Comparison, pair: Pair) -> str:
    size = f"{amount(abs(pair.difference), c.relative)} "
    size = size + ("better" if pair.difference > 0 else "worse") if pair.difference else "level"
    role = "the runner-up" if c.control is None else "the best of the others"
    rival = _name(c, pair.second) + (f", {role}" if len(c.pairs) > 1 else "")
    record = f"wins {pair.wins:,}, ties {pair.ties:,} and loses {pair.losses:,}"
    of = "pairings of their runs" if c.test == "rank_sum" else "instances"
    total = pair.wins + pair.ties + pair.losses
    return (
        f"Against {rival}, {_name(c, pair.first)} is {size} on average; "
        f"it {record} of the {total:,} {of}."
    )


def _tests(c: Comparison) -> str:
    over = f"signed-rank test over {len(c.instances):,} instances"
    if c.test == "rank_sum":
        over = f"rank-sum test over the seeds of {c.instances[0]}"
    text = f"This rests on Wilcoxon's {over}"
    if len(c.pairs) > 1:
        text += ", with Holm's correction"
        text += f" for the control's {len(c.pairs):,} pairs" * (c.control is not None)
        if (p_value := c.friedman.p_value) is not None:
            found = "that the ranks differ" if p_value < c.alpha else "no difference in the ranks"
            text += (
                f"; over all {len(c.standings)}, Friedman's test finds {found} ({p_text(p_value)})"
            )
    return text + "."


def _distance(c: Comparison) -> Iterator[str]:
    first = c.standings[0]
    subject = _name(c, first.label, True)
    if first.deviation == 0:
        yield f"{subject} reaches the best known value in each of its {counted(first.runs, 'run')}."
    elif first.deviation is not None:
        interval = ""
        low, high = first.deviation_low, first.deviation_high
        if low is not None and high is not None and len(c.deviations[first.label]) >= _FEWEST:
            ends = (amount(end, c.relative) for end in (low, high))
            interval = f" ({level(c.alpha)} interval {' to '.join(ends)})"
        distance = amount(first.deviation, c.relative)
        yield f"{subject} lies {distance} from the best known value on average{interval}."


def _against_published(c: Comparison) -> Iterator[str]:
    for record in c.published:
        if record.label == c.standings[0].label:
            counts = {"beats": record.better, "equals": record.equal, "misses": record.worse}
            (verb, number), *rest = (item for item in counts.items() if item[1])
            clauses = [f"{verb} the best published value on {counted(number, 'instance')}"]
            clauses += [f"{verb} it on {number:,}" for verb, number in rest]
            yield f"The best run of {_name(c, record.label)} {listed(clauses)}."
            if short := _short_of_records(c, record.label):
                yield (
                    f"Where it beats that value, ralb-pipe's own record is better still on "
                    f"{counted(len(short), 'instance')} ({listed(short)})."
                )


def _short_of_records(c: Comparison, label: str) -> list[str]:
    sign, names = c.measure.sign, []
    for cell in c.cells:
        record = c.samples[cell.instance, cell.label].reference.record
        if cell.label != label or cell.best is None or cell.published is None or record is None:
            continue
        if sign * record < sign * cell.best < sign * cell.published:
            names.append(cell.instance)
    return names


def _against_printed(c: Comparison, label: str) -> Iterator[str]:
    """A paper's best is set against our best run, and its mean against our mean."""
    cells = {cell.instance: cell for cell in c.cells if cell.label == label}
    for (source, method, statistic), values in groupby(c.beside, lambda printed: printed[1:4]):
        pairs = [(getattr(cells.get(one.instance), statistic, None), one.value) for one in values]
        if found := against_published(label, pairs, c.measure.sign):
            yield (
                f"Against the {statistic} of {method} in {source}, the {statistic} of "
                f"{_name(c, label)} is better on {counted(found.better, 'instance')}, equal on "
                f"{found.equal:,} and worse on {found.worse:,}."
            )


def _omissions(c: Comparison) -> Iterator[str]:
    statuses: Counter[str] = Counter()
    failing: Counter[str] = Counter()
    for dropped in c.dropped:
        if dropped.kind == "runs":
            statuses[dropped.reason] += dropped.runs
            if dropped.reason not in ("missing", "infeasible") and dropped.label in c.ranks:
                failing[dropped.label] += dropped.runs
    if labels := [str(dropped.label) for dropped in c.dropped if dropped.kind == "contender"]:
        yield f"Left out for having values on too few instances: {_names(c, labels)}."
    if names := [str(dropped.instance) for dropped in c.dropped if dropped.kind == "instance"]:
        yield f"Left out for want of a value: {counted(len(names), 'instance')} ({listed(names)})."
    if statuses:
        kinds = (
            f"{counted(number, 'run')} that {_FAILURES[status]}"
            for status, number in statuses.most_common()
        )
        yield f"Left out of the means: {listed(kinds)}."
    if failing:
        worst = (f"{_name(c, label)} ({number:,})" for label, number in failing.most_common())
        yield f"Leaving out failed runs may flatter {listed(worst)}."


def _name(c: Comparison, label: str, first_word: bool = False) -> str:
    if c.by == ("layout",) and label in LAYOUTS:
        return f"{'The' if first_word else 'the'} {layout_name(label)}"
    return label


def _names(c: Comparison, labels: list[str], first_word: bool = False) -> str:
    return listed(_name(c, label, first_word and not i) for i, label in enumerate(labels))
