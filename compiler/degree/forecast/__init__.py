"""Once courses get failed: a policy, its time to graduate, and bounds on the best possible."""
