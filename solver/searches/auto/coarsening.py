"""A plan in minutes is mostly whole days. Rounded to those, it is far quicker to search."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.network import Network
from lowpeak.solver.model.problem import Link, Problem
from lowpeak.solver.model.timing import relaxed_timing

#: Rounding may move durations by this part of their sum.
GREATEST_ERROR = 0.01
#: What one more period in the mean duration counts for, beside that error.
COST_OF_DETAIL = 0.001
#: A shorter period gains too little speed to make up for what is rounded off.
LEAST_INEXACT_PERIOD = 4


class Rounding(NamedTuple):
    problem: Problem
    period: float
    #: Whether it has the least cost of the true problem, so that its proofs hold there.
    is_exact: bool


def coarse_period(network: Network) -> float | None:
    """A longer period that nearly every duration is close to a multiple of, if there is one."""
    durations, counts = np.unique(network.duration[network.duration > 0], return_counts=True)
    total = float(durations @ counts)
    common = durations[np.argsort(-counts, kind="stable")[:12]]
    periods = (common[:, None] / np.arange(1, 17)).ravel()
    periods = periods[periods >= 2][:, None]
    if not len(periods):
        return None
    multiples = np.round(durations / periods)
    errors = np.abs(durations - multiples * periods) @ counts / total
    best = np.argmin(errors + COST_OF_DETAIL * (multiples @ counts) / counts.sum())
    if errors[best] > GREATEST_ERROR:
        return None
    return total / float(multiples[best] @ counts)


def rounded(problem: Problem, period: float) -> Rounding | None:
    """None where that would not pay."""
    is_divided, may_be_inexact = _divides(period, problem), period >= LEAST_INEXACT_PERIOD
    if not (is_divided or may_be_inexact):
        return None
    fine = _aligned(problem, period) if is_divided else problem
    coarse = _coarsened(fine, period)
    is_exact = is_divided and fine == replace(_rescaled(coarse, period), tardiness_cost=fine.tardiness_cost)
    return Rounding(coarse, period, is_exact) if is_exact or may_be_inexact else None


def _divides(period: float, problem: Problem) -> bool:
    """Whether every duration, lag and earliest date is in whole such periods."""
    times = (
        *(t for a in problem.activities for t in (a.duration, a.not_before)),
        *(link.lag for link in (*problem.links, *problem.max_lags)),
    )
    return period.is_integer() and not any(time % period for time in times)


def _aligned(problem: Problem, period: float) -> Problem:
    """Where the period divides all else, it divides a cheapest schedule, so latest dates are cut to match."""

    def cut(date: int | None) -> int | None:
        return None if date is None else date - date % int(period)

    activities = tuple(replace(a, finish_by=cut(a.finish_by)) for a in problem.activities)
    return replace(problem, activities=activities, deadline=cut(problem.deadline))


def _coarsened(problem: Problem, period: float) -> Problem:
    """The deadline is eased where rounding alone would make it impossible."""
    coarse = _rescaled(problem, 1 / period)
    coarse = replace(coarse, tardiness_cost=problem.tardiness_cost * round(period))
    if coarse.deadline is not None:
        coarse = replace(coarse, deadline=max(coarse.deadline, relaxed_timing(coarse).critical_path))
    return coarse


def _rescaled(problem: Problem, factor: float) -> Problem:
    def date(time: int | None) -> int | None:
        return None if time is None else round(time * factor)

    def lagged(links: tuple[Link, ...]) -> tuple[Link, ...]:
        return tuple(link._replace(lag=round(link.lag * factor)) for link in links)

    activities = tuple(
        replace(
            activity,
            duration=round(activity.duration * factor),
            not_before=round(activity.not_before * factor),
            finish_by=date(activity.finish_by),
        )
        for activity in problem.activities
    )
    return replace(
        problem,
        activities=activities,
        links=lagged(problem.links),
        max_lags=lagged(problem.max_lags),
        due=date(problem.due),
        deadline=date(problem.deadline),
    )
