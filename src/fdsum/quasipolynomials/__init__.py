"""Quasi-polynomials, whatever they count: the class, its periodic coefficients, and its display."""
