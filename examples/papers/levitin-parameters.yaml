# Levitin, Rubinovitz and Shnits, 3.2: the 108 settings of their Table 2 on eight problems. The paper
# does not say which eight; these span its levels.
# This is hours of work for one core: launch it with --dry-run first.
instances:
  - generate: {tasks: 100, stations: 20, robots: 3, f_ratio: [0.1, 0.8], variability: [0.1, 0.9]}
  - generate: {tasks: 150, stations: 10, robots: 6, f_ratio: [0.1, 0.8], variability: [0.1, 0.9]}
algorithms:
  name: ga
  params:
    population: [50, 80, 100]
    cycles: [5, 20, 50, 80]
    crossovers: [1500, 3000, 4500]
    mutation: [0.5, 1, 2]
seeds: 10
