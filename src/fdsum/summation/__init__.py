"""Sums as they are written: of trigonometric functions, and over roots of unity."""
