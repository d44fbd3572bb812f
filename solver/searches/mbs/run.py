"""Algorithms 3 and 4: the multiagent evolutionary algorithm on moving block sequences."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from lowpeak.solver.kernels.random import happens, new_random
from lowpeak.solver.model.network import ints
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.mbs.energy import evaluate, new_judge
from lowpeak.solver.searches.mbs.lattice import Lattice, copy_agent, new_lattice
from lowpeak.solver.searches.mbs.operators import Breeder, competition, crossover, initialisation, mutation

STAGE = "mbs-maea"

Operator = Callable[[Breeder, Lattice, Lattice, int, int, float], None]


def run(search: Search, on_generation: Callable[[], None] = lambda: None) -> None:
    """`on_generation` is called as each generation begins."""
    maea = _Maea(search)
    with suppress(_Finished):
        maea.evolve(on_generation)
        while search.options.mbs_maea.restart:
            maea.evolve(on_generation)


class _Finished(Exception):
    """The budget is spent, or the search is over."""


class _Maea:
    def __init__(self, search: Search) -> None:
        network, settings = search.network, search.options.mbs_maea
        self._search, self._settings = search, settings
        self._activities = count = len(network.duration)
        self._lattice = new_lattice(settings.rows, settings.columns, count, search.modes is not None)
        self._spare = new_lattice(settings.rows, settings.columns, count, search.modes is not None)
        self._judge = new_judge(search)
        self._breeder = Breeder(
            network,
            new_random(search.options.seed),
            ints(sorted(set(settings.move_modes))),
            settings.directed_mutation,
            np.empty(count, np.int64),
            search.builder.mode_table,
        )
        self._record = -math.inf
        # A few milliseconds' worth. The time to place a block grows with the blocks already there.
        entries = len(network.successors.index) + len(network.demands.index) + len(network.unit)
        self._blocks_per_call = max(1, 2_000_000 // (200 + count + 4 * entries // count))

    def evolve(self, on_generation: Callable[[], None]) -> None:
        """Algorithm 4."""
        settings = self._settings
        self._conduct(initialisation, 1.0)
        for _ in range(settings.generations):
            self._stop_if_finished()
            on_generation()
            self._conduct(competition, settings.competition_probability)
            self._conduct(crossover, settings.crossover_probability)
            self._conduct(mutation, settings.mutation_probability)
            if happens(self._breeder.random, float(settings.self_learning_probability)):
                self._self_learning(int(self._lattice.energy.argmax()))

    def _self_learning(self, cell: int) -> None:
        """Algorithm 3."""
        for _ in range(self._settings.self_learning_tries):
            mutation(self._breeder, self._lattice, self._spare, cell, cell + 1, 1.0)
            self._evaluate(cell, cell + 1)
            # Copied either way, so that warming up loads this kernel without needing a gain.
            gains = self._spare.energy[cell] > self._lattice.energy[cell]
            copy_agent(self._spare if gains else self._lattice, cell, self._lattice, cell)

    def _conduct(self, operator: Operator, probability: float) -> None:
        """Applies an operator to every agent."""
        cells, step = len(self._lattice.energy), max(1, self._blocks_per_call // self._activities)
        for first in range(0, cells, step):
            last = min(cells, first + step)
            operator(self._breeder, self._lattice, self._spare, first, last, float(probability))
            self._evaluate(first, last)
        self._lattice, self._spare = self._spare, self._lattice

    def _evaluate(self, cell: int, last: int) -> None:
        """Finds the energy of the changed agents among these cells of the spare lattice."""
        place = 0
        while cell < last:
            self._stop_if_finished()
            blocks = min(self._blocks_per_call, self._search.evaluations_left * self._activities - place)
            cell, place, evaluations, record = evaluate(
                self._judge, self._spare, cell, last, place, blocks, self._record
            )
            self._search.count(evaluations)
            if record > self._record:
                self._record = record
                self._search.offer(
                    self._search.schedule_of(self._judge.starts, self._judge.shapes.rows), STAGE
                )

    def _stop_if_finished(self) -> None:
        if self._search.finished:
            raise _Finished
