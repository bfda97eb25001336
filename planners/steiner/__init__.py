"""Directed Steiner trees whose nodes pay for branching. Importing a module of this package loads numba."""
