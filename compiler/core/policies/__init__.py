"""What is done with any policy: keeping, reading and judging it, through its domain's `Dynamics`."""
