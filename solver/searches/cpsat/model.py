"""Builds the model, with a method for each kind of rule. Capacities are variables."""

import math
from collections.abc import Callable

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.floors import Floors
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.cpsat.choices import Choices
from lowpeak.solver.searches.cpsat.loads import Cumulatives
from lowpeak.solver.searches.cpsat.starts import Starts

#: CP-SAT reports objectives as floats, which are exact up to here.
GREATEST_OBJECTIVE = 1 << 53


class Model:
    """Admits the best schedule so far, which is its hint, and every cheaper one up to a left shift."""

    def __init__(self, search: Search, floors: Floors) -> None:
        self._search = search
        best, self._cost = search.best_and_cost()
        self._hint, self._hinted = (
            None if best is None else best.starts,
            search.recount.in_modes(best.modes if best else {}),
        )
        self.cp = CpModel()
        horizon = floors.horizon(self._cost)
        if self._hint is not None:
            horizon = max(horizon, self._hinted.makespan(self._hint))
        self._choices = Choices(self.cp, search.modes, best.modes if best else None)
        #: A price, what it is paid for, and the most that that can be.
        self._priced = [(cost, literal, 1) for cost, literal in self._choices.costs()]
        self.starts = Starts(self.cp, search, horizon, self._hint, self._choices)
        self._add_links()
        self._add_resources(floors)
        self._add_lateness()
        #: A cost is at least its objective times this, and exactly that unless prices have many digits.
        self.scale = self._add_objective()

    def schedule(self, value_of: Callable[[IntVar], int]) -> Schedule:
        own = ints(value_of(start.variable) for start in self.starts.own)
        starts = self._search.problem.calendars.at_each(self._search.recount.calendar, own)
        return Schedule(starts, self._choices.modes(value_of))

    def _add_links(self) -> None:
        problem = self._search.problem
        for link in (*problem.links, *problem.max_lags):
            self.cp.add(self.starts.keep(link))
        for group in problem.alternatives:
            kept = [self.cp.new_bool_var("") for _ in group]
            self.cp.add_bool_or(kept)
            for holds, link in zip(kept, group, strict=True):
                self.cp.add(self.starts.keep(link)).only_enforce_if(holds)

    def _add_resources(self, floors: Floors) -> None:
        network, cumulatives = self._search.network, Cumulatives(self._search, self.starts, self._choices)
        least = floors.at(self.starts.horizon).tolist()
        hinted = None if self._hint is None else self._hinted.capacities(self._hint).tolist()
        uses = self._choices.uses()
        for index, resource in enumerate(self._search.problem.resources):
            limit = int(network.limit[index])
            if index in uses:
                limit = ceil_div(sum(amount for amount, _ in uses[index]), resource.unit)
                limit = limit if resource.max is None else min(limit, resource.max)
            owned = min(resource.owned, limit)
            bought = self.cp.new_int_var(max(0, min(least[index], limit) - owned), limit - owned, "")
            room = resource.unit * (bought + owned)
            if index in uses:
                self.cp.add(sum(amount * literal for amount, literal in uses[index]) <= room)
            else:
                cumulatives.add(index, room)
            self._priced.append((resource.unit_cost, bought, limit - owned))
            if hinted is not None:
                self.cp.add_hint(bought, max(0, hinted[index] - owned))

    def _add_lateness(self) -> None:
        problem = self._search.problem
        last = problem.calendars.periods(self.starts.horizon)
        if problem.due is None or problem.due >= last:
            return
        lateness = self.cp.new_int_var(0, last - problem.due, "")
        self.starts.finish_by(lateness, problem.due)
        self._priced.append((problem.tardiness_cost, lateness, last - problem.due))
        if self._hint is not None:
            hinted = problem.calendars.periods(self._hinted.makespan(self._hint))
            self.cp.add_hint(lateness, max(0, hinted - problem.due))

    def _add_objective(self) -> int:
        priced = [(price, amount, most) for price, amount, most in self._priced if price and most]
        scale = math.gcd(*(price for price, _, _ in priced)) or 1
        scale *= sum(price * most for price, _, most in priced) // (scale * GREATEST_OBJECTIVE) + 1
        objective = LinearExpr.sum([price // scale * amount for price, amount, _ in priced])
        if self._cost is not None and priced:
            self.cp.add(objective <= min(self._cost // scale, GREATEST_OBJECTIVE))
        self.cp.minimize(objective)
        return scale
