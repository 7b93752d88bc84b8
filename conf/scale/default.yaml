name: default
time_limit: 1200
