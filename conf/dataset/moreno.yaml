name: moreno
label: Moreno
n: 64
m: 243
url: http://konect.cc/files/download.tsv.moreno_train.tar.bz2
member: moreno_train/out.moreno_train_train
