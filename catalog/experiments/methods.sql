-- What each label of the experiments stands for.
SELECT
    label,
    algorithm,
    algorithm_version AS version,
    params AS parameters,
    coalesce(
        budget_rule,
        nullif(concat_ws(' or ', budget_seconds || ' s', budget_evaluations || ' evaluations'), ''),
        'own stopping rule'
    ) || if(budget_clock = 'cpu', ' (processor time)', '') AS budget,
    count(DISTINCT instance) AS instances,
    count(DISTINCT seed) AS seeds
FROM planned
GROUP BY ALL
ORDER BY ALL
