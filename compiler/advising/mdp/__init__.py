"""Academic Advising as an MDP: policies, exact optima and bounds. docs/advising-bounds.md has the proofs."""
