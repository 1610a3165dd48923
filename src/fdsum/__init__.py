"""Exact Fourier-Dedekind sums and denumerants."""
