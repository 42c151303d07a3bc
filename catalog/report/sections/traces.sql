-- Each run's improvements in the order in which they came.
SELECT
    run_id,
    if(budget_clock = 'cpu', cpu_seconds, seconds) AS seconds,  -- the trace's clock
    evaluations,
    list_transform(trace, lambda step: step.seconds) AS at_seconds,
    list_transform(trace, lambda step: step.evaluations) AS at_evaluations,
    100.0::DOUBLE AS share,
    -- The per cent of the budget, by the limit that is nearer; NaN where there is none.
    list_transform(trace, lambda step: coalesce(
        100 * greatest(step.seconds / budget_seconds, step.evaluations / budget_evaluations), 'nan'
    )) AS at_share,
    list_transform(trace, lambda step: step.value) AS found
FROM stored.whole_runs
WHERE len(trace) > 0
