"""What a user's line calls its stations, as places from 1 and as names."""

import re
from typing import NamedTuple

from ...catalog.output.wording import listed
from ...datasets.model.errors import InputError
from ...datasets.model.instance import Instance
from ...datasets.model.rules.station_names import station_named
from ...datasets.tables.content.words import meaning
from ...datasets.text.wording import natural_key

_NUMBERED = re.compile(r"(\D*)(\d{1,9})(?:\.0*)?(\D*)")


class Numbering(NamedTuple):
    """The place of each label, the stations' names if they have any, and what was assumed."""

    numbers: dict[str, int]
    names: tuple[str, ...] | None
    remarks: list[str]


def numbering(labels: list[str], stations: int | None, instance: Instance) -> Numbering:
    """`3` and `Station 3` are station 3, but `OP10` and `OP20` are the first and the second."""
    known = instance.station_names or ()
    named = {label: number for label in labels if (number := station_named(label, known))}
    plain = {
        label: int(label.lstrip("#")) for label in labels if re.fullmatch(r"#?[1-9]\d{0,8}", label)
    }
    if named and len(plain | named) == len(labels):
        return Numbering(plain | named, known, [])
    parts = [match for label in labels if (match := _NUMBERED.fullmatch(label))]
    alike = (
        len(parts) == len(labels)
        and len({(m[1] + m[3]).strip(". ").casefold() for m in parts}) == 1
    )
    numbers = {match.string: int(match[2]) for match in parts}
    room = max(stations or 0, len(known), 2 * len(labels) + 1)
    if alike and min(numbers.values()) >= 1 and max(numbers.values()) <= room:
        return Numbering(numbers, known or _numbered_names(parts), [])
    ordered = alike or all(len(label) == 1 for label in labels)
    names = sorted(labels, key=natural_key) if ordered else labels
    numbers = {label: number for number, label in enumerate(names, 1)}
    rules = instance.restrictions
    shifted = not named or any(numbers[label] != number for label, number in named.items())
    if known and rules and rules.highest_station and shifted:
        raise InputError(
            f"its stations are {listed(names, 12)}, but the instance's rules speak of "
            f"{listed(known, 12)}; give the instance the names of all stations, in order"
        )
    order = (
        f"The stations were taken in the order {', '.join(names[:12])}{', ...' * bool(names[12:])}."
    )
    return Numbering(numbers, tuple(names), [] if alike else [order])


def _numbered_names(parts: list[re.Match[str]]) -> tuple[str, ...] | None:
    """`WS1` and `WS3` are names, with `WS2` between them. `Station 1` is only a number."""
    before, _, after = parts[0].groups()
    word = (before + after).strip(" .#")
    if not word or (len(word) > 3 and "station" in meaning(word).groups):
        return None
    given = {int(match[2]): match.string for match in parts}
    return tuple(given.get(n, f"{before}{n}{after}") for n in range(1, max(given) + 1))
