-- One row for the runs that differ only in their seed, with those that are planned but missing.
-- A front has no value; its indicators are worked out from its points.
WITH asked AS (
    SELECT * EXCLUDE (error, traceback) FROM runs
    UNION ALL BY NAME
    SELECT DISTINCT ON (run_id) * EXCLUDE (experiment), 'missing' AS status
    FROM planned ANTI JOIN runs USING (run_id)
    UNION ALL BY NAME
    -- These have no status. They tell which experiments ask for the runs, and in which words.
    SELECT * EXCLUDE (instance, label, seeds, run_ids), [experiment, label, budget_rule] AS request
    FROM stored.cells
),
grouped AS (
    SELECT
        {problem},
        algorithm, algorithm_version, params, budget_seconds, budget_evaluations, budget_clock,
        min(instance) AS instance,
        min(label) AS label,
        -- Sorting one list keeps ids and values in step, and the result the same each time.
        list_sort(list((seed, run_id, value)) FILTER (status = 'ok')) AS found,
        list(status) FILTER (status <> 'ok') AS failures,
        avg(if(budget_clock = 'cpu', cpu_seconds, seconds)) FILTER (status = 'ok') AS seconds,
        list_distinct(list(lower_bound)) AS lower_bounds,
        list_distinct(list(value) FILTER (proven_optimal)) AS optima,
        list_distinct(list(version)) AS releases,
        list_distinct(list(cpu) FILTER (budget_seconds IS NOT NULL)) AS cpus,
        count(*) FILTER (overrun) AS overruns,
        coalesce(
            list_sort(list(request) FILTER (status IS NULL)), [[NULL, min(label), min(budget_rule)]]
        ) AS requests
    FROM asked
    GROUP BY ALL
)
SELECT
    * EXCLUDE (found),
    coalesce(list_transform(found, lambda run: run[2]), []) AS run_ids,
    coalesce(list_transform(found, lambda run: run[3]), []) AS found
FROM grouped
