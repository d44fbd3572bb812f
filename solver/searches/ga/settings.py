"""The settings of the paper's comparison GA."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class GaSettings:
    population: int = 400
    generations: int = 10
    crossover_probability: float = 0.95
    mutation_probability: float = 0.85
    #: Whether to start again, keeping the best, when the generations end before the time does.
    restart: bool = True
