"""Random instances, for tests, benchmarks and the reproduction."""
