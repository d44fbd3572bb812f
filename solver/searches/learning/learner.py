"""Loads a problem into the learner's memory, and reads schedules out of it."""

import mmap
from bisect import bisect_left

import numpy as np

from lowpeak.solver.builders.grid import GREATEST_LOAD
from lowpeak.solver.kernels.vectors import LANES
from lowpeak.solver.model.network import Ints, Network, Rows, every_gap, ints, row_of_each, sparse_rows
from lowpeak.solver.model.pricing import Loads, capacities_for, capacities_of, makespan_of
from lowpeak.solver.model.problem import Problem, holds_finish
from lowpeak.solver.model.rules import Rules
from lowpeak.solver.searches.learning.loop import EXHAUSTED, FOUND, REFUTED, begin, explore
from lowpeak.solver.searches.learning.state import (
    BITS,
    LOAD_SPACE,
    MOST_ENTRIES,
    MOST_SLOTS,
    MOST_VARIABLES,
    STATE,
    TOP,
)

GREATEST_VALUE = TOP - 1
NO_BUDGET = 1 << 62


def can_hold(problem: Problem, network: Network) -> bool:
    count, users = len(network.duration), network.users
    limits = np.minimum(network.limit, TOP).tolist()
    dearest = sum(r.unit_cost * (limit + 1) for r, limit in zip(problem.resources, limits, strict=True))
    return bool(
        len(users.index)
        and not (problem.is_uneven or problem.is_modal)
        and count + 1 + len(network.unit) <= MOST_VARIABLES
        and max(count + len(every_gap(network)[0]), len(users.index)) <= MOST_ENTRIES
        and sum(map(len, problem.alternatives)) <= MOST_ENTRIES
        and dearest + TOP * problem.tardiness_cost < NO_BUDGET
        and (network.earliest <= network.latest).all()
        and _fits(network, network.critical_path)
    )


def longest_horizon(network: Network, wanted: int) -> int:
    """As much of that horizon as a learner has room for, if it can hold the network at all."""
    if _fits(network, wanted):
        return wanted
    horizons = range(network.critical_path, min(wanted, TOP))
    return horizons[bisect_left(horizons, True, key=lambda horizon: not _fits(network, horizon)) - 1]


def _fits(network: Network, horizon: int) -> bool:
    if horizon > GREATEST_VALUE or len(network.unit) * _row(horizon) > LOAD_SPACE:
        return False
    most = _greatest_capacities(network, horizon)
    values = np.r_[_latest_starts(network, horizon) - network.earliest, horizon, most] + 1
    # A load is booked before it is tested, so all that could ever overlap must fit its field.
    return bool(2 * values.sum() <= MOST_SLOTS and ((most + 1) * network.unit).max() <= GREATEST_LOAD)


def _latest_starts(network: Network, horizon: int) -> Ints:
    return np.minimum(network.latest, horizon - network.tail)


def _row(horizon: int) -> int:
    return (horizon // LANES + 3) * LANES


def _greatest_capacities(network: Network, horizon: int) -> Ints:
    """What each resource would need if every activity ran throughout its window."""
    users, latest = network.users, _latest_starts(network, horizon)
    anywhere = network.earliest[users.index], (latest + network.duration)[users.index]
    return capacities_for(Loads(row_of_each(users), *anywhere, users.value), network.unit)


class Learner:
    """Searches the schedules that end within `floors`, a row for each makespan, and keep to `ceilings`."""

    def __init__(self, problem: Problem, network: Network, floors: Ints, ceilings: Ints) -> None:
        # Mapped memory is zeroed page by page as it is touched, and most of it never is.
        self._state = state = np.frombuffer(mmap.mmap(-1, STATE.itemsize), STATE)[0]
        self._network = network
        #: Whether the last `find` showed that no schedule within its budget keeps the assumptions.
        self.is_refuted = False
        count, horizon = len(network.duration), len(floors) - 1
        self._ceilings = ceilings = np.minimum(ceilings, _greatest_capacities(network, horizon))
        least = np.r_[network.earliest, network.critical_path, floors[horizon]]
        most = np.r_[_latest_starts(network, horizon), horizon, ceilings]
        # The kernels take it that every variable has a value left, and that each fits a literal.
        self.exhausted = bool((least > most).any())
        if self.exhausted:
            return
        state["activities"], state["resources"] = count, len(network.unit)
        self._fill(duration=network.duration, unit=network.unit)
        self._fill_rows(network.demands, "demand_begin", "demand_resource", "demand_amount")
        self._fill_rows(network.users, "user_begin", "user_activity", "user_amount")
        self._fill_rows(_links_by_view(network), "link_begin", "link_view", "link_step")
        state["groups"] = len(problem.alternatives)
        self._fill_rows(
            _alternatives_by_group(problem), "alternative_begin", "alternative_view", "alternative_step"
        )
        state["price"][count:][: 1 + len(network.unit)] = [
            problem.tardiness_cost,
            *(resource.unit_cost for resource in problem.resources),
        ]
        self._fill(free=np.r_[np.zeros(count, np.int64), network.due, network.owned])

        values = np.column_stack((least, TOP - most)).ravel()
        bound = (np.arange(len(values)) << BITS) + values
        edges = np.cumsum(np.r_[0, (most - least + 1).repeat(2)])
        self._fill(
            bound=bound, first_slot=edges[:-1], slot_step=edges[:-1] - bound, changed=np.ones_like(ceilings)
        )
        state["slots"], state["row"] = edges[-1], _row(horizon)
        state["events"] = state["propagated"] = state["bump"] = 1
        state["budget"] = NO_BUDGET
        begin(state, np.minimum(floors, ceilings + 1, order="C"))

    @property
    def conflicts(self) -> int:
        return int(self._state["conflicts"])

    def look_near(self, starts: Ints) -> None:
        network = self._network
        self._fill(
            guide=np.r_[starts, makespan_of(network, starts), capacities_of(network, starts)].clip(0, TOP)
        )
        self._state["next_restart"] = 0

    def assume(self, latest_end: int, capacities: Ints, activities: Ints, starts: Ints) -> None:
        """Confines `find` to this end, these capacities and these starts, in place of any assumed before."""
        makespan = len(self._network.duration)
        variables = np.concatenate((makespan + np.arange(1 + len(capacities)), activities))
        most = np.concatenate(([latest_end], np.minimum(capacities, self._ceilings), starts)).clip(0, TOP)
        least = np.concatenate(([0], most[1:]))
        upper, lower = ((2 * variables + 1) << BITS) + TOP - most, (2 * variables << BITS) + least
        self._fill(assumed=np.column_stack((upper, lower)).ravel())
        self._state["assumed_count"] = 2 * len(variables)
        self._state["next_restart"] = self._state["restarts"] = self._state["assumed_true"] = 0

    def find(self, budget: int, pause: int) -> Ints | None:
        """The next schedule that costs at most `budget`, which must never rise from one call to the next.

        Gives up for now once `conflicts` has reached `pause`, or sooner if that is slow to come.
        """
        if self.exhausted:
            return None
        outcome = explore(self._state, pause, budget)
        self.exhausted, self.is_refuted = outcome == EXHAUSTED, outcome == REFUTED
        if outcome != FOUND:
            return None
        starts: Ints = (self._state["bound"][: 2 * len(self._network.duration) : 2] & TOP).astype(np.int64)
        return starts

    def _fill(self, **fields: Ints) -> None:
        for name, values in fields.items():
            self._state[name][: len(values)] = values

    def _fill_rows(self, rows: Rows, *names: str) -> None:
        self._fill(**dict(zip(names, rows, strict=True)))


def _links_by_view(network: Network) -> Rows:
    """Each link pushes its successor's lower bound and its predecessor's upper. The makespan follows all."""
    count, (pushing, pushed, gaps) = len(network.duration), every_gap(network)
    ends = np.flatnonzero(network.tail == network.duration)
    before = 2 * np.r_[pushing, ends]
    after = 2 * np.r_[pushed, np.full(len(ends), count)]
    source, target = np.r_[before, after + 1], np.r_[after, before + 1]
    gap = np.tile(np.maximum(np.r_[gaps, network.duration[ends]], -TOP), 2)
    return sparse_rows(2 * (count + 1 + len(network.unit)), source, target, ((target - source) << BITS) + gap)


def _alternatives_by_group(problem: Problem) -> Rows:
    """Together, a group's links push the lower bound of a summary's start, or the upper of its finish."""
    views, steps, rules = [], [], Rules(problem)
    for group in problem.alternatives:
        for link in group:
            before, after = 2 * link.predecessor, 2 * link.successor
            source, target = (after + 1, before + 1) if holds_finish(group) else (before, after)
            views.append(source)
            steps.append(((target - source) << BITS) + rules.gap(link))
    return Rows(np.cumsum(ints([0, *map(len, problem.alternatives)])), ints(views), ints(steps))
