"""Proven lower bounds on the expected cost. docs/advising-bounds.md has the proofs."""
