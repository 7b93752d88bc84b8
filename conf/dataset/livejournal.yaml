name: livejournal
label: Livejournal
n: 4033137
m: 27933062
scale: full
url: https://nrvis.com/download/data/soc/soc-livejournal.zip
member: soc-livejournal.mtx
