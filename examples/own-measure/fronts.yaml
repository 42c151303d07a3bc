instances: builtin/25-9
objectives: [[cycle_time, "power:peak_power"]]
algorithms:
  - command: [./sa, "{instance}", "{seed}", "{seconds}", "{evaluations}", "0.03"]
    files: [sa, ../own-program/sa.c]
    format: tagged
    label: SA
  - {name: nsga2, params: {population: 20}}
seeds: 3
budget: {evaluations: 500}
