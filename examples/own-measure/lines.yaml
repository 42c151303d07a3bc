instances: builtin/25-9
algorithms:
  - command: [./sa, "{instance}", "{seed}", "{seconds}", "{evaluations}", "0.03"]
    files: [sa, ../own-program/sa.c]
    format: tagged
    label: SA
  - ga
  - pso
seeds: 3
budget: {evaluations: 500}
