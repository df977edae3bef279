# Paul (2014), section 4.4: the most demands that ILP2 handles. It stopped at 30, with a limit of
# 3600 s; the larger sets show where the other methods stop.
name: Study 4.4, the limits of ILP2
time_limit: 3
instances:
  - {nodes: [12, 15, 20], networks: 5, demands: [15, 20, 25, 30, 60, 120]}
runs:
  - {forms: [published, tight], solvers: highs}
  - {solvers: builtin}
