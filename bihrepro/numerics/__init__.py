"""Numerical parts that the algorithms, the evaluator and the certificate share. None is public."""
