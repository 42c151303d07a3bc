# Nilakantan's thesis, chapter 7: the cost of the line (Tables 7.3 and 7.8), with the parameters of
# Table 7.2. First: ralb-pipe datasets fetch gao
instances: gao/*
layouts: [straight, u]
objectives: cost
algorithms:
  - {name: pso-w, label: pso-w, params: {iterations: 30}}
  - {name: pso-c, label: pso-c, params: {iterations: 30}}
  - {name: pso-tviw, label: pso-tviw, params: {iterations: 30}}
  - {name: pso-tvac, label: pso-tvac, params: {iterations: 30}}
  - de
seeds: 10
robots: unlimited
