# Nilakantan's thesis, chapter 8: line efficiency on time and on energy data (Tables 8.2, 8.4, 8.8
# and 8.10), with the parameters of Table 8.1. First: ralb-pipe datasets fetch gao
instances: gao/*
layouts: [straight, u]
objectives: [efficiency, efficiency_energy]
algorithms:
  - {name: pso, label: pso, params: {iterations: 30}}
  - de
seeds: 10
robots: unlimited
