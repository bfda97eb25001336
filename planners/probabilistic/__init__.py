"""Heuristic search for probabilistic tasks over facts, with a goal to reach. It knows no PDDL."""
