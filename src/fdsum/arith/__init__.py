"""Integers, lattices, polynomials and the simplex method. Nothing here knows of a given sum."""
