name: random
label: Random
origin: paper
color: "#8C8C8C"
marker: "x"
