"""Planners that read PDDL: Fast Downward, SymK, pyperplan and any command."""
