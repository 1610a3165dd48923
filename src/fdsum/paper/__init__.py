"""Xin and Xu's three steps: a constant term as a cone, its decomposition, and then a limit."""

# Named here, so that a sum can check its `method` without importing FLINT.
PAPER_METHODS = ("barvinok", "cteuclid", "lllcteuclid", "latte", "mesh")
