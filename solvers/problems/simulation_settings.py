"""How a line is to be simulated. Problems hold this, so it imports no compiled code."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Integral
from typing import Any

from ...datasets.model.errors import InputError
from ...datasets.model.layouts import Layout
from ...datasets.text.values import parse_value
from ...datasets.text.wording import counted
from .parameters import check_parameters, parameter, parse_parameters

DISTRIBUTIONS = ("gamma", "lognormal", "normal")
MAX_PLACES = 100_000  # between two stations
# Part of the id of each run that simulates: raise it with any change that alters results.
VERSION = 1


@dataclass(frozen=True)
class SimulationSettings:
    """The arguments of `simulate` that a problem may hold too."""

    # In quotes, so that `check_parameters` does not take it for one number.
    buffers: "tuple[int, ...]" = parameter((0,), "waiting places: for every gap, or for each")
    paced: bool = parameter(False, "all products move together")
    distribution: str = parameter("gamma", "of each task's time", choices=DISTRIBUTIONS)
    hours: float | None = parameter(None, "the horizon of one replication", low=0, high=1e12)
    replications: int | None = parameter(None, "independent runs", low=1, high=100_000)
    seed: int = parameter(0, "the source of the random numbers", low=0)

    def __post_init__(self) -> None:
        places = _places(self.buffers)
        object.__setattr__(self, "buffers", places)
        check_parameters(self)
        if self.paced and any(places):
            raise InputError("a paced line has no buffers; give one or the other")

    @classmethod
    def of(cls, given: "Mapping[str, Any] | SimulationSettings") -> "SimulationSettings":
        """From a user's values, which may be text, or from a `key`."""
        if isinstance(given, SimulationSettings):
            return given
        values = {
            name: parse_value(value) if isinstance(value, str) and name != "buffers" else value
            for name, value in given.items()
            if value is not None and name != "version"
        }
        return parse_parameters(cls, values)

    def key(self) -> dict[str, Any]:
        """All that differs from the defaults, in values that JSON can hold."""
        values, defaults = asdict(self), {item.name: item.default for item in fields(self)}
        own = {name: value for name, value in values.items() if value != defaults[name]}
        lists = {"buffers": list(self.buffers)} if "buffers" in own else {}
        return own | lists | {"version": VERSION}

    def why_impossible(self, layout: Layout, stations: int | None) -> str | None:
        """Why a line of this layout, and of so many stations if that is known, cannot run so."""
        if layout.return_leg and any(self.buffers):
            return f"a {layout.title} is always paced, and has no buffers"
        if stations is not None and len(self.buffers) not in (1, stations - 1):
            return (
                f"{len(self.buffers)} buffers are given, and a line of "
                f"{counted(stations, 'station')} has {counted(stations - 1, 'gap')}; give one "
                "number for each gap, or one for all"
            )
        return None


def _places(given: object) -> tuple[int, ...]:
    """From 2, `2,0,3` or a list."""
    if isinstance(given, str):
        given = re.split(r"\s*[,;]\s*|\s+", given.strip("[]() "))
    places = []
    for item in given if isinstance(given, Iterable) else [given]:
        number = parse_value(item) if isinstance(item, str) else item
        if (
            type(number) is bool
            or not isinstance(number, Integral)
            or not 0 <= int(number) <= MAX_PLACES
        ):
            raise InputError(
                f"buffers has {item!r}; give whole numbers from 0 to {MAX_PLACES:,}, as 2 or 2,0,3"
            )
        places.append(int(number))
    return tuple(places) or (0,)
