-- The runs that have lines: those that asked for a front, and with $singles the others too.
SELECT
    {problem},
    run_id, instance, label, algorithm, algorithm_version, budget_seconds, budget_evaluations,
    budget_clock, seed, if(budget_clock = 'cpu', cpu_seconds, seconds) AS seconds, proven_optimal
FROM runs
WHERE status = 'ok' AND ($singles OR contains(objective, ','))
ORDER BY label, seed, run_id
