"""Integers, lattices and series. Nothing here knows of a particular sum."""
