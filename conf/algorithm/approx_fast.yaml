name: approx_fast
label: ApproxFast
origin: paper
color: "#CC79A7"
marker: "D"
settings: {eps: 0.4}
