-- Each algorithm's best cycle time on each line, beside the best that has been published.
SELECT
    instance,
    layout,
    min(value) FILTER (label = 'auto') AS auto,
    min(value) FILTER (label = 'ga') AS ga,
    min(value) FILTER (label = 'pso') AS pso,
    (
        SELECT min(published.value) FROM published
        WHERE published.instance = runs.instance AND published.layout = runs.layout
            AND published.objective = 'cycle_time' AND published.robots = 'unlimited'
            AND doubt IS NULL
    ) AS published,
    max(lower_bound) AS "lower bound",
    CASE WHEN bool_or(proven_optimal) THEN 'proved' ELSE '' END AS optimum
FROM runs
GROUP BY instance, layout
ORDER BY instance NOT LIKE 'builtin/%', length(instance), instance, layout
