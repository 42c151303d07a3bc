# Nilakantan's thesis, chapter 6: the time-based model (Tables 6.4, 6.5, 6.8 and 6.9). Each run also
# has its energy, to set beside thesis-6-energy-model.yaml. The thesis uses c2 = 1 on straight lines
# and 2 on U lines. First: ralb-pipe datasets fetch gao
instances: gao/*
layouts: [straight, u]
objectives: cycle_time
algorithms: {name: pso, label: pso, params: {iterations: 30, c2: [1, 2]}}
seeds: 10
robots: unlimited
