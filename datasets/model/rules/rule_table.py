"""One row for each thing that a factory adds to tasks, times and arcs.

The readers, the writers and the display go through `RULES`, and name no rule themselves. They
know only the scopes and the kinds of value.
"""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce
from typing import Any


class Scope(Enum):
    """What has a value."""

    LINE = auto()
    TASK = auto()
    ROBOT = auto()


class Kind(Enum):
    """The form of one value."""

    WHOLE = auto()
    NUMBER = auto()
    TIME = auto()  # a number in the instance's unit of time
    SHARE = auto()  # from 0 to 1, or in per cent
    FLAG = auto()  # yes or no
    LABEL = auto()  # text that sorts the tasks
    SIDE = auto()
    STATIONS = auto()  # their numbers
    STATION_NAMES = auto()
    GROUPS = auto()  # lists of tasks
    STATION_ROBOTS = auto()  # robot types for some stations
    SETUPS = auto()  # a time for pairs of tasks
    MODELS = auto()
    AMOUNTS = auto()  # by name, a number or one for each robot
    LIMITS = auto()  # a number for some amounts
    DEVIATIONS = auto()  # a time, or one for each robot


@dataclass(frozen=True)
class Rule:
    """A rule, or data that rules and objectives rest on.

    Args:
        key: Its key in YAML and JSON.
        field: Where `Instance` and `Draft` keep it.
        title: What people call it. In a workbook, the name of its sheet or its setting.
        feature: What an algorithm must declare to be given it. Data alone needs none.
        role: Its name in `--columns`, and that of its header words in `words.toml`.
        header: The header that we write over its column, if that is not the role.
        needs: The key of the data on tasks without which it has no effect.
        optional: Whether some robots may have it and others not.
    """

    key: str
    scope: Scope
    kind: Kind
    field: str
    title: str
    feature: str = ""
    role: str = ""
    header: str = ""
    needs: str = ""
    optional: bool = False

    def of(self, holder: object) -> Any:
        """Its value in an instance or a draft; None if it is not in use."""
        value = reduce(lambda part, name: getattr(part, name, None), self.field.split("."), holder)
        return None if isinstance(value, tuple | list | dict) and not value else value

    @property
    def heading(self) -> str:
        """The header of its column."""
        return self.header or self.role

    @property
    def has_columns(self) -> bool:
        """Whether it may take several columns of a table."""
        return self.kind in (Kind.AMOUNTS, Kind.DEVIATIONS)

    @property
    def is_named(self) -> bool:
        """Whether it has a column or a setting for each of the user's names, as `amount: risk`."""
        return self.kind in (Kind.AMOUNTS, Kind.LIMITS)


_LINE, _TASK, _ROBOT = Scope

# fmt: off
RULES = (
    Rule("power", _ROBOT, Kind.NUMBER, "power", "power", role="power", header="power (kW)"),
    Rule("price", _ROBOT, Kind.NUMBER, "price", "price", role="price"),
    Rule("count", _ROBOT, Kind.WHOLE, "counts", "robot counts", role="count"),
    Rule("wage", _ROBOT, Kind.NUMBER, "wage", "wages", role="wage", header="wage per hour",
         optional=True),
    Rule("mtbf", _ROBOT, Kind.TIME, "mtbf", "mtbf", role="mtbf", optional=True),
    Rule("mttr", _ROBOT, Kind.TIME, "mttr", "mttr", role="mttr", optional=True),
    Rule("service_every", _ROBOT, Kind.TIME, "service_every", "service intervals",
         role="service_every", header="service every", optional=True),
    Rule("service_time", _ROBOT, Kind.TIME, "service_time", "service times",
         role="service_time", header="service time", optional=True),
    # Before all that may name a station.
    Rule("station_names", _LINE, Kind.STATION_NAMES, "station_names", "station names"),
    Rule("stations", _TASK, Kind.STATIONS, "restrictions.stations", "fixed stations",
         feature="fixed_stations", role="station", header="allowed stations"),
    Rule("zone", _TASK, Kind.LABEL, "restrictions.zones", "zones", feature="zones", role="zone"),
    Rule("tool", _TASK, Kind.LABEL, "tools", "tools", role="tool"),
    Rule("side", _TASK, Kind.SIDE, "sides", "sides", role="side"),
    Rule("max_tools", _LINE, Kind.WHOLE, "restrictions.max_tools", "max tools",
         feature="max_tools", needs="tool"),
    Rule("together", _LINE, Kind.GROUPS, "restrictions.together", "together",
         feature="together", role="together"),
    Rule("apart", _LINE, Kind.GROUPS, "restrictions.apart", "apart", feature="apart", role="apart"),
    Rule("station_robots", _LINE, Kind.STATION_ROBOTS, "restrictions.station_robots",
         "station robots", feature="station_robots"),
    Rule("setups", _LINE, Kind.SETUPS, "setups.forward", "setups", feature="setups"),
    Rule("return_setups", _LINE, Kind.SETUPS, "setups.back", "return setups", feature="setups"),
    Rule("tool_change", _LINE, Kind.TIME, "setups.tool_change", "tool change",
         feature="tool_change", needs="tool"),
    Rule("models", _LINE, Kind.MODELS, "models", "models", feature="models"),
    Rule("amounts", _TASK, Kind.AMOUNTS, "amounts", "amounts", role="amount"),
    Rule("limits", _LINE, Kind.LIMITS, "restrictions.limits", "limits",
         feature="limits", header="limit", needs="amounts"),
    Rule("locked", _TASK, Kind.FLAG, "locked", "locked tasks", role="locked"),
    Rule("deviations", _TASK, Kind.DEVIATIONS, "deviations", "deviations",
         role="deviation", header="sd"),
    Rule("confidence", _LINE, Kind.SHARE, "confidence", "confidence"),
)
# Only a draft has this. An instance keeps the mtbf or mttr that it implies, or a line design.
AVAILABILITY = Rule("availability", _ROBOT, Kind.SHARE, "availability", "availability",
                    role="availability", optional=True)
# fmt: on

LINE_RULES, TASK_RULES, ROBOT_RULES = (
    tuple(rule for rule in RULES if rule.scope is scope) for scope in Scope
)
ROBOT_INPUTS = (*ROBOT_RULES, AVAILABILITY)
# In tables: those that may stand in a column beside the tasks, and those that are a row of a
# label and a number.
COLUMN_RULES = tuple(rule for rule in RULES if rule.role and rule.scope is not Scope.ROBOT)
_SETTING_KINDS = (Kind.WHOLE, Kind.NUMBER, Kind.TIME, Kind.SHARE, Kind.LIMITS, Kind.STATION_NAMES)
SETTING_RULES = tuple(rule for rule in LINE_RULES if rule.kind in _SETTING_KINDS)

_MARKED = re.compile(r"\s*([A-Za-z]+?)s?\s*[:：]\s*(\S.*)", re.IGNORECASE | re.DOTALL)


def rules_of(kind: Kind) -> list[Rule]:
    """The rules with values of one kind."""
    return [rule for rule in RULES if rule.kind is kind]


def marked_rule(text: str) -> tuple[Rule, str] | None:
    """The rule that a header or label such as `amount: risk` names, and the rest of the text."""
    if match := _MARKED.fullmatch(text):
        for rule in RULES:
            if rule.is_named and rule.heading == match[1].lower():
                return rule, match[2].strip()
    return None
