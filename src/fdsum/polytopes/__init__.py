"""Rational polytopes: their geometry, their cones, and the number of their lattice points."""
