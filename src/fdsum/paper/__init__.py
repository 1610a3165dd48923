"""The paper, step by step, on exact arithmetic."""

# Named here, so that a sum can check its `method` without importing FLINT.
PAPER_METHODS = ("barvinok", "cteuclid", "lllcteuclid", "latte", "mesh")
