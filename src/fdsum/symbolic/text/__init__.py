"""Expressions into terms, and terms into text."""
