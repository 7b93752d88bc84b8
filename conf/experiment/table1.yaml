name: table1
title: "Table 1: the graphs"
kind: sizes
datasets: [tribes, karate, dolphins, moreno, hamster, facebook, grqc, hepth, youtubesnap, livejournal]
