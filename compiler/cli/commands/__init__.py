"""One module a command. Each has `register(app)`, and leaves heavy imports to the command's body."""
