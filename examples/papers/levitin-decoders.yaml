# Levitin, Rubinovitz and Shnits, 3.1: the two decoders on generated problems, at the paper's levels
# of F-ratio, WEST ratio (2 to 15), robot types, robot flexibility and time variability.
# This is hours of work for one core: launch it with --dry-run first.
instances:
  - generate: &levels
      tasks: 20
      stations: 10
      robots: [3, 6]
      f_ratio: [0.1, 0.4, 0.8]
      flexibility: [0, 0.33, 0.66, 1]
      variability: [0.1, 0.5, 0.9]
  - generate: {<<: *levels, tasks: 100, stations: [10, 20, 30]}
  - generate: {<<: *levels, tasks: 150, stations: [10, 20]}
algorithms:
  - {name: ga, label: consecutive}
  - {name: ga, label: recursive, params: {decoder: recursive}}
seeds: 10
