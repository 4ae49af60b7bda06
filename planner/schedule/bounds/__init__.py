"""What holds of every plan: time windows, and lower bounds on the objectives."""
