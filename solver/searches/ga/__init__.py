"""The genetic algorithm that the paper compares with."""
