"""The fast route: nodes, primes, estimates, tasks and checkpoints."""
