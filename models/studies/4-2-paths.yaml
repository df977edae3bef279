# Paul (2014), section 4.2: what more candidate routes buy. Its limit was 3600 s.
name: Study 4.2, the number of candidates
time_limit: 3
instances:
  - {nodes: 12, networks: 5, demands: [12, 15, 20], sets: 5}
runs:
  - {forms: published, paths: [1, 2, 3, 4], solvers: highs}
  - {paths: [1, 2, 3, 4], solvers: builtin}
reference: ilp2/4 builtin
