"""Passes copies of schedules from each thread's population to the next one's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.anneal.archive import Archive, is_filled
from lowpeak.solver.searches.common.search import Search

#: The part of a population that is copied after each turn.
MIGRATING = 0.5

#: A schedule and its capacities.
Migrant = tuple[Schedule, Ints]


class Party(NamedTuple):
    #: It joins only a population of the same epoch, as one of an earlier epoch would overrun it.
    epoch: int
    migrants: list[Migrant]


class Migration:
    """To and from one annealer's population."""

    def __init__(self, search: Search, archive: Archive, draw: np.random.Generator) -> None:
        self._search, self._archive, self._draw = search, archive, draw
        #: Where its migrants come from. None for a population that keeps to itself.
        self.neighbour: Migration | None = None
        #: Counted back from the last. None while there is no whole population.
        self.epoch: int | None = None
        #: Another thread may read it at any time.
        self.sent: Party | None = None
        self._arrived: Party | None = None

    def send(self) -> None:
        if self.neighbour is None or self.epoch is None:
            self.sent = None
            return
        archive, filled = self._archive, np.flatnonzero(is_filled(self._archive))
        cells = self._draw.choice(filled, int(MIGRATING * len(filled)), replace=False)
        schedules = map(self._search.schedule_of, archive.starts[cells], archive.rows[cells])
        self.sent = Party(self.epoch, list(zip(schedules, archive.capacities[cells], strict=True)))

    def arrivals(self) -> list[Migrant]:
        party = self.neighbour.sent if self.neighbour else None
        if party is None or party is self._arrived or party.epoch != self.epoch:
            return []
        self._arrived = party
        return party.migrants


def join_in_a_ring(migrations: Sequence[Migration]) -> None:
    for place, migration in enumerate(migrations if len(migrations) > 1 else ()):
        migration.neighbour = migrations[place - 1]
