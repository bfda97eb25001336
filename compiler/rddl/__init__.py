"""The RDDL language, and the competition's simulator."""
