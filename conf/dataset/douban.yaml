name: douban
label: Douban
n: 154908
m: 327162
scale: default
url: https://nrvis.com/download/data/soc/soc-douban.zip
member: soc-douban.mtx
