-- Published values and records by the content of their instance. Each holds within its limit on the
-- cycle time if it has one, and else at the instance's own number of stations.
WITH known AS (
    SELECT *, false AS is_record FROM published
    UNION ALL BY NAME
    SELECT *, true AS is_record FROM records
)
SELECT DISTINCT
    instances.hash AS instance_hash,
    if(cycle_time_limit IS NULL, instances.stations, NULL) AS station_count,
    cycle_time_limit, layout, robots, objective, value, method, source, doubt, is_record,
    coalesce(statistic, 'best') AS statistic
FROM known JOIN instances ON instances.name = known.instance
ORDER BY ALL
