"""The paper, step by step, on exact arithmetic."""
