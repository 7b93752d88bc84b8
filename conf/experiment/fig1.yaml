name: fig1
title: "Figure 1: a graph on which B is not supermodular"
kind: counterexample
datasets: [five_nodes]
example:
  earlier: [[1, 3]] # T
  edge: [1, 4] # e
