"""Proven lower bounds on the expected cost. docs/methods/advising-proofs.md has the proofs."""
