"""Academic Advising as an MDP: what the policies, the bounds and the exact solver share."""
