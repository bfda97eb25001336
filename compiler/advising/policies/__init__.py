"""Policies for Academic Advising, and their expected cost."""
