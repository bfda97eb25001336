"""The jinja2 templates behind every line of emitted PDDL, RDDL and HTML."""
