name: dolphins
label: Dolphins
n: 62
m: 159
url: http://konect.cc/files/download.tsv.dolphins.tar.bz2
member: dolphins/out.dolphins
sha256: 30fb299678fcb137e7caacd795a68490953a38046cb617597a308bc08c0ed811
