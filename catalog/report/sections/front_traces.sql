-- For each front that had a budget: the per cent of it at which the run ended, and at which it
-- gained each point on the way.
SELECT
    run_id,
    least(100, 100 * greatest(
        if(budget_clock = 'cpu', cpu_seconds, seconds) / budget_seconds,
        evaluations / budget_evaluations
    )) AS ended,
    list_transform(coalesce(front_trace, []), lambda step:
        100 * greatest(step.seconds / budget_seconds, step.evaluations / budget_evaluations)
    ) AS shares,
    flatten(list_transform(coalesce(front_trace, []), lambda step: step.point)) AS points
FROM stored.whole_runs
WHERE len(front) > 0 AND (budget_seconds IS NOT NULL OR budget_evaluations IS NOT NULL)
