"""IPC scores, normalised against the optimum and not against the other planners."""
