# Dou and Zhao, Tables II and III: five runs of each method on both parts. `exact` adds the true
# front, against which `ralb-pipe pareto` then works out the error rates.
# The paper has 20 particles for part A (anc-90) and 30 for part B (anc-101).
instances: [builtin/anc-90, builtin/anc-101]
layouts: parallel
objectives: [[investment, availability]]
algorithms:
  - exact
  - {name: mopso, params: {population: [20, 30]}}
  - {name: nsga2, params: {population: [20, 30]}}
seeds: 5
