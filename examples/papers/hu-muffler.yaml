# Hu, Wang, Zhang and Shi, Table 4: the muffler line, with and without Metropolis acceptance. They
# report 221.04 and 228.26. The paper's precedence figure is lost, so the instance's arcs are assumed.
instances: builtin/muffler
objectives: takt_smoothness
algorithms:
  - psosa
  - {name: psosa, label: plain pso, params: {metropolis: false}}
seeds: 10
