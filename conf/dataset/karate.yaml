name: karate
label: Karate
n: 34
m: 78
networkx: karate_club_graph
