"""From files and options to a Degree."""
