-- How the runs ended: those that asked for a front, and with $singles the others too.
SELECT status, count(*) AS runs
FROM runs
WHERE $singles OR contains(objective, ',')
GROUP BY status
ORDER BY status
