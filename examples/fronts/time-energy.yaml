# From the fast line to the frugal one, and how even each can be, by three methods.
instances: [builtin/25-9, builtin/35-5]
layouts: [straight, u]
objectives:
  - [cycle_time, energy]
  - [cycle_time, energy, smoothness]
algorithms: [auto, nsga2, mopso]
seeds: 3
budget: {seconds: 0.5}
