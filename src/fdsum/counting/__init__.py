"""Denumerants and their quasi-polynomials."""
