"""From a schedule to the way that it is played out, and from that to what many runs come to."""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.uneven.profile import clock_for
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.hire import stay_costs
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.pricing import cost_of
from lowpeak.solver.model.problem import NEVER, Problem, holds_finish
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.uncertainty import Uncertainty
from lowpeak.solver.simulation.draws import Drawn, Draws
from lowpeak.solver.simulation.play import play_all
from lowpeak.solver.simulation.sizes import Sample
from lowpeak.solver.simulation.state import Play, lay_out

#: Runs are drawn in blocks, of at most so many runs and so many durations, so memory does not grow with them.
_BLOCK_RUNS, _BLOCK_CELLS = 250, 100_000


@dataclass(frozen=True, slots=True)
class Policy:
    """All that a play-out takes from a schedule."""

    order: Ints
    capacities: Ints
    #: By activity, its earliest start.
    release: Ints
    #: By row of the play's links: all but the alternatives that are no anchors.
    is_on: Ints


class Finishes(Counter[int]):
    """How many runs ended at each time. One that never ends has `NEVER`."""

    def runs_by(self, time: int) -> int:
        return sum(runs for finish, runs in self.items() if finish <= time)

    def chance_by(self, time: int) -> float:
        return self.runs_by(time) / self.total()

    def quantile(self, chance: float) -> int:
        """The soonest time that has that chance."""
        wanted = ceil(Fraction(str(chance)) * self.total())
        for finish in sorted(self):
            if (wanted := wanted - self[finish]) <= 0:
                break
        return finish


class Outcomes(NamedTuple):
    finishes: Finishes
    #: By activity, the runs in which it set the finish, and those in which it missed a date of its own.
    critical: Ints
    missed_dates: Ints
    #: By maximum lag, the runs in which it broke.
    missed_lags: Ints
    #: By resource, how often a late finish waited for it to have room.
    waits: Ints


class Simulator:
    """For the schedules of a problem whose modes are chosen. Safe to use from several threads."""

    def __init__(self, problem: Problem, uncertainty: Uncertainty, makespan: int) -> None:
        """`makespan` is about that of the schedules. It affects only speed."""
        self.problem, self.recount, self.draws = problem, Recount(problem), Draws(problem, uncertainty)
        self._layout = lay_out(self.recount, uncertainty, clock_for(problem.calendars, makespan))
        self._unit = ints(resource.unit for resource in problem.resources)
        cells = len(uncertainty.spreads) + len(uncertainty.risks)
        self._block = max(1, min(_BLOCK_RUNS, _BLOCK_CELLS // cells))

    def policy_of(self, starts: Ints) -> Policy:
        """With its durations as planned, it ends no later than the schedule and keeps its maximum lags.

        Where an early start would spoil that, the activities to blame wait for their scheduled starts.
        """
        nodes, makespan = self._layout.play.nodes, self.recount.makespan(starts)
        order = np.argsort(starts, kind="stable")
        policy = Policy(
            order, self.recount.capacities(starts), nodes["release"].copy(), self._anchored(starts)
        )
        while True:
            play = self.play_of(policy)
            is_later = self.finishes(play, self.draws.as_planned())[0] > makespan
            blamed = play.max_lags["successor"][play.max_lags["missed"] > 0]
            if is_later:
                blamed = np.append(blamed, self._able_to_block(play))
            if (policy.release[blamed] >= starts[blamed]).all():
                return policy
            policy.release[blamed] = np.maximum(policy.release[blamed], starts[blamed])

    def _able_to_block(self, play: Play) -> Ints:
        """A part of a demand can move into another's way, and a link that looks back can cost a turn."""
        links, place = play.links, play.nodes["place"]
        looks_back = (links["is_on"] > 0) & (place[links["successor"]] < place[links["predecessor"]])
        parts = self.recount.parts
        return np.append(parts.activity[parts.offset > 0], links["successor"][looks_back])

    def _anchored(self, starts: Ints) -> Ints:
        """A summary is opened and closed by the same activities as in the schedule."""
        finishes, is_on = self.recount.finishes(starts), np.ones(len(self._layout.link_numbers), np.int64)
        first = len(self.problem.links)
        for group in self.problem.alternatives:
            if holds_finish(group):
                anchor = finishes[[link.successor for link in group]].argmax()
            else:
                anchor = starts[[link.predecessor for link in group]].argmin()
            is_on[first : first + len(group)] = np.arange(len(group)) == anchor
            first += len(group)
        return is_on[self._layout.link_numbers]

    def play_of(self, policy: Policy) -> Play:
        play = self._layout.play.copy()
        play.order[:], play.nodes["release"], play.links["is_on"] = policy.order, policy.release, policy.is_on
        play.crews["room"] = np.minimum(policy.capacities, NEVER // self._unit) * self._unit
        return play

    @staticmethod
    def finishes(play: Play, drawn: Drawn, date: int = NEVER) -> Ints:
        finishes = np.empty(len(drawn.durations), np.int64)
        play_all(play, drawn, date, finishes)
        return finishes

    def drawn(self, sample: Sample, first: int = 0, step: int = 1) -> Iterator[Drawn]:
        """Its blocks, or every `step`th of them."""
        for block in range(first, ceil_div(sample.runs, self._block), step):
            drawn = self.draws.drawn([*sample.seed, block], self._block)
            yield drawn.only(slice(sample.runs - block * self._block))

    def simulate(self, policy: Policy, sample: Sample, date: int = NEVER, threads: int = 1) -> Outcomes:
        """The outcomes do not depend on the `threads`."""

        def share(thread: int) -> Outcomes:
            play, finishes = self.play_of(policy), Finishes()
            for drawn in self.drawn(sample, thread, threads):
                finishes.update(self.finishes(play, drawn, date).tolist())
            counts = (
                play.nodes["critical"],
                play.nodes["missed"],
                play.max_lags["missed"],
                play.crews["waits"],
            )
            return Outcomes(finishes, *counts)

        if threads == 1:
            return share(0)
        with ThreadPoolExecutor(threads, "lowpeak-simulation") as pool:
            finishes, *counts = zip(*pool.map(share, range(threads)), strict=True)
        return Outcomes(Finishes(sum(finishes, Counter())), *(np.sum(each, axis=0) for each in counts))

    def cost_at(self, policy: Policy, finish: int) -> int:
        """Of a run that ends then, without its hire."""
        own_costs = sum(activity.cost for activity in self.problem.activities)
        return cost_of(self.problem, policy.capacities, finish) + own_costs

    def costs(self, policy: Policy, sample: Sample) -> Iterator[int]:
        """Of each run that ends. Counting its stays takes far longer than the run does."""
        play, parts, fixed = self.play_of(policy), self.recount.parts, self.cost_at(policy, 0)
        rows, no_crews = np.argsort(self._layout.part_numbers), np.zeros_like(policy.capacities)
        for drawn in self.drawn(sample):
            for run in range(len(drawn.durations)):
                if (finish := int(self.finishes(play, drawn.only(slice(run, run + 1)))[0])) < NEVER:
                    loads, _ = parts.loads(play.parts["first"][rows], play.parts["last"][rows])
                    stays = sum(stay_costs(self.problem, loads).values())
                    yield fixed + stays + cost_of(self.problem, no_crews, finish)


def held_to_starts(policy: Policy, starts: Ints) -> Policy:
    """No work starts before it does in the schedule."""
    return replace(policy, release=np.maximum(policy.release, starts))
