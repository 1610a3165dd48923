"""Polynomials, rational functions and their series, for every folder above this one."""
