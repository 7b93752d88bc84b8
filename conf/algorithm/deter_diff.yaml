name: deter_diff
label: DeterDiff
origin: paper
color: "#0072B2"
marker: "s"
