# Your own algorithm beside two built-in ones. Edit threshold.py and launch again: only its runs
# are redone.
name: own-algorithm
instances: [builtin/25-9, builtin/35-5]
layouts: [straight, u]
objectives: [cycle_time, energy]
algorithms:
  - {name: "threshold:solve", label: mine, params: {threshold: [0, 0.02]}}
  - pso
  - de
seeds: 5
budget: {evaluations: 2000}
