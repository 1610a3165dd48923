"""The vertices, the facets and the lattice of a polytope."""
