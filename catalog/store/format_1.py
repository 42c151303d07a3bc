"""The tables of format 1, which release 0.1 wrote. Users' catalogs hold them: never edit these."""

import pyarrow as pa


def fields(kind: pa.DataType, names: str) -> list[pa.Field]:
    return [pa.field(name, kind) for name in names.split()]


TEXT, REAL, WHOLE, TIME = pa.string(), pa.float64(), pa.int64(), pa.timestamp("us")

_MEASURES = (
    fields(REAL, "cycle_time energy cost efficiency efficiency_energy takt_smoothness smoothness")
    + fields(WHOLE, "stations_used")
    + fields(REAL, "investment availability")
)
_STATION = fields(TEXT, "robot") + fields(pa.list_(TEXT), "tasks exit_tasks")
_STATION += fields(REAL, "time") + fields(WHOLE, "machines")
_STATIONS = fields(pa.list_(pa.struct(_STATION)), "stations")
_IMPROVEMENT = fields(REAL, "seconds") + fields(WHOLE, "evaluations") + fields(REAL, "value")
_CELL = [
    *fields(TEXT, "instance instance_hash layout robots objective"),
    *fields(WHOLE, "station_count") + fields(REAL, "max_cycle_time"),
    *fields(TEXT, "settings algorithm algorithm_version label params"),
    *fields(REAL, "budget_seconds") + fields(WHOLE, "budget_evaluations cell"),
]
_RUNS = [
    *fields(TEXT, "run_id") + _CELL + fields(WHOLE, "seed") + fields(TEXT, "status"),
    *fields(REAL, "value") + _MEASURES + fields(REAL, "lower_bound"),
    *fields(pa.bool_(), "proven_optimal") + fields(WHOLE, "points") + fields(REAL, "seconds"),
    *fields(WHOLE, "evaluations") + fields(TEXT, "error traceback") + fields(TIME, "finished_at"),
    *fields(TEXT, "host cpu version versions") + fields(WHOLE, "attempt_order") + _STATIONS,
    *fields(pa.list_(pa.struct(_MEASURES + _STATIONS)), "front"),
    *fields(pa.list_(pa.struct(_IMPROVEMENT)), "trace"),
]
_PLANS = [
    *fields(TEXT, "plan") + _CELL,
    *fields(pa.list_(WHOLE), "seeds") + fields(pa.list_(TEXT), "run_ids"),
]
_LAUNCHES = [
    *fields(TEXT, "experiment") + fields(TIME, "launched_at") + fields(WHOLE, "runs"),
    *fields(TEXT, "grid_path grid host version versions plan"),
]
_INSTANCES = [
    *fields(TEXT, "name hash") + fields(WHOLE, "tasks robot_types stations arcs"),
    *fields(REAL, "f_ratio west_ratio") + fields(TEXT, "time_unit data"),
]

TABLES = {
    "runs": pa.schema(_RUNS),
    "plans": pa.schema(_PLANS),
    "launches": pa.schema(_LAUNCHES),
    "instances": pa.schema(_INSTANCES),
}
