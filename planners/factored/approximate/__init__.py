"""A policy for a task of any size, learned in simulation. docs/methods/rddl.md describes the method."""
