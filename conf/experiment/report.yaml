name: report
title: A verdict on each of the paper's claims, from the stored results
kind: report
