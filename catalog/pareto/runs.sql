-- The runs that have lines: those that asked for a front, and with $singles the others too.
SELECT
    run_id, instance, instance_hash, layout, robots, objective, station_count, max_cycle_time,
    settings, label, algorithm_version, budget_seconds, budget_evaluations, seed, seconds,
    proven_optimal
FROM runs
WHERE status = 'ok' AND ($singles OR contains(objective, ','))
ORDER BY label, seed, run_id
