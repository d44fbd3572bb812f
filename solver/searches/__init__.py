"""The algorithms, a folder each, and the state that they share while they run."""
