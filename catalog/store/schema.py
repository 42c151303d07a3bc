"""The catalog's format: one folder and one explicit schema for each table.

Once a format is released, a change to it needs a new `FORMAT`, with the old tables frozen as in
`format_2.py`. A format only adds to the one before: tables, columns and fields of nested structs.
Readers give NULL for what an older file lacks, and writers for what a row leaves out.
"""

import hashlib
from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

import pyarrow as pa

from . import format_1, format_2

FORMAT = 3

Row = dict[str, object]  # a row of one of the schemas below, by column

# A run with one of these statuses is not run again. The others are `timeout` and `error`.
FINISHED = ("ok", "infeasible", "not_found")

# The measures that have a column; all others are in `named_measures`. `stations` and `machines`
# would clash with a line's own.
MEASURE_COLUMNS = {
    "cycle_time": "cycle_time",
    "energy": "energy",
    "cost": "cost",
    "efficiency": "efficiency",
    "efficiency_energy": "efficiency_energy",
    "takt_smoothness": "takt_smoothness",
    "smoothness": "smoothness",
    "stations": "stations_used",
    "investment": "investment",
    "availability": "availability",
    "machines": "machines_used",
    "workstations": "workstations",
}
WHOLE_MEASURES = ("stations", "machines", "workstations")


class ProblemRow(NamedTuple):
    """The columns that state a problem. Runs that differ in one are never set side by side.

    Those with a default are its variants: None unless the problem departs from the usual.
    """

    instance_hash: str
    layout: str
    robots: str
    objective: str
    station_count: int
    max_cycle_time: float | None
    settings: str  # JSON
    mix: str | None = None
    max_machines: int | None = None
    start_line: str | None = None  # JSON
    max_moves: int | None = None
    change_robots: bool | None = None
    max_investment: float | None = None
    oee: float | None = None
    cv: float | None = None
    confidence: float | None = None
    simulate: str | None = None  # JSON
    constraints: str | None = None  # their names, with commas between
    functions: str | None = None  # likewise each NAME@VERSION among the objectives and constraints

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "ProblemRow":
        """The problem of a run, or of any row that has these columns."""
        return cls._make(row[name] for name in cls._fields)

    @property
    def is_front(self) -> bool:
        return "," in self.objective

    @property
    def site(self) -> tuple[str, int]:
        """The instance with its number of stations."""
        return self.instance_hash, self.station_count

    @property
    def variants(self) -> dict[str, Any]:
        """Those that are set. Today's line goes by a short digest."""
        found = {name: value for name in VARIANTS if (value := getattr(self, name)) is not None}
        if self.start_line:
            found["start_line"] = "#" + hashlib.sha256(self.start_line.encode()).hexdigest()[:8]
        return found


VARIANTS = tuple(ProblemRow._field_defaults)

_TEXT, _REAL, _WHOLE, _TIME = pa.string(), pa.float64(), pa.int64(), pa.timestamp("us")

_PROBLEM = [
    (name, {str: _TEXT, float: _REAL, int: _WHOLE, bool: pa.bool_()}[(*get_args(kind), kind)[0]])
    for name, kind in ProblemRow.__annotations__.items()
]
_MEASURES = [
    (column, _WHOLE if name in WHOLE_MEASURES else _REAL)
    for name, column in MEASURE_COLUMNS.items()
]
_STATION = pa.struct(
    [
        ("robot", _TEXT),
        ("tasks", pa.list_(_TEXT)),
        ("exit_tasks", pa.list_(_TEXT)),
        ("time", _REAL),
        ("machines", _WHOLE),
        ("station", _WHOLE),  # from 1; NULL where it is the entry's place in the list
        ("side", _TEXT),
        ("starts", pa.list_(_REAL)),
        ("setup_time", _REAL),
        ("model_times", pa.list_(_REAL)),
        ("margin", _REAL),
    ]
)
_NAMED_NUMBERS = pa.list_(pa.struct([("name", _TEXT), ("value", _REAL)]))
_NAMED_MEASURES = ("named_measures", _NAMED_NUMBERS)
_POINT = pa.struct([*_MEASURES, ("stations", pa.list_(_STATION)), _NAMED_MEASURES])
_IMPROVEMENT = pa.struct([("seconds", _REAL), ("evaluations", _WHOLE), ("value", _REAL)])
_FRONT_POINT = pa.struct([("seconds", _REAL), ("evaluations", _WHOLE), ("point", pa.list_(_REAL))])

# All that the runs of one cell of a grid share: they differ by their seeds alone.
_CELL = [
    ("instance", _TEXT),
    *_PROBLEM,
    ("algorithm", _TEXT),
    ("algorithm_version", _TEXT),
    ("label", _TEXT),
    ("params", _TEXT),
    ("budget_seconds", _REAL),
    ("budget_evaluations", _WHOLE),
    ("budget_clock", _TEXT),  # NULL for the wall clock
    ("budget_rule", _TEXT),
    ("cell", _WHOLE),  # a digest of the columns above, but for `instance`, `label`, `budget_rule`
]

# One row holds a whole attempt at a run, so no crash or copy can part a run from its lines.
RUNS = pa.schema(
    [
        ("run_id", _TEXT),
        *_CELL,
        ("seed", _WHOLE),
        ("status", _TEXT),
        ("value", _REAL),
        *_MEASURES,
        ("lower_bound", _REAL),
        ("proven_optimal", pa.bool_()),
        ("points", _WHOLE),
        ("seconds", _REAL),
        ("cpu_seconds", _REAL),
        ("overrun", pa.bool_()),
        ("evaluations", _WHOLE),
        ("error", _TEXT),
        ("traceback", _TEXT),
        ("finished_at", _TIME),
        ("host", _TEXT),
        ("cpu", _TEXT),
        ("version", _TEXT),
        ("versions", _TEXT),
        ("attempt_order", _WHOLE),
        ("stations", pa.list_(_STATION)),
        ("front", pa.list_(_POINT)),
        ("trace", pa.list_(_IMPROVEMENT)),
        _NAMED_MEASURES,
        ("counters", _NAMED_NUMBERS),
        ("front_trace", pa.list_(_FRONT_POINT)),
    ]
)
# The lists in a run's row. Each has a view of its own, and the view `runs` leaves them out.
NESTED = ("stations", "front", "trace", "named_measures", "counters", "front_trace")

# The runs that a grid asks for. `plan` is a digest of them, so a relaunch stores nothing twice.
PLANS = pa.schema(
    [("plan", _TEXT), *_CELL, ("seeds", pa.list_(_WHOLE)), ("run_ids", pa.list_(_TEXT))]
)

LAUNCHES = pa.schema(
    [
        ("experiment", _TEXT),
        ("launched_at", _TIME),
        ("runs", _WHOLE),
        ("grid_path", _TEXT),
        ("grid", _TEXT),
        ("host", _TEXT),
        ("version", _TEXT),
        ("versions", _TEXT),
        ("plan", _TEXT),
        ("supersedes", pa.list_(_TIME)),  # the launches under its name that it found standing
    ]
)

INSTANCES = pa.schema(
    [
        ("name", _TEXT),
        ("hash", _TEXT),
        ("tasks", _WHOLE),
        ("robot_types", _WHOLE),
        ("stations", _WHOLE),
        ("arcs", _WHOLE),
        ("f_ratio", _REAL),
        ("west_ratio", _REAL),
        ("time_unit", _TEXT),
        ("data", _TEXT),
    ]
)

# The files of users' algorithms, objectives and constraints, all of which `algorithm` names.
# All those of one version lie in one file of the catalog.
SOURCES = pa.schema(
    [
        *((name, _TEXT) for name in ("algorithm", "algorithm_version", "path", "text")),
        ("data", pa.binary()),  # in place of `text`, for a file that is none
    ]
)

# What the removal of an experiment may delete. Its file is there only until it has ended.
REMOVALS = pa.schema(
    [
        ("experiment", _TEXT),
        ("plan", _TEXT),
        ("algorithm", _TEXT),
        ("algorithm_version", _TEXT),
        ("run_ids", pa.list_(_TEXT)),
        ("functions", _TEXT),
    ]
)

# A table from a paper, as a user has added it. Each has a file of its own.
PUBLICATIONS = pa.schema(
    [
        *((name, _TEXT) for name in ("instance", "layout", "robots", "objective")),
        ("value", _REAL),
        ("method", _TEXT),
        ("source", _TEXT),
        ("cycle_time_limit", _REAL),
        ("statistic", _TEXT),  # best or mean
        ("added_at", _TIME),
    ]
)

TABLES = {
    "runs": RUNS,
    "plans": PLANS,
    "launches": LAUNCHES,
    "instances": INSTANCES,
    "sources": SOURCES,
    "removals": REMOVALS,
    "publications": PUBLICATIONS,
}
FORMATS = {1: format_1.TABLES, 2: format_2.TABLES, FORMAT: TABLES}


def added_columns(table: str) -> list[str]:
    """Those of the views that format 1 lacks, in the order in which they were added."""
    names = dict.fromkeys(name for tables in FORMATS.values() for name in tables[table].names)
    return [name for name in list(names)[len(format_1.TABLES[table]) :] if name not in NESTED]


# Where these are NULL, digests leave them out.
ADDED_COLUMNS = frozenset(added_columns("runs") + added_columns("plans"))


def attempt_order(status: str, nanoseconds: int) -> int:
    """Of several attempts at one run, the one with the lowest number counts.

    That is the first that finished, so a result stays as it is; failing that, the last failure.
    """
    moment = nanoseconds // 2
    return moment if status in FINISHED else 2**63 - 1 - moment


def function_versions(functions: str | None) -> list[tuple[str, str]]:
    """Each name and version in the column `functions`."""
    parts = (one.rpartition("@") for one in functions.split(",")) if functions else ()
    return [(name, version) for name, _, version in parts]


def storable(text: str) -> str:
    """Text that Parquet can hold. File names and messages may have bytes that are not UTF-8."""
    return text.encode(errors="backslashreplace").decode()
