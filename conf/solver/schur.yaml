name: schur
