name: tribes
label: Tribes
n: 16
m: 58
url: http://konect.cc/files/download.tsv.ucidata-gama.tar.bz2
member: ucidata-gama/out.ucidata-gama
