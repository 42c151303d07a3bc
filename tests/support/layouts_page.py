"""Make the tables at the end of docs/layouts.md: python tests/support/layouts_page.py

Each algorithm is asked about each problem, as `solve` asks it.
"""

import random
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path

from random_problems import objectives_of, random_instance

from ralb.datasets.model.instance import LineDesign
from ralb.datasets.model.layouts import LAYOUTS
from ralb.datasets.model.objectives import measure_named
from ralb.datasets.model.rules.features import FEATURES, QUESTION_FEATURES
from ralb.solvers import Problem, algorithms
from ralb.solvers.problems.problem import Unsupported

PAGE = Path(__file__).parents[2] / "docs" / "layouts.md"
COMMAND = "python tests/support/layouts_page.py"
MARK = f"<!-- `{COMMAND}` makes the rest of this page from the declarations. -->"


def page():
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return f"{written}{MARK}\n\n{layout_table()}\n\n{algorithm_table()}\n\n{option_table()}\n"


def layout_table():
    rows = defaultdict(list)
    for name, shape in LAYOUTS.items():
        fronts = "; or of ".join(map(listed, shape.fronts))
        rows[listed(shape.objectives), fronts].append(name)
    heading = ("Layout", "Objectives", "Fronts: two or three of")
    return table(heading, [(listed(names), *row) for row, names in rows.items()])


def algorithm_table():
    groups = defaultdict(list)
    for algorithm in algorithms():
        layouts = defaultdict(list)
        for layout in LAYOUTS:
            if row := served(algorithm, layout):
                layouts[row].append(layout)
        groups[tuple((listed(names), *row) for row, names in layouts.items())].append(
            algorithm.name
        )
    heading = ("Algorithm", "Layout", "Objectives", "Fronts over", "Rules", "Limited robots")
    return table(heading, [(listed(names), *row) for rows, names in groups.items() for row in rows])


def option_table():
    asked = {
        "start": "Today's line and `moves`",
        "max_investment": "`max_investment`",
        "wages": "`cost` with wages",
        "confidence": "A confidence",
        "functions": "Your own objectives and constraints",
    }
    rows = [
        (asked[name], f"`{name}`", listed(a.name for a in algorithms() if name in a.features))
        for name in QUESTION_FEATURES
    ]
    throughput = listed(a.name for a in algorithms() if "throughput" in a.objectives)
    rows.append(("The objective `throughput`", "", throughput))
    return table(("A question with", "Feature", "Is served by"), rows)


def served(algorithm, layout):
    """The cells of its row for a layout; None if it serves nothing there."""

    def supported(objectives, rule=None, robots=None):
        problems = (problem_with(rule, layout, objective, robots) for objective in objectives)
        params = algorithm.parse()
        return [
            one.objective for one in problems if one and not algorithm.why_unsupported(one, params)
        ]

    single, fronts = objectives_of(layout)
    if not (able := supported(single + fronts)):
        return None
    rules = [rule for rule in FEATURES if supported(able, rule)]
    possible = [one for one in able if problem_with(None, layout, one, "limited")]
    limited = supported(possible, robots="limited")
    lacking = sorted(set(kinds(possible)) - set(kinds(limited)))
    return (
        some_of(kinds(one for one in able if one in single), kinds(single)),
        some_of(kinds(one for one in able if one not in single), kinds(fronts)),
        some_of(rules, FEATURES),
        ("Yes" + f", but not with {listed(lacking)}" * bool(lacking)) if limited else "No",
    )


@cache
def problem_with(rule, layout, objective, robots):
    """One that has all data and just this rule; None if there can be none."""
    wanted = {rule} - {None}
    drawn = (random_instance(random.Random(seed), 4, 2, wanted) for seed in count())
    instance = next(one for one in drawn if one.features == wanted)
    if "availability" in objective:
        instance = replace(instance, design=LineDesign(60, [0.9] * len(instance.robots), 2))
    try:
        return Problem.of(instance, layout, objective, 2, robots, 60, max_machines=2)
    except Unsupported:
        return None


def kinds(objectives):
    names = (name for objective in objectives for name in objective.split(","))
    return list(dict.fromkeys(measure_named(name).kind for name in names))


def some_of(some, every):
    others = [one for one in every if one not in some]
    if len(others) < len(some):
        return "All" + f" but {listed(others)}" * bool(others)
    return listed(some) or "None"


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def table(heading, rows):
    lines = [f"| {' | '.join(row)} |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|---" * len(heading) + "|", *lines[1:]])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
