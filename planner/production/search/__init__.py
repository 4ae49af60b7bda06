"""The search: NSGA-II over plans that a compiled decoder repairs and an annealer improves."""
