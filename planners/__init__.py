"""Engines. They know no domain, and never import from the compiler."""
