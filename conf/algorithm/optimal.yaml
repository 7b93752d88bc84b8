name: optimal
label: Optimal
origin: paper
color: "#000000"
marker: "o"
settings: {budget: 3.0e9}
