"""Lowers capacities in turn, where an annealer's small random changes would take too long.

A shake moves every start a little, and justifies the schedule again. Each is kept, better or not, and a run
of them packs all parts of the plan at once.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from lowpeak.solver.model.network import Flags, Floats, Ints
from lowpeak.solver.searches.anneal.chain import Chain
from lowpeak.solver.searches.auto.opening import steps_of
from lowpeak.solver.searches.common.search import Search

#: A plan is shaken if it has this many activities, or this many capacities to choose.
LARGE_PLAN, MANY_CAPACITIES = 2000, 9
#: It ends when each capacity has failed to be lowered so often, as annealing then gains faster.
MOST_FAILURES = 2
#: The most that a start moves, as a part of the mean duration.
AMPLITUDE = 0.15
#: A lowering is given up after a run of shakes that gain nothing. Each failure makes that so much longer.
PATIENCE_GROWTH = 2.5
#: What chance and a mean price count for in the choice of a resource, beside its being busy throughout.
NOISE = PRICE_WEIGHT = 0.15

#: As `opening.Try`, for the list that these starts give.
TryStarts = Callable[[Ints, Ints], float]


def is_worthwhile(search: Search, chain: Chain) -> bool:
    return len(search.network.duration) >= LARGE_PLAN or len(chain.ranges.adjustable) >= MANY_CAPACITIES


class Shaker:
    def __init__(
        self, search: Search, chain: Chain, attempt: TryStarts, mean_loads: Floats, draw: np.random.Generator
    ) -> None:
        self._search, self._chain, self._attempt, self._draw = search, chain, attempt, draw
        self._mean_loads = mean_loads
        self._reach = 1 + int(AMPLITUDE * search.network.duration.mean())
        self._failures = np.zeros(len(mean_loads), np.int64)

    def trials(self, cell: int) -> Iterator[int]:
        """Begins at a kept schedule, and yields after each trial."""
        search, chain = self._search, self._chain
        starts, capacities = chain.archive.starts[cell].copy(), chain.archive.capacities[cell].copy()
        energy = float(chain.energies[cell])
        while True:
            if (best := search.best) is not None and (cost := search.cost or 0) < energy:
                starts, capacities, energy = best.starts, search.recount.capacities(best.starts), cost
            may_fall = (capacities > chain.ranges.least) & (self._failures < MOST_FAILURES)
            if not may_fall.any():
                return
            resource, lowered = self._next_lowering(capacities, may_fall)
            least, idle = math.inf, 0
            while idle < PATIENCE_GROWTH ** self._failures[resource] and least >= energy:
                reached = self._attempt(starts + self._draw.integers(0, self._reach, len(starts)), lowered)
                starts = chain.trial.starts.copy()
                least, idle = (reached, 0) if reached < least else (least, idle + 1)
                if reached < energy:
                    capacities = chain.trial.capacities.copy()
                yield 1
            self._failures[resource] += least >= energy
            energy = min(energy, least)

    def _next_lowering(self, capacities: Ints, may_fall: Flags) -> tuple[int, Ints]:
        """Of the resources that have failed least, one that would not be very busy and is dear."""
        lower, price = capacities - steps_of(capacities), self._search.network.price
        doubt = self._failures + self._mean_loads / np.maximum(1, lower)
        doubt += NOISE * self._draw.random(len(lower)) - PRICE_WEIGHT * price / (price.mean() or 1)
        resource = int(np.where(may_fall, doubt, np.inf).argmin())
        lowered = capacities.copy()
        lowered[resource] = lower[resource]
        return resource, lowered
