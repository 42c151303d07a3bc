# Nilakantan's thesis, chapter 6: the energy-based model (Tables 6.4, 6.5, 6.8 and 6.9).
# First: ralb-pipe datasets fetch gao
instances: gao/*
layouts: [straight, u]
objectives: energy
algorithms: {name: pso, label: pso, params: {iterations: 40}}
seeds: 10
robots: unlimited
