name: ac_greedy
label: ACGreedy
origin: paper
color: "#E69F00"
marker: "v"
