"""The PuLP models."""
