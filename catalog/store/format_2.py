"""The tables of format 2, which release 0.2 wrote. Users' catalogs hold them: never edit these."""

import pyarrow as pa

from . import format_1
from .format_1 import REAL, TEXT, TIME, WHOLE, fields

_MEASURES = [
    *fields(REAL, "cycle_time energy cost efficiency efficiency_energy takt_smoothness smoothness"),
    *fields(WHOLE, "stations_used") + fields(REAL, "investment availability"),
    *fields(WHOLE, "machines_used workstations"),
]
_STATION = [
    *fields(TEXT, "robot") + fields(pa.list_(TEXT), "tasks exit_tasks") + fields(REAL, "time"),
    *fields(WHOLE, "machines station") + fields(TEXT, "side") + fields(pa.list_(REAL), "starts"),
    *fields(REAL, "setup_time") + fields(pa.list_(REAL), "model_times"),
]
_STATIONS = fields(pa.list_(pa.struct(_STATION)), "stations")
_CELL = [
    *fields(TEXT, "instance instance_hash layout robots objective"),
    *fields(WHOLE, "station_count") + fields(REAL, "max_cycle_time"),
    *fields(TEXT, "settings mix") + fields(WHOLE, "max_machines"),
    *fields(TEXT, "algorithm algorithm_version label params"),
    *fields(REAL, "budget_seconds") + fields(WHOLE, "budget_evaluations"),
    *fields(TEXT, "budget_clock budget_rule") + fields(WHOLE, "cell"),
]
_RUNS = [
    *fields(TEXT, "run_id") + _CELL + fields(WHOLE, "seed") + fields(TEXT, "status"),
    *fields(REAL, "value") + _MEASURES + fields(REAL, "lower_bound"),
    *fields(pa.bool_(), "proven_optimal") + fields(WHOLE, "points"),
    *fields(REAL, "seconds cpu_seconds") + fields(pa.bool_(), "overrun"),
    *fields(WHOLE, "evaluations") + fields(TEXT, "error traceback") + fields(TIME, "finished_at"),
    *fields(TEXT, "host cpu version versions") + fields(WHOLE, "attempt_order") + _STATIONS,
    *fields(pa.list_(pa.struct(_MEASURES + _STATIONS)), "front"),
    format_1.TABLES["runs"].field("trace"),
]
_RUN_IDS = fields(pa.list_(TEXT), "run_ids")

TABLES = {
    **format_1.TABLES,
    "runs": pa.schema(_RUNS),
    "plans": pa.schema(fields(TEXT, "plan") + _CELL + fields(pa.list_(WHOLE), "seeds") + _RUN_IDS),
    "sources": pa.schema(fields(TEXT, "algorithm algorithm_version path text")),
    "removals": pa.schema(fields(TEXT, "experiment plan algorithm algorithm_version") + _RUN_IDS),
}
