"""The work schedule against the best known results and against peers."""
