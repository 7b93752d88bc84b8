name: theory
title: The paper's lemmas and theorems, checked numerically
kind: theory
k: 5
threads: 1

# A run that names its own graphs, as the smoke run does, keeps only the families of scale `quick`.
families:
  all_3: {label: All graphs of 3 nodes, all_of_size: 3}
  all_4: {label: All graphs of 4 nodes, all_of_size: 4}
  all_5: {label: All graphs of 5 nodes, all_of_size: 5, scale: default}
  all_6: {label: All graphs of 6 nodes, all_of_size: 6, scale: default}
  growing:
    label: Generated, 500 to 128,000 nodes
    # A time can be off by half. Over the three largest sizes, a factor of 16, that moves a slope by only 0.15.
    generated: [[500, 1500], [2000, 6000], [8000, 24000], [32000, 96000], [128000, 384000]]
    scale: default

# Each is a function in experiments/theory/. A graph of over `max_nodes` is left out of it.
checks:
  one_edge:
    datasets: [five_nodes, all_3, all_4, all_5, all_6, karate, les_miserables]
    max_nodes: 300
    settings: {max_pairs: 500}
  subsets:
    datasets: [five_nodes, all_3, all_4, all_5, all_6]
    max_nodes: 6
  greedy:
    datasets: [five_nodes, all_3, all_4, all_5, all_6, karate, les_miserables, synthetic_150, synthetic_2k]
    max_nodes: 2000
    settings: {k: 2, max_subsets: 2.0e7}
  sketch:
    datasets: [karate, les_miserables, synthetic_150]
    max_nodes: 300
    settings: {eps: 0.4}
  solver_error:
    datasets: [karate, les_miserables, synthetic_150, synthetic_2k]
    max_nodes: 2000
    settings: {eps: 0.4, deltas: [1.0e-1, 1.0e-3, 1.0e-6], solver: approxchol}
  rounds:
    datasets: [karate, les_miserables, synthetic_150]
    max_nodes: 300
    settings: {eps: 0.4}
  stale_sketch:
    datasets: [seven_nodes]
    max_nodes: 300
    settings: {k: 2}
  running_time:
    datasets: [growing]
    max_nodes: 128000
    # One back end at every size, and the kind that the paper uses. `native` would change its method on the way.
    settings: {eps: 0.4, seeds: [0, 1, 2, 3, 4], solver: approxchol}
