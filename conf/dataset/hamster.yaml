name: hamster
label: Hamster
n: 2000
m: 16097
url: https://nrvis.com/download/data/soc/soc-hamsterster.zip
member: soc-hamsterster.edges
