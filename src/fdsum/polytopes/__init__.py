"""Rational polytopes: their shapes, their cones, and the number of their lattice points."""
