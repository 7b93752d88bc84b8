"""Laplacian solvers."""

from .base import Solver

__all__ = ["Solver"]
