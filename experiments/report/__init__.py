"""A verdict on each of the paper's claims, computed from stored results."""
