"""Simulated annealing on an activity list and the capacities together."""
