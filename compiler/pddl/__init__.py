"""The PDDL toolkit: the task, its reader, writer and replay, benchmark folders, and running a planner."""
