name: quick
max_seeds: 1
max_k: 10
time_limit: 120
settings:
  optimal: {budget: 2.0e7}
