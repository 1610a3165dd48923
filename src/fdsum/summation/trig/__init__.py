"""Sums of cotangents, sines and their kin, as sums over roots of unity."""
