"""Goal regression: solves an automaton's game backward from its goals, by sets of positions."""
