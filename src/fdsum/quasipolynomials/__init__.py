"""Quasi-polynomials sum_k c_k(t) t^k, whatever they count.

A `QuasiPolynomial` is what users hold, and a `Formula` computes for it. Each c_k is a
`PeriodicFunction`, and the terms of one period form a `Wave`.
"""
