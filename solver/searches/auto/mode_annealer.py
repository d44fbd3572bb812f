"""The annealer of a problem with modes."""

from collections.abc import Iterator

import numpy as np

from lowpeak.solver.builders.modal.serial import SOONEST, ModalProfile
from lowpeak.solver.builders.modal.table import choose, price_spread
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.anneal.archive import Climate
from lowpeak.solver.searches.auto import opening
from lowpeak.solver.searches.auto.annealer import Annealer
from lowpeak.solver.searches.common.search import Search

#: Beside an ordinary annealer's: the first epoch's temperature, the share of crossings, the least penalty.
COOLER, MORE_CROSSING, MILDER = 0.5, 1.3, 0.25
MOST_SHIFTS = 3
#: What the spread of the modes' prices adds to the stake.
SPREAD_WEIGHT = 1.5
#: The part of a period's worth that one activity's sooner finish is taken to gain.
HASTE_WORTH = 0.2
#: The part of the activities whose modes are drawn afresh for each list of a new population.
REDRAWN = 0.2


class ModeAnnealer(Annealer):
    def __init__(self, search: Search, floors: Ints, first: Schedule, number: int) -> None:
        super().__init__(search, floors, first, number)
        assert search.modes is not None and isinstance(self._chain.profile, ModalProfile)
        self._modes, self._profile = search.modes, self._chain.profile
        self._spread, network = price_spread(self._profile.table), search.network
        money = self._spread + float(network.price @ np.maximum(floors, 1))
        period = network.tardiness_price or money / min(self._date, 2 * network.critical_path + 1) or 1.0
        self._profile.worth["tick"] = HASTE_WORTH * period

    def _choose(self, rows: Ints) -> None:
        choose(self._profile.table, self._profile.choice, rows)
        self._profile.aims[:] = 0

    def _try_schedule(self, schedule: Schedule, capacities: Ints | None = None) -> None:
        self._choose(self._modes.rows_of(schedule.modes))
        super()._try_schedule(schedule, capacities)

    def _try_in_haste(self, order: Ints, capacities: Ints) -> float:
        """Each activity takes the mode that ends soonest."""
        self._profile.aims[self._profile.table.flexible] = SOONEST
        return self._try(order, capacities)

    def _opening_trials(self, first: Schedule) -> Iterator[int]:
        """Tries the given schedule, then ever lower capacities with the modes that suit them."""
        network, least = self._network, self._chain.ranges.least
        high = np.maximum(least, self._capacities_of(Schedule(self._search.early_starts)))
        self._penalty = max(1.0, float(high @ network.price), self._spread)
        self._try_schedule(first)
        yield 1
        order = self._list_of(self._latest)
        self._try_in_haste(order, least)
        yield 1
        # Larger crews may need more than the early starts do.
        between = least.astype(float), 2 * high.astype(float)
        yield from opening.bisect(self._chain, self._try_in_haste, order, *between, self._date)
        self._choose(self._chain.archive.rows[self._leader])
        yield from opening.descend(network, self._chain, self._try_in_haste, self._leader)
        self._penalty = self._fair_penalty()

    def _populate(self) -> Iterator[int]:
        first, kept = self._modes.first, self._chain.archive.rows[self._leader].copy()
        for trials in super()._populate():
            yield trials
            drawn = self._draw.integers(first[:-1], first[1:])
            self._choose(np.where(self._draw.random(len(kept)) < REDRAWN, drawn, kept))

    def _climate(self) -> Climate:
        climate = super()._climate()
        return climate._replace(
            temperature=climate.temperature * (1 if self._epoch.population else COOLER),
            crossover_share=climate.crossover_share * MORE_CROSSING,
            most_shifts=MOST_SHIFTS,
        )

    def _stake(self) -> float:
        return super()._stake() + SPREAD_WEIGHT * self._spread

    def _fair_penalty(self) -> float:
        return MILDER * super()._fair_penalty()
