"""The work schedule's search: large neighbourhood search under simulated annealing, inside NSGA-II.

Read `engine.py` (the stages), then `worker.py` (one thread's runs), then `kernels/annealing.py` (one step).
"""
