-- Each cell that has runs, under each of its names; the one that was last worked on first.
WITH cells AS (
    SELECT
        cell, {problem}, algorithm, algorithm_version, params,
        budget_seconds, budget_evaluations, budget_clock,
        list(seed) FILTER (status IN ('error', 'timeout')) AS failed_seeds,
        max(finished_at) AS finished_at
    FROM stored.named_attempts
    GROUP BY ALL
), names AS (
    SELECT cell, instance, label FROM stored.plan_files
    UNION
    SELECT cell, instance, label FROM stored.run_files
)
FROM cells JOIN names USING (cell)
ORDER BY finished_at DESC, cell
