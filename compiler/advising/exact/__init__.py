"""The exact solver for Academic Advising."""
