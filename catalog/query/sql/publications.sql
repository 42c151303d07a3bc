-- The values that users have added. Of two for one cell of a table, the later counts.
SELECT * EXCLUDE (place)
FROM stored.publication_files
QUALIFY row_number() OVER (
    PARTITION BY source, instance, layout, robots, objective, cycle_time_limit, method, statistic
    ORDER BY added_at DESC, value
) = 1
