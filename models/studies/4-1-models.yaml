# Paul (2014), section 4.1: the three models on random networks. Its limit was 3600 s.
name: Study 4.1, the three models
time_limit: 3
instances:
  - {nodes: [8, 12, 15], networks: 5, demands: [8, 12, 15], sets: 5}
runs:
  - {models: [ilp2, chr, ilp1], forms: published, solvers: highs}
  - {models: ilp2, forms: tight, solvers: highs}
  - {models: [ilp2, ilp1], solvers: builtin}
  - {solvers: [first-fit-slots, first-fit-length]}
