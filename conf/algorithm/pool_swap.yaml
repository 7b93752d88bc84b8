name: pool_swap
label: PoolSwap
origin: project
color: "#D55E00"
marker: "*"
settings: {effort: 1.0}
