"""The sum of a rational function over roots of unity."""
