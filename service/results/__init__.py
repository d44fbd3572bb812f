"""The independent checker, and the shape of an answer."""
