"""Tabu search for the makespan, where each job has few ways to be staffed.

It follows Nowicki and Smutnicki, and Mastrolilli and Gambardella: only moving a job of a critical path can shorten the
plan. `graph` holds the plan, `moves` tries and makes the moves, `search` restarts a walk that has stalled, and `path`
offers it to the workers.
"""
