"""Fronts, and the ways to find and compare them. Knows nothing about maintenance."""
