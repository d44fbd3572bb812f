"""Draws what happens in each run. A seed gives every schedule of a project the same luck."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel, lean_kernel
from lowpeak.solver.model.network import Floats, Ints, ints
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.uncertainty import Delay, Loss, Uncertainty

#: As the onset of a risk.
NOT_AT_ALL = -1
#: In ticks. Far past any valid horizon, and yet safe to add up.
_LONGEST = 1e12
_NORMAL, _LEAST_SHARE = NormalDist(), 1e-9


class Drawn(NamedTuple):
    """A row for each run."""

    #: By activity, in own time.
    durations: Ints
    #: By risk: `NOT_AT_ALL`, or else when it begins if it is a loss.
    onsets: Ints

    def only(self, runs: Ints | slice) -> "Drawn":
        return Drawn(self.durations[runs], self.onsets[runs])


class Draws:
    def __init__(self, problem: Problem, uncertainty: Uncertainty) -> None:
        self._calendars, self._uncertainty = problem.calendars, uncertainty
        self._planned = ints(activity.duration for activity in problem.activities)
        self._spreads = np.array(uncertainty.spreads, np.float64).reshape(-1, 2)

    def as_planned(self) -> Drawn:
        return Drawn(self._planned[None], np.full((1, len(self._uncertainty.risks)), NOT_AT_ALL))

    def drawn(self, seed: Sequence[int], runs: int) -> Drawn:
        random, risks = np.random.default_rng(seed), self._uncertainty.risks
        # One from each of as many equally likely slices, as most of the sampling error comes from this luck.
        slices = (random.permutation(runs) + random.uniform(_LEAST_SHARE, 1 - _LEAST_SHARE, runs)) / runs
        shared = np.array([_NORMAL.inv_cdf(share) for share in slices.tolist()])
        own = random.standard_normal((runs, len(self._spreads)))
        durations = np.tile(self._planned, (runs, 1))
        _stretch(durations, self._spreads, shared, own, self._uncertainty.correlation, self._calendars.period)
        onsets = np.full((runs, len(risks)), NOT_AT_ALL)
        for index, (probability, effect) in enumerate(risks):
            happens = np.flatnonzero(random.random(runs) < probability)
            onsets[happens, index] = (
                self._onsets(effect, random.random(runs))[happens] if isinstance(effect, Loss) else 0
            )
            if isinstance(effect, Delay):
                durations[np.ix_(happens, ints(effect.activities))] += effect.length
        return Drawn(durations, onsets)

    def _onsets(self, loss: Loss, shares: Floats) -> Ints:
        if loss.length is None:
            return np.full(len(shares), loss.begin)
        calendars, calendar = self._calendars, self._calendars.period_calendar
        first, last = calendars.before(calendar, loss.begin), calendars.before(calendar, loss.end)
        places = max(0, last - first - loss.length) // calendars.period + 1
        return calendars.at_each(calendar, first + (shares * places).astype(np.int64) * calendars.period)


@lean_kernel
def _stretch(
    durations: Ints, spreads: Floats, shared: Floats, own: Floats, correlation: float, period: int
) -> None:
    """`shared` and `own` are standard normal: one for each run, and one for each activity in it."""
    together, alone = math.sqrt(correlation / 2), math.sqrt((1 - correlation) / 2)
    for run in range(len(durations)):
        for activity in range(len(spreads)):
            low, high, planned = spreads[activity, 0], spreads[activity, 1], durations[run, activity]
            if planned and low < high:
                quantile = math.erfc(-together * shared[run] - alone * own[run, activity]) / 2
                length = min(planned * _triangular(low, high, quantile), _LONGEST)
                durations[run, activity] = max(1, int(length / period + 0.5)) * period


@inline_kernel
def _triangular(low: float, high: float, quantile: float) -> float:
    width = high - low
    if quantile * width < 1 - low:
        return low + math.sqrt(quantile * width * (1 - low))
    return high - math.sqrt((1 - quantile) * width * (high - 1))
