"""PM occurrences: when a series falls due, which occurrences are done or missed, and which this plan must hold."""
