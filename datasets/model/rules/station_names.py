"""The names that a plant gives its stations, such as OP10."""

from collections import Counter
from collections.abc import Sequence

from ..errors import InputError

# Before a number, this mark says that it is no name.
NUMBER_MARK = "#"


def check_station_names(names: Sequence[str]) -> None:
    """Refuse names that do not tell the stations apart."""
    for number, name in enumerate(names, 1):
        if not name.strip():
            raise InputError(f"station_names gives station {number} no name")
    for name, uses in Counter(names).most_common(1):
        if uses > 1:
            raise InputError(f"station_names has {name!r} {uses} times; each needs its own name")


def station_named(text: str, names: Sequence[str] | None) -> int | None:
    """The number, from 1, of the station with this name; failing that, in any case and spacing."""
    if not names:
        return None
    if text in names:
        return names.index(text) + 1
    found = [number for number, name in enumerate(names, 1) if _loose(name) == _loose(text)]
    return found[0] if len(found) == 1 else None


def station_label(number: int, names: Sequence[str] | None) -> str:
    """A station's name; or its number, with a mark if that is another's name."""
    if names and number <= len(names):
        return names[number - 1]
    return NUMBER_MARK * (str(number) in (names or ())) + str(number)


def _loose(name: str) -> str:
    return "".join(name.split()).casefold()
