"""The limits of one run."""

import math
from dataclasses import dataclass, field

from ...problems.parameters import check_parameters, parameter

# An offer is in time until the longer of these has passed after a time limit.
GRACE_SHARE, GRACE_SECONDS = 0.05, 0.02
# A run has overrun once it is past a limit by this share of it, and past a time limit by more.
_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.1, 0.05


@dataclass(frozen=True)
class Budget:
    """Whichever limit comes first ends the run. With neither, the algorithm's own rule does."""

    seconds: float | None = parameter(None, "time, not counting compilation", low=1e-6)
    evaluations: int | None = parameter(None, "lines or moves priced", low=1)
    clock: str = parameter("wall", "what `seconds` are measured by", choices=("wall", "cpu"))
    rule: str | None = field(default=None, compare=False)  # as written, if by a formula

    def __post_init__(self) -> None:
        check_parameters(self)
        if self.seconds is None:  # no limit reads the clock, so it must not tell budgets apart
            object.__setattr__(self, "clock", "wall")

    def __bool__(self) -> bool:
        return self.seconds is not None or self.evaluations is not None

    @property
    def last_second(self) -> float:
        """The time limit with its grace; infinite if there is none."""
        seconds = self.seconds or math.inf
        return seconds + max(GRACE_SHARE * seconds, GRACE_SECONDS)

    def allows(self, seconds: float, evaluations: int) -> bool:
        """Whether what is offered after this effort counts. Evaluations have no grace."""
        if seconds > self.last_second:
            return False
        return not self.evaluations or evaluations <= self.evaluations

    def is_overrun(self, seconds: float, evaluations: int) -> bool:
        """Whether this effort is well past a limit."""
        if self.seconds and seconds > (1 + _OVERRUN_SHARE) * self.seconds + _OVERRUN_SECONDS:
            return True
        return bool(self.evaluations and evaluations > (1 + _OVERRUN_SHARE) * self.evaluations)
