"""The fast mathematics: nodes, primes, tables and the cost model."""
