"""The rules beyond the textbook line, by the names under which algorithms declare them."""

# All but `setups`, `tool_change` and `models` are fields of `Restrictions`.
FEATURES = (
    *("fixed_stations", "zones", "max_tools", "together", "apart", "station_robots"),
    *("setups", "tool_change", "models", "limits"),
)
