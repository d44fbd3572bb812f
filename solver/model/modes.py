"""What holds of a problem whichever modes are chosen."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import gcd

from lowpeak.solver.model.problem import Activity, Mode, Problem


def relaxation(problem: Problem, kept: Sequence[Sequence[int]] | None = None) -> Problem:
    """Each activity has the least of all that its modes have, so its windows and bounds hold for them all.

    `kept` has, by activity, the numbers of the modes that count. By default they are those that fit.
    """
    if not problem.has_choices:
        return problem
    kept = kept or [fitting_modes(problem, activity) for activity in problem.activities]
    activities = (
        _least_of(problem, activity, numbers) if activity.other_modes else activity
        for activity, numbers in zip(problem.activities, kept, strict=True)
    )
    return replace(problem, activities=tuple(activities))


def fitting_modes(problem: Problem, activity: Activity) -> list[int]:
    """The numbers of those that pass no `max` by themselves."""
    return [number for number, mode in enumerate(activity.modes) if not _excess(problem, mode)]


def as_ordinary(problem: Problem) -> Problem:
    """Of a problem whose modes are chosen, what is left to schedule. It is cheaper by `outlay_of`."""
    # The other modes may have needed finer units of demand, which the grid and the learner have no room for.
    common = [gcd(r.unit, *(limit.amount for limit in r.available)) for r in problem.resources]
    for activity in problem.activities:
        for index, amount in (*activity.demands.items(), *(part[:2] for part in activity.parts)):
            common[index] = gcd(common[index], amount)
    activities = (
        replace(
            activity,
            demands={index: amount // common[index] for index, amount in activity.demands.items()},
            parts=tuple(
                part._replace(amount=part.amount // common[part.resource]) for part in activity.parts
            ),
            uses={},
            cost=0,
        )
        for activity in problem.activities
    )
    resources = (
        replace(
            r,
            unit=r.unit // by,
            available=tuple(each._replace(amount=each.amount // by) for each in r.available),
        )
        for r, by in zip(problem.resources, common, strict=True)
    )
    return replace(problem, activities=tuple(activities), resources=tuple(resources))


def _excess(problem: Problem, mode: Mode) -> float:
    """In units, over all resources."""
    excess = 0.0
    for index, amount in (*mode.needs.items(), *mode.uses.items()):
        resource = problem.resources[index]
        if resource.max is not None:
            excess += max(0, amount - resource.max * resource.unit) / resource.unit
    return excess


def _least_of(problem: Problem, activity: Activity, numbers: Sequence[int]) -> Activity:
    """Where no mode fits, it has the needs of the nearest, for a reason to name."""
    modes = activity.modes
    if len(numbers) == 1:
        return activity.in_mode(numbers[0])
    if numbers:
        modes = tuple(modes[number] for number in numbers)
        demands = _least(mode.demands if mode.duration else {} for mode in modes)
        uses = _least(mode.uses for mode in modes)
    else:
        nearest = min(modes, key=lambda mode: _excess(problem, mode))
        demands, uses = nearest.needs, nearest.uses
        modes = tuple(mode for mode in modes if mode.duration or not demands)
    return replace(
        activity,
        duration=min(mode.duration for mode in modes),
        longest=max(mode.duration for mode in modes),
        demands=demands,
        parts=(),
        uses=uses,
        cost=min(mode.cost for mode in modes),
        other_modes=(),
    )


def _least(amounts: Iterable[Mapping[int, int]]) -> Mapping[int, int]:
    first, *others = amounts
    least = {
        index: min([amount, *(other.get(index, 0) for other in others)]) for index, amount in first.items()
    }
    return {index: amount for index, amount in least.items() if amount}
