# A study that takes a second and needs no external solver. docs/experiments.md lists the keys.
name: Small study
time_limit: 60
instances:
  - {nodes: [6, 8], networks: 2, demands: [6, 10], sets: 2}
runs:
  - {models: [ilp2, ilp1], solvers: builtin}
  - {solvers: [first-fit-slots, first-fit-length]}
