"""Typed numbers and users' files."""
