"""Why a problem has no schedule, in words that a planner can act on."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.reason import Moment, Reason
from lowpeak.solver.model.rules import UnevenRules
from lowpeak.solver.model.timing import Timing

MOST_NAMES = 30


def evident_reason(problem: Problem, timing: Timing) -> Reason | None:
    """A reason that needs no search."""
    return (
        _oversized_demand(problem)
        or _unavailable(problem, timing)
        or overrunning_chain(problem, timing)
        or _clash(problem, timing)
    )


def searched_reason(problem: Problem) -> Reason:
    """The reason once a complete search has found nothing."""
    limits = [f"{r.max} of {r.name}" for r in problem.resources if r.max is not None]
    limits += [f"what is available of {r.name}" for r in problem.resources if r.available]
    if not limits:
        return ("No schedule keeps both the hard dates and the links of the summaries. Ease a date.",)
    return (
        f"No order of the activities keeps the hard dates with at most {_listed(limits, ', ')}. "
        "Raise a max, or ease the deadline, a finish_by or a fixed start.",
    )


def _oversized_demand(problem: Problem) -> Reason | None:
    for activity in problem.activities:
        for part in activity.all_parts():
            resource, amount = problem.resources[part.resource], part.amount
            if resource.max is not None and amount > resource.max * resource.unit:
                return (
                    f"Activity {activity.name} needs {amount / resource.unit:.10g} of {resource.name}, "
                    f"whose max is {resource.max}. Raise the max to {ceil_div(amount, resource.unit)}, "
                    "or lower the demand and lengthen the activity.",
                )
    return None


def _unavailable(problem: Problem, timing: Timing) -> Reason | None:
    rules = timing.rules
    if not isinstance(rules, UnevenRules):
        return None
    for index in timing.order:
        if closed := rules.closure_met(index, timing.earliest[index]):
            part, begin, _ = closed
            resource = problem.resources[part.resource]
            return (
                f"Activity {problem.activities[index].name} needs {part.amount / resource.unit:.10g} of "
                f"{resource.name}. Less than that is available from ",
                Moment(problem.calendars.at(part.calendar, begin), is_finish=False),
                " on, and it cannot be done before. Make the resource available for longer.",
            )
    return None


def overrunning_chain(problem: Problem, timing: Timing) -> Reason | None:
    if timing.keeps_dates:
        return None
    overruns = [
        (timing.rules.finish(index, timing.earliest[index]) - date, index, date, rule)
        for index, activity in enumerate(problem.activities)
        for date, rule in ((activity.finish_by, "its date requires"), (problem.deadline, "the deadline is"))
        if date is not None
    ]
    overrun, last, date, rule = max(overruns, key=lambda item: item[0])
    chain = timing.chain_to(last)
    names = [name for name, _ in groupby(problem.activities[index].name for index in chain)]
    subject = f"The chain {_listed(names, ' -> ')}" if len(names) > 1 else f"Activity {names[0]}"
    return (
        f"{subject} starts no sooner than ",
        Moment(timing.earliest[chain[0]], is_finish=False),
        " and cannot finish before ",
        Moment(date + overrun, is_finish=True),
        f", but {rule} ",
        Moment(date, is_finish=True),
        ". Shorten it, or move the date.",
    )


def _clash(problem: Problem, timing: Timing) -> Reason | None:
    """Activities that their dates force to run at once, and that together pass a `max`."""
    events = sorted(
        (resource, time, sign * amount, index)
        for index, resource, begin, end, amount in _forced_loads(problem, timing)
        for time, sign in ((begin, 1), (end, -1))
    )
    running: dict[int, None] = {}
    load = 0
    for resource_index, time, change, index in events:
        load += change
        if change < 0:
            del running[index]
            continue
        running[index] = None
        resource = problem.resources[resource_index]
        if resource.max is not None and load > resource.max * resource.unit:
            names = _listed((problem.activities[member].name for member in running), ", ")
            return (
                f"Their dates force {names} to run together at ",
                Moment(time, is_finish=False),
                f". They need {load / resource.unit:.10g} of {resource.name}, whose max is {resource.max}. "
                "Raise the max, or ease a date.",
            )
    return None


def _forced_loads(problem: Problem, timing: Timing) -> Iterator[tuple[int, ...]]:
    """Activity, resource, begin, end and amount."""
    if not any(resource.max is not None for resource in problem.resources):
        return
    parts = Parts(problem)
    loads, part = parts.forced_loads(ints(timing.earliest), ints(timing.latest))
    yield from zip(*(column.tolist() for column in (parts.activity[part], *loads)), strict=True)


def _listed(names: Iterable[str], separator: str) -> str:
    shown = list(names)
    if len(shown) > MOST_NAMES:
        half = MOST_NAMES // 2
        shown[half:-half] = [f"({len(shown) - MOST_NAMES} more)"]
    return separator.join(shown)
