# The demo: our own solver against two published ones, on straight and U lines.
# Edit this file and launch it; runs that are already stored are not made again.
name: demo
instances:
  - builtin/11-4
  - builtin/25-9
  - builtin/35-5
  - builtin/muffler
  - generate: {tasks: [40, 80, 120], stations: [6, 12], robots: 5}
layouts: [straight, u]
objectives: cycle_time
algorithms: [auto, ga, pso]
robots: unlimited
seeds: 3
budget: {seconds: 0.1}
