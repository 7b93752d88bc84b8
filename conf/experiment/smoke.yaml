name: smoke
title: A check of the numbers on Karate, then every other experiment in miniature; needs no data
kind: curves
datasets: [karate]
algorithms: [optimal, random, ac_greedy, deter_diff, deter_grad, approx_fast, approx_fast_incremental, pool_swap]
seeds: [0]
k: 3
include: [all]
folder: smoke
# B/n for k = 1, 2, 3 from an independent dense implementation.
expect:
  karate:
    optimal: [8.384714293, 7.186591818, 6.362273951]
    pool_swap: [8.384714293, 7.186591818, 6.362273951]
    deter_diff: [8.384714293, 7.202684817, 6.455710247]
    deter_grad: [8.484124238, 7.272842452, 6.480263901]
