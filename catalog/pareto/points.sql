-- The measures of those runs' lines, each run's together and in order.
SELECT * FROM {view} ORDER BY run_id, point
