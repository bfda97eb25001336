"""Exact finite-horizon optima of MDPs whose states, actions and transitions are given by variables."""
