"""Proven lower bounds on the expected cost. docs/advising/proofs.md has the proofs."""
