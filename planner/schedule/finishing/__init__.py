"""The choice among plans that are equal in the objectives."""
