"""A genetic algorithm for the makespan where people and machines are interchangeable within their pools.

That is the resource-constrained project scheduling problem. `pools` counts the resources and names them afterwards,
`schedules` decodes an activity list, `breeding` is the genetic algorithm, `evolution` runs it, and `path` offers it to
the workers.
"""
