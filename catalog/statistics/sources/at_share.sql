-- The value that each run had at $share of its budget; NULL if it had no line yet.
SELECT
    run_id,
    list_filter(
        trace,
        lambda step: coalesce(step.seconds <= $share * budget_seconds, true)
            -- With a little slack, as 0.29 * 100 is below 29 in floating point.
            AND coalesce(step.evaluations <= $share * budget_evaluations + 1e-6, true)
    )[-1].value AS value,
    least(if(budget_clock = 'cpu', cpu_seconds, seconds), $share * budget_seconds) AS seconds
FROM stored.whole_runs
WHERE value IS NOT NULL
