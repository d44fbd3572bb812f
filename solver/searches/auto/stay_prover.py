"""The stage that raises the bound under hire, one resource at a time."""

from collections import Counter
from typing import ClassVar

import numpy as np

from lowpeak.solver.bounds.breaks import least_paid_ticks
from lowpeak.solver.bounds.distances import least_distances
from lowpeak.solver.bounds.hire import main_calendar, most_units
from lowpeak.solver.bounds.stay_tree import StayTree
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.hire import stay_costs
from lowpeak.solver.model.network import Ints
from lowpeak.solver.searches.auto.turn import Turn
from lowpeak.solver.searches.common.search import Search

#: With more parts, a tree hardly gets past the bound that needs no search.
MOST_PARTS = 64
#: So many windows take about as long as an annealer's trial.
WINDOWS_AN_EVALUATION = 400
#: The sum of a resource's stays must fit 64 bits, whatever its windows.
MOST_TICKS = 1 << 36
#: Of the gap. A resource that accounts for less is left alone.
LEAST_SHARE = 0.005


class StayProver:
    """Each resource alone is a small problem, and their bounds add up."""

    name: ClassVar[str] = "proving"

    def __init__(self, search: Search, peaks: int, stays: dict[int, int]) -> None:
        """`peaks` is a bound on the cost less the stays, and `stays` has one for each hired resource."""
        self._search, self._peaks, self._stays = search, peaks, dict(stays)
        self._problem, self._parts = search.timing.rules.problem, search.relaxed_parts
        self._open = [index for index in stays if self._suits(index)]
        self._trees: dict[int, StayTree] = {}
        self._work = Counter[int]()
        #: By resource, what its stays cost in the best schedule at the first turn. No bound can pass that.
        self._known: dict[int, int] = {}
        self._most_units: list[int] = []

    @property
    def is_ready(self) -> bool:
        return self._search.best is not None and bool(self._worth_a_tree() if self._known else self._open)

    def run(self, turn: Turn) -> int:
        if not self._known:
            self._begin()
        windows = 0
        most = (turn.evaluations or np.inf) * WINDOWS_AN_EVALUATION
        while windows < most and not turn.is_over and (worthwhile := self._worth_a_tree()):
            index = max(worthwhile, key=lambda r: (self._known[r] - self._stays[r]) / (1 + self._work[r]))
            tree = self._trees[index] = self._trees.get(index) or self._new_tree(index)
            made = tree.grow() if tree.can_grow else 0
            windows, self._work[index] = windows + made, self._work[index] + made
            self._stays[index] = max(self._stays[index], self._cost_of(index, tree.bound))
            if not tree.can_grow or self._stays[index] >= self._known[index]:
                self._open.remove(index)
                del self._trees[index]
        return 1 + windows // WINDOWS_AN_EVALUATION

    def report(self) -> None:
        self._search.raise_bound(self._peaks + sum(self._stays.values()), self.name)

    def _worth_a_tree(self) -> list[int]:
        gap = sum(self._known.values()) - sum(self._stays.values())
        return [index for index in self._open if self._known[index] - self._stays[index] > LEAST_SHARE * gap]

    def _suits(self, index: int) -> bool:
        resource, parts = self._problem.resources[index], len(self._entries(index))
        return resource.return_cost is None and not resource.owned and 1 < parts <= MOST_PARTS

    def _entries(self, index: int) -> Ints:
        """Its parts on its main calendar. To leave the others out only lowers the bound."""
        parts = self._parts
        entries = np.arange(parts.begin[index], parts.begin[index + 1])
        if not len(entries):
            return entries
        is_kept = (parts.calendar[entries] == main_calendar(parts, entries)) & ~parts.is_overhang[entries]
        kept: Ints = entries[is_kept]
        return kept

    def _begin(self) -> None:
        search, best = self._search, self._search.best
        assert best is not None
        self._known = stay_costs(
            search.problem, search.recount.in_modes(best.modes).parts.loads_at(best.starts)
        )
        self._most_units = most_units(search.network, self._parts, search.modes)

    def _new_tree(self, index: int) -> StayTree:
        parts, entries, resource = self._parts, self._entries(index), self._problem.resources[index]
        calendar, offset = int(parts.calendar[entries[0]]), parts.offset[entries]
        starts = least_distances(self._problem, self._search.network, calendar, parts.activity[entries])
        enough = min(MOST_TICKS, self._known[index] // resource.period_cost * self._problem.calendars.period)
        distances = starts + offset - offset[:, None]
        return StayTree(distances, parts.duration[entries], parts.amount[entries], resource.unit, enough)

    def _cost_of(self, index: int, ticks: int) -> int:
        resource, calendars = self._problem.resources[index], self._problem.calendars
        worked = int(self._parts.calendar[self._entries(index)[0]])
        paid = least_paid_ticks(calendars, resource.calendar, worked, ticks, self._most_units[index])
        return ceil_div(paid, calendars.period) * resource.period_cost
