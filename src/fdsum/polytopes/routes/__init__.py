"""The routes to the number of lattice points of a polytope and of its dilations."""
