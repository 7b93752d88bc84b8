name: youtubesnap
label: YoutubeSnap
n: 1134890
m: 2987624
scale: full
url: https://snap.stanford.edu/data/bigdata/communities/com-youtube.ungraph.txt.gz
sha256: dff1b97ba7d2fa9c59884b67dcd2275e717ff9501f86ed82ce6582ed4971f3e0
