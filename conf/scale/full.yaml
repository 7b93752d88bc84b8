name: full
settings:
  optimal: {budget: 5.0e11}
