"""NSGA-II over plans, with compiled decoding and local search."""
