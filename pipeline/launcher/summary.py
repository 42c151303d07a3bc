"""What a launch did, or would do, in figures and in words."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...catalog.output.escaping import visible
from ...catalog.output.wording import listed
from ..display.line_text import counted

_MOST_ERRORS = 3
_MOST_LABELS = 12
_LONGEST_ERROR = 200


@dataclass(frozen=True)
class Summary:
    """The outcome of `launch`. Printing it gives the command's last words.

    Of the `total` runs that the grid asks for, `stored_before` were in the catalog. `statuses`
    and `errors` count those made now, by status and by message. `skipped` counts, by reason, the
    runs of combinations that cannot exist. `estimated_seconds` counts on `cores`. After a dry
    run on a catalog that has runs, `reasons` counts each label's missing runs by why they are.
    """

    experiment: str
    catalog: str
    total: int  # the runs that the grid asks for
    stored_before: int
    skipped: Mapping[str, int]  # why a combination cannot exist, and the runs it would have had
    cores: int  # that the estimate counts on
    estimated_seconds: float
    estimate_basis: str
    statuses: Mapping[str, int] = field(default_factory=dict)  # of the runs made now
    errors: Mapping[str, int] = field(default_factory=dict)  # how often each message came
    seconds: float = 0.0
    reasons: Mapping[str, Mapping[str, int]] = field(default_factory=dict)

    @property
    def ran(self) -> int:
        """The runs made by this launch."""
        return sum(self.statuses.values())

    @property
    def failed(self) -> int:
        """The runs stored as `error` or `timeout`, which the next launch makes again."""
        return failures(self.statuses)

    @property
    def missing(self) -> int:
        """The runs not made yet, as after a dry run."""
        return self.total - self.stored_before - self.ran

    def __str__(self) -> str:
        if self.ran:
            return self._outcome()
        if not self.missing:
            return f"{self.experiment}: nothing to do; {self.catalog} holds its {runs(self.total)}."
        return (
            f"{self.counts()}\n{self._reasons()}"
            f"Estimate: {duration(self.estimated_seconds)} on {counted(self.cores, 'core')} "
            f"({self.estimate_basis}), plus start-up and compiling."
        )

    def counts(self) -> str:
        """One line on the state before the launch."""
        return (
            f"{self.experiment}: {runs(self.total)}, {self.stored_before:,} already in "
            f"{self.catalog}, {self.total - self.stored_before:,} to do."
        )

    def _reasons(self) -> str:
        """Labels with the same reason share a line."""
        labels = defaultdict(list)
        for label, counts in self.reasons.items():
            for reason in counts:
                labels[reason].append(label)
        lines = (
            f"  {listed(its, _MOST_LABELS)}: {runs(sum(self.reasons[one][reason] for one in its))}"
            f" ({reason})"
            for reason, its in labels.items()
        )
        return "".join(f"{visible(line)}\n" for line in lines)

    def _outcome(self) -> str:
        kinds = ", ".join(f"{n:,} {status}" for status, n in Counter(self.statuses).most_common())
        lines = [
            f"{self.experiment}: {runs(self.ran)} in {duration(self.seconds)} ({kinds}), "
            f"stored in {self.catalog}."
        ]
        if self.failed:
            lines.append(f"{runs(self.failed)} failed; the next launch tries again.")
            for message, count in Counter(self.errors).most_common(_MOST_ERRORS):
                lines.append(f"  {count:,} x {' '.join(message.split())[:_LONGEST_ERROR]}")
        if self.missing:
            lines.append(f"Launch again for the other {runs(self.missing)}.")
        return "\n".join(lines)


def failures(statuses: Mapping[str, int]) -> int:
    return statuses.get("error", 0) + statuses.get("timeout", 0)


def runs(count: int) -> str:
    return counted(count, "run")


def duration(seconds: float) -> str:
    """A length of time in its two largest units."""
    if seconds < 9.95:
        return f"{max(seconds, 0.1):.1f} s"
    minutes, whole = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24:,} d {hours % 24} h"
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {whole} s" if minutes else f"{whole} s"
