"""Coefficients and constant terms of rational functions, by the engine or by the paper."""
