"""What `tune` found, in figures and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import yaml

from ..display.line_text import counted

if TYPE_CHECKING:
    from ...catalog import Comparison


@dataclass(frozen=True)
class Tuning:
    """The outcome of `tune`. Printing it gives the command's text.

    `params` is the best setting, and `entry` that as a grid's line. The search used `runs` runs
    for its `trials`, of which it `dropped` some early; running all in full takes `full_runs`.
    `gain` is the per cent by which the setting beats the default one in the search. `test` compares
    the two on the test instances, and is empty if there are none or the two are the same.
    Of search and test, `new_runs` were made now, and `failed` ended as `error` or `timeout`.
    `program` has the keys `command`, `files` and `format`, if the algorithm is an outside program.
    """

    experiment: str
    catalog: str
    algorithm: str
    params: Mapping[str, Any]
    is_default: bool
    gain: float
    trials: int
    dropped: int
    runs: int
    full_runs: int
    new_runs: int
    failed: int
    test: "Sequence[Comparison]" = ()
    program: Mapping[str, Any] | None = None

    @property
    def entry(self) -> str:
        """The setting as an item of a grid's `algorithms`."""
        entry = {**(self.program or {"name": self.algorithm}), "params": dict(self.params)}
        return yaml.safe_dump(
            entry, default_flow_style=True, sort_keys=False, allow_unicode=True, width=2**31
        ).strip()

    def to_dict(self) -> dict[str, Any]:
        """The object of `tune --json`."""
        return {**vars(self), "entry": self.entry, "test": [one.to_dict() for one in self.test]}

    def __str__(self) -> str:
        from ...catalog.statistics.text import render

        lines = [
            f"{self.experiment}: {counted(self.trials, 'trial')} in {counted(self.runs, 'run')}, "
            f"where the full grid has {self.full_runs:,}; {self.dropped:,} dropped early. "
            f"{counted(self.new_runs, 'new run')} in {self.catalog}.",
            "The best setting, for a grid's `algorithms`:",
            "",
            f"  - {self.entry}",
            "",
        ]
        if self.is_default:
            return "\n".join([*lines, "That is the default setting: no other did better."])
        lines.append(
            f"In the search it is {abs(self.gain):.2f} % {'better' if self.gain >= 0 else 'worse'} "
            "than the default setting, on the very runs that it was chosen by."
        )
        if not self.test:
            return "\n".join([*lines, "For a fair figure, name other instances under `test`."])
        lines += [f"On the test instances, stored as the experiment {self.experiment}-test:", ""]
        return "\n".join([*lines, render(self.test, tables=["pairs"]).rstrip()])
