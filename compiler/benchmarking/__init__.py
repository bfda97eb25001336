"""Runs of many inputs and configurations, each in its own process, with a report."""
