-- The views, over stored.run_files, plan_files, launch_files and so on (the sound files
-- of each table) and stored.scope (the experiments asked for; empty for all).

-- Of the attempts at one run, all but one are superseded. Repeats are rare, so a pass over hashes
-- finds them first. `place` tells apart the copies of one attempt that compaction leaves briefly.
CREATE TABLE stored.repeated AS
SELECT hash(run_id) AS digest FROM stored.run_files GROUP BY digest HAVING count(*) > 1;

CREATE TABLE stored.superseded AS
SELECT place
FROM stored.run_files
WHERE (SELECT count(*) FROM stored.repeated) > 0 AND hash(run_id) IN (FROM stored.repeated)
QUALIFY row_number() OVER (PARTITION BY run_id ORDER BY attempt_order, place) > 1;

CREATE VIEW stored.launched AS
SELECT DISTINCT * EXCLUDE (place, folder, supersedes)
FROM stored.launch_files
WHERE experiment IN (FROM stored.scope) OR NOT EXISTS (FROM stored.scope);

-- The latest launch under a name defines the experiment. Where catalogs share a name, each brings
-- its own latest launch, unless another holds that launch too and has superseded it.
CREATE TABLE stored.latest AS
WITH ranked AS (
    SELECT experiment, launched_at, plan, runs,
        dense_rank() OVER (PARTITION BY experiment, folder ORDER BY launched_at DESC, plan) AS age
    FROM stored.launch_files
    WHERE experiment IN (FROM stored.scope) OR NOT EXISTS (FROM stored.scope)
), standing AS (
    SELECT experiment, launched_at, plan, runs FROM ranked GROUP BY ALL HAVING max(age) = 1
)
SELECT experiment, max(launched_at) AS launched_at, plan, runs FROM standing GROUP BY ALL;

-- The launches that no other was made in place of. An experiment has several where catalogs were
-- copied together. Formats 1 and 2 do not say, so all their launches stand until a later one.
CREATE VIEW stored.standing AS
SELECT experiment, max(launched_at) AS launched_at, plan
FROM stored.launched
ANTI JOIN (SELECT experiment, unnest(supersedes) AS launched_at FROM stored.launch_files)
    USING (experiment, launched_at)
GROUP BY ALL;

CREATE TABLE stored.joined AS SELECT experiment FROM stored.latest GROUP BY ALL HAVING count(*) > 1;

-- A plan fills one file, of which there may be copies.
CREATE TABLE stored.plans AS
SELECT plan, min(place) >> 32 AS file FROM stored.plan_files GROUP BY plan;

CREATE VIEW stored.cells AS
SELECT experiment, launched_at, plan_files.* EXCLUDE (plan, place)
FROM stored.plan_files JOIN stored.latest USING (plan)
WHERE place >> 32 IN (SELECT file FROM stored.plans);

-- A run goes by the names that its cell was last given, so one setting has one label.
-- A budget's rule is such a name: a formula shares its runs with the number that it gives.
CREATE TABLE stored.names AS
SELECT cell, instance, label, budget_rule
FROM stored.cells
QUALIFY row_number() OVER (PARTITION BY cell ORDER BY launched_at DESC, experiment, label) = 1;

CREATE VIEW stored.asked AS
SELECT
    experiment,
    unnest(run_ids) AS run_id,
    * EXCLUDE (experiment, cell, seeds, run_ids),
    unnest(seeds) AS seed
FROM stored.cells;

-- Only the plans of an experiment that is joined from several catalogs can overlap.
CREATE VIEW stored.planned_once AS
SELECT * EXCLUDE (launched_at) FROM stored.asked WHERE experiment NOT IN (FROM stored.joined)
UNION ALL
SELECT * EXCLUDE (launched_at) FROM stored.asked WHERE experiment IN (FROM stored.joined)
QUALIFY row_number() OVER (PARTITION BY experiment, run_id ORDER BY launched_at DESC, label) = 1;

-- Here and in `runs`, the columns that formats have added come last, so that none changes its place.
CREATE VIEW planned AS
SELECT * EXCLUDE ({added_to_plans}), {added_to_plans} FROM stored.planned_once;

CREATE VIEW experiments AS SELECT experiment, run_id, instance, label FROM planned;

CREATE VIEW launches AS SELECT * EXCLUDE (plan) FROM stored.launched;

CREATE VIEW instances AS
SELECT * EXCLUDE (place)
FROM stored.instance_files
WHERE place IN (SELECT min(place) FROM stored.instance_files GROUP BY name, hash)
    AND ((name, hash) IN (SELECT (instance, instance_hash) FROM stored.cells)
        OR NOT EXISTS (FROM stored.scope));

-- The versions of algorithms, and of users' objectives and constraints, that each experiment uses.
CREATE VIEW stored.code AS
SELECT experiment, algorithm, algorithm_version FROM stored.cells
UNION
SELECT experiment, regexp_extract(one, '(.*)@', 1), regexp_extract(one, '[^@]*$')
FROM (SELECT experiment, unnest(string_split(functions, ',')) AS one FROM stored.cells);

CREATE VIEW sources AS
SELECT DISTINCT * EXCLUDE (place)
FROM stored.source_files
WHERE (algorithm, algorithm_version) IN (SELECT (algorithm, algorithm_version) FROM stored.code)
    OR NOT EXISTS (FROM stored.scope);

-- The attempt that counts at each run, under the names that the experiments give it.
CREATE VIEW stored.named_attempts AS
SELECT attempt.* EXCLUDE (place) REPLACE (
    coalesce(names.instance, attempt.instance) AS instance,
    coalesce(names.label, attempt.label) AS label,
    if(names.cell IS NULL, attempt.budget_rule, names.budget_rule) AS budget_rule
)
FROM stored.run_files AS attempt
ANTI JOIN stored.superseded USING (place)
LEFT JOIN stored.names USING (cell);

-- One row for each run, with its lines and its trace.
CREATE VIEW stored.whole_runs AS
SELECT * EXCLUDE (cell, attempt_order) FROM stored.named_attempts WHERE {in_scope};

CREATE VIEW runs AS
SELECT * EXCLUDE ({nested}, {added_to_runs}), {added_to_runs}
FROM stored.whole_runs;

CREATE VIEW stored.points AS
SELECT run_id, generate_subscripts(front, 1) - 1 AS point, unnest(front, max_depth := 2)
FROM stored.whole_runs;

CREATE VIEW fronts AS SELECT * EXCLUDE (stations, named_measures) FROM stored.points;

CREATE VIEW stored.lines AS
SELECT * EXCLUDE (stations) FROM stored.points
UNION ALL
SELECT run_id, 0, {measures}, named_measures FROM stored.whole_runs WHERE value IS NOT NULL;

CREATE VIEW lines AS SELECT * EXCLUDE (named_measures) FROM stored.lines;

CREATE VIEW measures AS
FROM (
    SELECT run_id, point, unnest(list_concat([{measures_by_name}], named_measures), max_depth := 2)
    FROM stored.lines
)
WHERE value IS NOT NULL;

CREATE VIEW stored.entries AS
SELECT run_id, point, generate_subscripts(stations, 1) AS entry, unnest(stations, max_depth := 2)
FROM (
    SELECT run_id, point, stations FROM stored.points
    UNION ALL
    SELECT run_id, 0, stations FROM stored.whole_runs
);

CREATE VIEW stations AS
SELECT run_id, point, coalesce(station, entry) AS station, * EXCLUDE (run_id, point, entry, station)
FROM stored.entries;

CREATE VIEW traces AS SELECT run_id, unnest(trace, max_depth := 2) FROM stored.whole_runs;

CREATE VIEW front_traces AS
SELECT run_id, unnest(front_trace, max_depth := 2) FROM stored.whole_runs;

CREATE VIEW counters AS SELECT run_id, unnest(counters, max_depth := 2) FROM stored.whole_runs;
