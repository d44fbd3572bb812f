"""The default search: an annealer, a clause learner and CP-SAT, taking turns on the threads."""
