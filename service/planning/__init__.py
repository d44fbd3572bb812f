"""What is done with a project: adjust it, compile it, solve it, check it."""
