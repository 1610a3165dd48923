"""Running any work: its limit, the choice of its route, progress, tasks and checkpoints."""
