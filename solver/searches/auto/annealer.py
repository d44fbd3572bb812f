"""The stage that steers one annealer: where it starts, how it cools, and what lateness costs it."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from solver.kernels.random import new_random
from solver.model.network import Ints, row_of_each
from solver.model.problem import NEVER
from solver.searches.anneal.archive import weigh
from solver.searches.anneal.chain import new_chain
from solver.searches.anneal.mirror import follow_links
from solver.searches.anneal.near_misses import NearMiss, near_misses
from solver.searches.anneal.trials import Climate, anneal, build, keep
from solver.searches.auto.turn import Pace, Turn
from solver.searches.search import Search

STAGE = "annealing"
BISECTIONS = 7
#: At the start and at the end, as parts of the mean activity's share of the cost.
TEMPERATURE, BREADTH = (0.2, 0.12), (1.3, 0.3)
#: The price of lateness rises while more trials than this start late, and falls otherwise.
LATE_SHARE, PENALTY_STEP = 0.5, 1.25
#: The first annealer starts afresh after this many trials without gain, times the square of the activities.
PATIENCE = 15


class Annealer:
    is_ready = True

    def __init__(self, search: Search, floors: Ints, first_starts: Ints, number: int) -> None:
        self._search, self._network = search, search.network
        self._capacities_of = search.recount.capacities
        random = new_random(search.options.seed, number + 1)
        self._chain = new_chain(search.builder, search.problem.deadline, floors, random)
        self._opening = self._opening_trials(first_starts)
        self._has_hard_dates = bool((search.network.latest < NEVER // 2).any())
        self._pace = Pace(max(1, 10_000 // len(first_starts)))
        self._reported = math.inf
        self._penalty = 1.0
        self._leader = self._trials = self._restarted_at = self._improved_at = 0
        self._patience = PATIENCE * max(30, len(first_starts)) ** 2 if number == 0 else math.inf
        #: The search's best when it was last looked at. Another stage's schedule joins the archive.
        self._seen = search.starts
        #: As of the last report that was asked for them. Another thread may read it at any time.
        self.near_misses: list[NearMiss] = []
        self._is_asked = False
        self._draw = np.random.default_rng(random)

    def run(self, turn: Turn) -> int:
        began, best = self._trials, self._search.starts
        if self._trials - self._improved_at > self._patience:
            self._restart()
        for trials in self._pace.batches(turn):
            self._trials += trials
            trials -= sum(islice(self._opening, trials))
            if not trials:
                continue
            if best is not None and best is not self._seen and not self._restarted_at:
                self._seen = best
                self._try(self._list_of(best), self._capacities_of(best))
            self._leader, late = anneal(self._network, self._chain, trials, self._climate(turn.progress))
            self._adapt_penalty(late / trials)
        return self._trials - began

    def adopt(self, starts: Ints, capacities: Ints) -> None:
        """Goes on from the order of these starts, under these capacities, in place of its opening."""
        self._opening = iter(())
        self._try(self._list_of(starts), capacities)
        self._settle_penalty()

    def report(self, stage: str = STAGE) -> None:
        if self._chain.best_cost[0] < self._reported:
            self._reported, self._improved_at = self._chain.best_cost[0], self._trials
            if self._search.offer(self._chain.best, stage):
                self._seen = self._search.starts
        if self._is_asked and (cost := self._search.cost) is not None:
            self._is_asked = False
            self.near_misses = near_misses(self._network, self._chain, cost, self._draw)

    def ask_for_near_misses(self) -> None:
        self._is_asked = True

    def _restart(self) -> None:
        """The kept orders have all come to share one outline, which no small change escapes."""
        self._chain.archive.resource_cost[:] = self._chain.best_cost[0] = self._reported = math.inf
        self._opening = self._opening_trials(self._network.earliest)
        self._restarted_at = self._improved_at = self._trials

    def _opening_trials(self, first_starts: Ints) -> Iterator[int]:
        """Tries the given starts, then bisects between the mean loads and the peaks of the early starts."""
        network, chain, users = self._network, self._chain, self._network.users
        date = max(1, network.critical_path, min(network.due, chain.deadline))
        work = np.bincount(
            row_of_each(users), 1.0 * users.value * network.duration[users.index], len(network.unit)
        )
        low = np.maximum(chain.ranges.least, work / network.unit / date)
        high = np.maximum(low, self._capacities_of(network.earliest))
        self._penalty = max(1.0, float(high @ network.price))
        self._try(self._list_of(first_starts), self._capacities_of(first_starts))
        yield 1
        by_latest_start, share = self._list_of(np.minimum(network.latest, date - network.tail)), 0.25
        for step in range(BISECTIONS):
            self._try(by_latest_start, np.ceil(low + share * (high - low)))
            share += (1 if chain.profile.extent[0] > date else -1) * 0.125 / 2**step
            yield 1
        self._settle_penalty()

    def _try(self, order: Ints, capacities: Ints) -> None:
        network, chain = self._network, self._chain
        chain.trial.order[:] = order
        chain.trial.capacities[:] = np.clip(capacities, chain.ranges.least, chain.ranges.most)
        build(network, chain, False, 0, math.inf, self._penalty)
        keep(network, chain, math.inf, 0.0, self._penalty)

    def _list_of(self, starts: Ints) -> Ints:
        """Pinned activities, then the others by start as far as link order allows."""
        network, key = self._network, starts.copy()
        follow_links(self._chain.forwards, network.order, key)
        key[network.earliest >= network.latest] = -NEVER
        return network.order[np.argsort(key[network.order], kind="stable")]

    def _climate(self, progress: float) -> Climate:
        count = len(self._chain.best)
        share = self._stake() / count
        temperature, breadth = (
            share * hot * (cold / hot) ** progress for hot, cold in (TEMPERATURE, BREADTH)
        )
        return Climate(temperature, breadth, self._penalty)

    def _stake(self) -> float:
        """The money that the search can move. Cheap lateness makes it small, whatever resources cost."""
        network, archive, adjustable = self._network, self._chain.archive, self._chain.ranges.adjustable
        resources = float(network.price[adjustable] @ archive.capacities[self._leader, adjustable])
        time = network.tardiness_price * float(archive.makespan[self._leader])
        if resources and time and not self._has_hard_dates:
            return min(resources, 2 * time)
        return resources or time or 1.0

    def _fair_penalty(self) -> float:
        """Work is capacity times time, so this is about what a period is worth in resources."""
        return self._stake() / max(1.0, float(self._chain.archive.makespan[self._leader]))

    def _settle_penalty(self) -> None:
        self._leader = weigh(self._network, self._chain.archive, self._penalty, 1.0)
        self._penalty = self._fair_penalty()

    def _adapt_penalty(self, late_share: float) -> None:
        fair, step = self._fair_penalty(), PENALTY_STEP if late_share > LATE_SHARE else 1 / PENALTY_STEP
        steepest = max(1e4 * fair, self._network.tardiness_price)
        self._penalty = min(max(self._penalty * step, fair), steepest)
