name: grqc
label: Grqc
n: 4158
m: 13422
scale: default
url: https://snap.stanford.edu/data/ca-GrQc.txt.gz
sha256: a254442cdf5d684712578b630c2e0d7543518ab154ef2341cabb607572ce7230
