# Nilakantan's thesis, chapter 5: cycle time (Tables 5.14, 5.19, 5.20 and 5.22). It reports the best
# of ten runs, and on U lines only pso. First: ralb-pipe datasets fetch gao
instances: gao/*
layouts: [straight, u]
objectives: cycle_time
algorithms:
  - pso
  - {name: pso, label: pso recursive, params: {decoder: recursive, c2: 1}}
  - pso-w
  - pso-c
  - pso-tviw
  - pso-tvac
  - hpso-w
  - hpso-c
  - cs-pso
seeds: 10
robots: unlimited
