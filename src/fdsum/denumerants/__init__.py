"""Denumerants, their quasi-polynomials, and Frobenius numbers."""
