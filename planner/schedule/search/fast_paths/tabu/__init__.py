"""Tabu search for the makespan, where there are no calendars and each job has few ways to be staffed."""
