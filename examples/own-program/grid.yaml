# A program in C against a baseline, at equal processor time:
#   cc -O2 -o sa sa.c -lm
#   ralb-pipe launch grid.yaml
#   ralb-pipe compare
name: own-program
instances: [builtin/25-9, builtin/35-5]
algorithms:
  - command: [./sa, "{instance}", "{seed}", "{seconds}", "{evaluations}", "{heat}"]
    files: [sa, sa.c]
    format: tagged
    params: {heat: 0.03}
    label: SA
  - pso
seeds: 3
budget: {seconds: 0.2, clock: cpu}
