-- The stored runs that an experiment lacks, though a launch that still stands asked for them.
WITH hidden AS (
    SELECT DISTINCT experiment, unnest(run_ids) AS run_id
    FROM (FROM stored.standing ANTI JOIN stored.latest USING (experiment, plan))
    JOIN stored.plan_files USING (plan)
)
SELECT experiment, count(*) AS runs
FROM hidden
ANTI JOIN experiments USING (experiment, run_id)
SEMI JOIN stored.run_files USING (run_id)
GROUP BY ALL
ORDER BY experiment
