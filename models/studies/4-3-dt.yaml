# Paul (2014), section 4.3: the Deutsche Telekom network. Its limit was 3600 s.
name: Study 4.3, the DT network
time_limit: 3
instances:
  - {files: ../dt14/network.yaml, demands: [12, 15, 20, 25, 35, 40], sets: 10}
runs:
  - {models: [ilp2, chr, ilp1], forms: [published, tight], solvers: highs}
  - {models: [ilp2, ilp1], solvers: builtin}
  - {solvers: [first-fit-slots, first-fit-length]}
