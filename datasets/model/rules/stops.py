"""What stops a robot: failures at random, and planned service. None means that it has no such."""

import math
from collections.abc import Sequence

from ..errors import InputError

RobotTimes = Sequence[float | None]

# Each time between stops, and the length of such a stop.
STOPS = (("mtbf", "mttr"), ("service_every", "service_time"))
_AGREEMENT = 0.005  # an availability is usually rounded to whole per cent


def check_stops(
    robots: Sequence[str],
    keys: tuple[str, str],
    between: RobotTimes | None,
    length: RobotTimes | None,
) -> None:
    """A robot has both of one of the `STOPS`, or neither."""
    none = [None] * len(robots)
    for robot, *times in zip(robots, between or none, length or none, strict=True):
        if times.count(None) == 1:
            lacking = times.index(None)
            other = " or its availability" if keys == STOPS[0] else ""
            raise InputError(
                f"robot {robot!r} has {keys[1 - lacking]} without {keys[lacking]}; give its "
                f"{keys[lacking]}{other} too, or neither"
            )
        if times[0] == 0:
            raise InputError(
                f"robot {robot!r} has {keys[0]} 0; it must be above zero. Leave it and "
                f"{keys[1]} out for a robot that has no such stops"
            )


def implied_failures(
    robot: str, mtbf: float | None, mttr: float | None, availability: float | None
) -> tuple[float | None, float | None]:
    """The mtbf and the mttr, of which an availability implies either from the other."""
    if availability is None:
        return mtbf, mttr
    if not 0 <= availability <= 1:
        raise InputError(
            f"robot {robot!r} has availability {availability:g}; it must be from 0 to 1"
        )
    if mtbf is not None and mttr is not None:
        if mtbf > 0 and abs((share := mtbf / (mtbf + mttr)) - availability) > _AGREEMENT:
            raise InputError(
                f"robot {robot!r} has availability {availability:g}, but its mtbf and mttr give "
                f"{share:.3g}; keep two of the three"
            )
        return mtbf, mttr
    if availability == 1 or (mtbf is None and mttr is None):
        return None, None
    if availability == 0 or mttr == 0:
        raise InputError(
            f"robot {robot!r} needs an availability and an mttr above zero to imply its mtbf"
        )
    odds = availability / (1 - availability)
    if mttr is not None:
        return _rounded(mttr * odds), mttr
    return mtbf, _rounded((mtbf or 0) / odds)


def _rounded(time: float) -> float:
    return float(f"{time:.12g}") if math.isfinite(time) else time
