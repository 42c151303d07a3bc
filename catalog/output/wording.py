"""Numbers, lists and conditions in words."""

import re
from collections.abc import Iterable, Mapping

from ...datasets.model.layouts import LAYOUTS
from ...datasets.model.objectives import Measure, is_measure, measure_named

NO_BUDGET = "own stopping rule"

_CONDITIONS = {
    "algorithm": "{}",
    "budget": "{}",
    "robots": "{} robots",
    "max_cycle_time": "cycle time at most {}",
    "settings": "{}",
    "start_line": "from {}",
    "max_moves": "moves at most {}",
    "change_robots": "robots may change",
    "max_investment": "investment at most {}",
    "constraints": "obeying {}",
    "budget_share": "at {} of the budget",
    "normalize": "normalised to {}",
}


def listed(names: Iterable[str], most: int = 6) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    words = list(names)
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def amount(value: float, relative: bool = True) -> str:
    """A deviation or difference, with enough digits that a small one does not read as zero."""
    if not relative:
        return f"{value:.3g}"
    return f"{value:.2g}%" if abs(value) < 0.01 else f"{value:.2f}%"


def p_text(p_value: float, relation: str = "=") -> str:
    return "p < 0.001" if p_value < 0.001 else f"p {relation} {p_value:.3g}"


def level(alpha: float) -> str:
    """The confidence of the intervals."""
    return f"{100 * (1 - alpha):g}%"


def on_clock(budget: str, clock: str | None) -> str:
    """A budget in processor time is another than the same figure on the wall clock."""
    if clock != "cpu":
        return budget
    return f"{budget} of processor time" if budget.endswith(" s") else f"{budget} (processor time)"


def layout_name(layout: str) -> str:
    return LAYOUTS[layout].title if layout in LAYOUTS else f"layout {layout}"


def objective_name(objective: str) -> str:
    """`cycle time`, or for a front `cycle time against energy`."""
    titles = (
        measure_named(name).title if is_measure(name) else name for name in objective.split(",")
    )
    return " against ".join(re.sub(r" \((kJ|%)\)$", "", title) for title in titles)


def title_of(measure: Measure, conditions: Mapping[str, str]) -> str:
    """Such as `cycle time, U line, unlimited robots, 1 s`."""
    objective = conditions.get("objective", measure.name)
    words = [objective_name(objective)]
    if objective != measure.name:
        words[0] += f" by {measure.title}"
    elif not is_measure(objective):
        words[0] += f" ({'higher' if measure.maximize else 'lower'} is better)"
    for name, value in conditions.items():
        if name == "layout":
            words.append(layout_name(value))
        elif name != "objective":
            words.append(
                _CONDITIONS[name].format(value) if name in _CONDITIONS else f"{name} {value}"
            )
    return ", ".join(words)
