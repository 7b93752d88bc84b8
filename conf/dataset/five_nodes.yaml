# Found by searching for the numbers in the paper's proof; it may differ from the graph drawn in its Figure 1.
name: five_nodes
label: Five nodes
edges: [[1, 2], [2, 3], [2, 4], [3, 5]]
