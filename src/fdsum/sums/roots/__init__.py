"""Proposition 3: the sum of a rational function of one variable over the roots of unity."""
