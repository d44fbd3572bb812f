"""The genetic algorithm that the paper compares with, after the outline in its section 1."""

import math
from collections.abc import Callable

from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.evolution.decoder import new_decoder
from lowpeak.solver.searches.ga.operators import Breeder, crossover, initialisation, mutation, new_breeder
from lowpeak.solver.searches.ga.population import Population, evaluate, new_population, select_survivors

STAGE = "ga"

Operator = Callable[[Breeder, Population, int, int, float], None]


def run(search: Search, on_generation: Callable[[], None] = lambda: None) -> None:
    """`on_generation` is called as each generation begins."""
    settings = search.options.ga
    ga = _Ga(search)
    while not search.finished:
        ga.population.cost.fill(math.inf)
        ga.breed(initialisation, 1.0)
        for _ in range(settings.generations):
            if search.finished:
                return
            on_generation()
            ga.breed(crossover, settings.crossover_probability)
            ga.breed(mutation, settings.mutation_probability)
        if not settings.restart:
            return


class _Ga:
    def __init__(self, search: Search) -> None:
        network = search.network
        self.population = new_population(network, search.options.ga.population, search.modes is not None)
        self._search = search
        self._breeder = new_breeder(network, new_random(search.options.seed), search.builder.mode_table)
        self._decoder = new_decoder(search.builder)
        self._record = math.inf
        # A few milliseconds' worth.
        size = len(network.duration) + len(network.successors.index) + len(network.demands.index)
        self._children_per_call = max(1, 50_000 // (size + len(network.unit)))

    def breed(self, operator: Operator, probability: float) -> None:
        """Gives each parent its chance of a child, then keeps the fitter half of them all."""
        search, population = self._search, self.population
        child, bred, size = 0, 0, len(population.children)
        while child < size:
            if search.finished:
                return
            if child == bred:
                bred = min(size, child + self._children_per_call)
                operator(self._breeder, population, child, bred, float(probability))
            last = min(bred, child + search.evaluations_left)
            child, evaluations, record = evaluate(self._decoder, population, child, last, self._record)
            search.count(evaluations)
            if record < self._record:
                self._record = record
                search.offer(search.schedule_of(self._decoder.starts, self._decoder.rows), STAGE)
        select_survivors(population)
