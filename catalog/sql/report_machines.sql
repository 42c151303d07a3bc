-- Where and with what the runs on the instances with the hashes $instances were made.
SELECT
    host,
    cpu,
    version AS "ralb-pipe",
    regexp_replace(versions, '[{}":]', '', 'g') AS libraries,
    count(*) AS runs,
    sum(seconds) AS seconds
FROM runs
WHERE instance_hash IN (SELECT unnest(string_split($instances, ' ')))
GROUP BY ALL
ORDER BY runs DESC, host, cpu, "ralb-pipe", libraries
