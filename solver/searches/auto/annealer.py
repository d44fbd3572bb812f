"""The stage that steers one annealer: where it starts, how it cools, and what lateness costs it."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import ClassVar

import numpy as np

from lowpeak.solver.builders.anchors import choose_anchors
from lowpeak.solver.builders.penalty import adapted_price
from lowpeak.solver.kernels.random import new_random
from lowpeak.solver.model.network import Floats, Ints, row_of_each
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.anneal.archive import Climate, is_filled
from lowpeak.solver.searches.anneal.chain import new_chain
from lowpeak.solver.searches.anneal.mirror import follow_links
from lowpeak.solver.searches.anneal.trials import AS_GIVEN, anneal
from lowpeak.solver.searches.auto import opening, shaking
from lowpeak.solver.searches.auto.epochs import Epoch, epochs_for
from lowpeak.solver.searches.auto.turn import Pace, Turn
from lowpeak.solver.searches.common.search import Search

#: Of the first epoch, at its start and its end, as parts of the mean activity's share of the cost.
TEMPERATURE, BREADTH = (0.2, 0.12), (1.3, 0.3)
FIRST_CELLS = 128
#: The same of a population.
POPULATION_TEMPERATURE, POPULATION_BREADTH = 0.06, 5.0
#: The parts of the trials that change the capacities and that cross lists, in the first epoch and later.
FIRST_SHARES, POPULATION_SHARES = (0.45, 0.4), (0.35, 0.6)
#: A new population is kept this part of its mean distance apart, and is let closer as its epoch passes.
SPACING = 0.4
#: The lists of a new population go by latest start, plus a draw of up to this part of the project's length.
NOISE = 0.5
#: The price of lateness rises while more trials than this start late, and falls otherwise.
LATE_SHARE, PENALTY_STEP = 0.5, 1.25
#: A new population takes this many of the best sets of capacities.
SETS = 10
MOST_SHIFTS = 6


class Annealer:
    name: ClassVar[str] = "annealing"
    is_ready = True
    #: Of its thread's time.
    share = 1.0

    def __init__(self, search: Search, floors: Ints, first: Schedule, number: int) -> None:
        network = search.network
        self._search, self._network = search, network
        random = new_random(search.options.seed, number + 1)
        self._chain = new_chain(search.builder, search.problem.deadline, floors, random)
        self.has_fixed_capacities = not len(self._chain.ranges.adjustable)
        self._date = max(1, network.critical_path, min(network.due, self._chain.deadline))
        self._latest = np.minimum(network.latest, self._date - network.tail)
        #: Trials that are made from here, one at a time, before the kernel makes its own.
        self._opening = self._opening_trials(first)
        self._has_hard_dates = bool((network.latest < NEVER // 2).any() or search.problem.max_lags)
        self._pace = Pace(max(1, 10_000 // len(first.starts)))
        self._reported = self._spacing = math.inf
        self._penalty, self._spent, self._leader = 1.0, 0.0, 0
        self._epoch, self._later_epochs = Epoch(0.0, 0.0, 0), list[Epoch]()
        #: The search's best when it was last looked at. Another stage's schedule joins the archive.
        self._seen = search.best
        self._draw = np.random.default_rng(random)

    def run(self, turn: Turn) -> int:
        done, best = 0, self._search.best
        if not self._epoch.ends:
            *self._later_epochs, self._epoch = epochs_for(self._search, turn.search.progress, self.share)
        for trials in self._pace.batches(turn):
            done, self._spent = done + trials, turn.search.progress
            if not (trials := trials - sum(islice(self._opening, trials))):
                continue
            if best is not None and best is not self._seen:
                self._seen = best
                self._try_schedule(best)
            self._leader, late, _ = anneal(self._network, self._chain, trials, self._climate())
            self._adapt_penalty(late / trials)
            if self._later_epochs and self._spent >= self._epoch.ends:
                self._opening = self._populate()
        return done

    def adopt(self, schedule: Schedule, capacities: Ints) -> None:
        """Goes on from the order and modes of a schedule, under these capacities, in place of its opening."""
        self._opening = iter(())
        self._try_schedule(schedule, capacities)
        self._penalty = self._fair_penalty()

    def report(self, stage: str = name) -> None:
        if self._chain.best_cost[0] < self._reported:
            self._reported = self._chain.best_cost[0]
            if self._search.offer(self._search.schedule_of(self._chain.best, self._chain.best_rows), stage):
                self._seen = self._search.best

    def _capacities_of(self, schedule: Schedule) -> Ints:
        return self._search.recount.in_modes(schedule.modes).capacities(schedule.starts)

    def _try_schedule(self, schedule: Schedule, capacities: Ints | None = None) -> None:
        """By default, under the capacities that it needs."""
        capacities = self._capacities_of(schedule) if capacities is None else capacities
        self._try_starts(schedule.starts, capacities)

    def _opening_trials(self, first: Schedule) -> Iterator[int]:
        """Tries the given starts, then capacities between the mean loads and the early starts' peaks."""
        network, ranges = self._network, self._chain.ranges
        mean_loads = self._work() / network.unit / self._date
        low = np.maximum(ranges.least, mean_loads)
        high = np.maximum(low, self._capacities_of(Schedule(network.earliest)))
        self._penalty = max(1.0, float(high @ network.price))
        self._try_schedule(first)
        yield 1
        order = self._list_of(self._latest)
        if self._date >= NEVER:
            # With no finish to meet, the least capacities may well do. A bisection never comes to its ends.
            self._try(order, ranges.least)
            yield 1
        yield from opening.bisect(self._chain, self._try, order, low, high, self._date)
        if shaking.is_worthwhile(self._search, self._chain):
            shaker = shaking.Shaker(self._search, self._chain, self._try_starts, mean_loads, self._draw)
            yield from shaker.trials(self._leader)
        self._penalty = self._fair_penalty()

    def _populate(self) -> Iterator[int]:
        """Begins the next epoch, with new lists. An old one would draw them all to its own outline."""
        archive = self._chain.archive
        lowest = np.argsort(self._chain.energies[: self._cells], kind="stable")
        lowest = lowest[is_filled(archive)[lowest]]
        lowest = lowest[np.sort(np.unique(archive.digest[lowest], return_index=True)[1])[:SETS]]
        sets = archive.capacities[lowest]
        self._weigh_activities()
        archive.resource_cost[:] = math.inf
        self._epoch, self._spacing = self._later_epochs.pop(), 0.0
        for cell in range(self._cells):
            capacities = sets[cell % len(sets)]
            noise = NOISE * self._date * self._draw.random() * self._draw.random(len(self._latest))
            self._try_starts(self._latest + noise.astype(np.int64), capacities)
            yield 1
        kept = archive.starts[is_filled(archive)]
        self._spacing = SPACING * float(np.abs(kept - np.roll(kept, 1, 0)).sum(1).mean())

    def _work(self) -> Floats:
        network, users = self._network, self._network.users
        work = 1.0 * users.value * network.duration[users.index]
        return np.bincount(row_of_each(users), work, len(network.unit)).astype(float)

    def _weigh_activities(self) -> None:
        network, users = self._network, self._network.users
        room = np.maximum(1, self._chain.archive.capacities[self._leader]) * network.unit
        worth = (self._work() / room / room)[row_of_each(users)]
        weights = np.bincount(users.index, worth * users.value, len(network.duration)) * network.duration
        self._chain.weights[:] = weights / (weights.sum() or 1)

    def _try(self, order: Ints, capacities: Ints) -> float:
        trial, ranges = self._chain.trial, self._chain.ranges
        trial.order[:], trial.capacities[:] = order, np.clip(capacities, ranges.least, ranges.most)
        self._leader, _, energy = anneal(self._network, self._chain, AS_GIVEN, self._climate())
        return energy

    def _try_starts(self, starts: Ints, capacities: Ints) -> float:
        return self._try(self._list_of(starts), capacities)

    def _list_of(self, starts: Ints) -> Ints:
        """Pinned activities, then the others by start as far as link order allows.

        The next trial gets the anchors of those starts.
        """
        network, chain, key = self._network, self._chain, starts.copy()
        choose_anchors(chain.alternatives, chain.trial.anchors, key, network.duration, False)
        follow_links(chain.forwards, network.order, key)
        key[chain.is_pinned] = -NEVER
        return network.order[np.argsort(key[network.order], kind="stable")]

    @property
    def _cells(self) -> int:
        return min(self._epoch.population or FIRST_CELLS, len(self._chain.energies))

    def _climate(self) -> Climate:
        share, progress = self._stake() / len(self._chain.best), self._epoch.progress(self._spent)
        if self._epoch.population:
            temperature, breadth = share * POPULATION_TEMPERATURE, share * POPULATION_BREADTH
            spacing, shares = self._spacing * (1 - progress), POPULATION_SHARES
        else:
            temperature, breadth = (
                share * hot * (cold / hot) ** progress for hot, cold in (TEMPERATURE, BREADTH)
            )
            spacing, shares = math.inf, FIRST_SHARES
        return Climate(temperature, breadth, self._penalty, self._cells, spacing, *shares, MOST_SHIFTS)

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

    def _adapt_penalty(self, late_share: float) -> None:
        fair = self._fair_penalty()
        steepest = max(1e4 * fair, self._network.tardiness_price)
        self._penalty = adapted_price(self._penalty, PENALTY_STEP, late_share > LATE_SHARE, fair, steepest)
