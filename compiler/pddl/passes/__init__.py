"""The compiler's passes. Each takes a task and returns a plainer one."""
