"""Step 2 of the paper: a cone as a signed sum of unimodular ones."""
