"""Job files, and tables of their results."""
