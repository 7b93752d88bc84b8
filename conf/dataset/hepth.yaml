name: hepth
label: Hepth
n: 8638
m: 24806
scale: default
url: https://snap.stanford.edu/data/ca-HepTh.txt.gz
sha256: 7235c7e11887f8a32dfd03a3aa0c77efdf89d41591a959c7d6e4ca11b1299bb5
