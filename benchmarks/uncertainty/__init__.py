"""Benchmarks of the simulation, and of the search for a surer date."""
