name: truncated_hull
source: ../../experiments/causes/sketched_variants.py
label: ApproxFast, truncated hull
origin: variant
on_papers_solver: true # its time is compared with that of approx_fast
color: "#882255"
marker: "d"
