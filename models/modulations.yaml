# The half-distance table that is common in the literature on elastic optical networks: a slot
# carries 12.5 Gb/s for each bit of a symbol, and each further bit halves the reach.
modulations:
  - {name: BPSK, gbps_per_slot: 12.5, reach_km: 5000}
  - {name: QPSK, gbps_per_slot: 25, reach_km: 2500}
  - {name: 8QAM, gbps_per_slot: 37.5, reach_km: 1250}
  - {name: 16QAM, gbps_per_slot: 50, reach_km: 625}
