"""The files of other programs that describe a polytope."""
