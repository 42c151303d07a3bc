"""A plant's words for a line: its stations' names, who works there, and numbers with units."""

import math
import re

from ...datasets.model.instance import Instance
from ...datasets.model.rules.station_names import station_label
from .tables import display

_PERSON = re.compile(
    r"\b(manual\w*|manuel\w*|^hand$|operat[oe]u?r\w*|operar\w+|operador\w*|worker|human|person|"
    r"assembler|fitter|werker|mitarbeiter|mensch|рабочий)(?![^\W\d_])|人工|工人|作業者|작업자",
    re.IGNORECASE,
)


def station_name(instance: Instance, number: int) -> str:
    """Its name, or else its number from 1."""
    return station_label(number, instance.station_names)


def is_manual(instance: Instance) -> bool:
    """Whether there is one kind of worker, and nothing says that it is a machine."""
    if len(instance.robots) > 1:
        return False
    return _is_named_or_paid(instance, 0) or (
        instance.robots == ("R1",) and not (instance.power or instance.price)
    )


def is_person(instance: Instance, robot: int) -> bool:
    """Whether a robot type stands for people."""
    return is_manual(instance) or _is_named_or_paid(instance, robot)


def _is_named_or_paid(instance: Instance, robot: int) -> bool:
    if instance.wage:
        return instance.wage[robot] > 0
    return bool(_PERSON.search(instance.robots[robot]))


def has_units(instance: Instance) -> bool:
    """The thesis reads its times as seconds and as minutes, so they stay bare numbers."""
    return instance.time_unit != "thesis"


def with_unit(title: str, instance: Instance) -> str:
    """The title of a column or an axis of times."""
    return f"{title} ({instance.time_unit})" if has_units(instance) else title


def time_text(instance: Instance, time: float, digits: int = 6) -> str:
    """As `54 s`."""
    return rounded(time, digits) + f" {instance.time_unit}" * has_units(instance)


def rounded(value: float, digits: int = 3) -> str:
    """So many significant digits, but every whole one: 0.0629, 76.9, 390,000."""
    if not 1e-4 <= abs(value) < 1e15:
        return display(float(value), f".{digits}g")
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
