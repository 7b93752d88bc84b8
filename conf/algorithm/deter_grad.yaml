name: deter_grad
label: DeterGrad
origin: paper
color: "#009E73"
marker: "^"
