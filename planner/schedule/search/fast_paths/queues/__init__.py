"""A search for lateness where orders only queue up: for a bottleneck, or for any one of several people.

That is weighted tardiness on single and parallel machines. `problem` finds the queues, `local_search` is the search,
and `path` offers it to the workers.
"""
