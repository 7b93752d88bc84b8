name: facebook
label: Facebook
n: 4039
m: 88234
url: https://snap.stanford.edu/data/facebook_combined.txt.gz
sha256: 125e84db872eeba443d270c70315c256b0af43a502fcfe51f50621166ad035d7
