"""The least that the stays of hired units can cost."""

import numpy as np

from lowpeak.solver.bounds.breaks import least_paid_ticks
from lowpeak.solver.bounds.work import least_work
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.hire import stay_costs
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.pricing import Loads, capacities_for
from lowpeak.solver.model.problem import NEVER, Problem

#: For how many sizes of a resource's demands the least stay is worked out, and in how many steps.
MOST_SIZES, EFFORT = 8, 20_000_000


def stay_bounds(
    problem: Problem, network: Network, parts: Parts, modes: ModeRows | None = None
) -> dict[int, int]:
    """By hired resource, the most of its work, the load that cannot move, and each unit's least stay.

    With `modes`, the other arguments are of their relaxation.
    """
    owned = [resource.owned * resource.unit for resource in problem.resources]
    of_modes = least_work(modes, lambda part: max(0, part.amount - owned[part.resource])) if modes else {}
    forced = stay_costs(problem, parts.forced_loads(network.earliest, network.latest)[0])
    period, groups = problem.calendars.period, []
    units = most_units(network, parts, modes)
    stays, work = dict.fromkeys(forced, 0), {}
    for index in forced:
        resource, entries = problem.resources[index], np.arange(parts.begin[index], parts.begin[index + 1])
        above = np.maximum(0, parts.amount[entries] - owned[index])
        ticks = ceil_div(max(_work(parts, entries, above), of_modes.get(index, 0)), resource.unit)
        if resource.return_cost is None and len(entries):
            main = main_calendar(parts, entries)
            on_it = parts.calendar[entries] == main
            worked = ceil_div(_work(parts, entries[on_it], above[on_it]), resource.unit)
            ticks = max(
                ticks, least_paid_ticks(problem.calendars, resource.calendar, main, worked, units[index])
            )
        work[index] = ceil_div(ticks, period) * resource.period_cost
        needed = ceil_div(above, resource.unit)
        sizes = np.unique(needed[needed > 0])[:MOST_SIZES].tolist()
        groups += [
            (index, size - below, entries[needed >= size])
            for below, size in zip([0, *sizes], sizes, strict=False)
        ]
    chains = _longest_chains(problem, network, parts, [entries for *_, entries in groups])
    first, last = parts.own_starts(network.earliest) + parts.duration, parts.own_starts(network.latest)
    for (index, count, entries), chain in zip(groups, chains, strict=True):
        resource, calendars = problem.resources[index], problem.calendars
        ends, begins = (calendars.at_each(parts.calendar[entries], own[entries]) for own in (first - 1, last))
        apart = calendars.before(resource.calendar, int(ends.max()) + 1) - calendars.before(
            resource.calendar, int(begins.min())
        )
        longest = int(parts.duration[entries].max())
        cost = ceil_div(max(apart, chain, longest), period) * resource.period_cost
        if resource.return_cost is not None:
            cost = min(cost, resource.return_cost + ceil_div(longest, period) * resource.period_cost)
        stays[index] += count * cost
    return {index: max(forced[index], work[index], stays[index]) for index in forced}


def main_calendar(parts: Parts, entries: Ints) -> int:
    """That on which most of their work is done."""
    work = parts.amount[entries].astype(float) * parts.duration[entries]
    return int(np.bincount(parts.calendar[entries], work + 1).argmax())


def most_units(network: Network, parts: Parts, modes: ModeRows | None) -> list[int]:
    """By resource, no schedule needs more."""
    most = network.limit
    if modes is None:
        first, last = parts.own_starts(network.earliest), parts.own_starts(network.latest) + parts.duration
        begin, end = (
            parts.calendars.at_each(parts.calendar, first),
            parts.calendars.end_each(parts.calendar, last),
        )
        anywhere = Loads(parts.resource, begin, np.where(parts.is_overhang, 2 * NEVER, end), parts.amount)
        most = np.minimum(most, capacities_for(anywhere, network.unit))
    units: list[int] = most.tolist()
    return units


def _work(parts: Parts, entries: Ints, amounts: Ints) -> int:
    """It may pass 64 bits."""
    return sum(map(int.__mul__, amounts.tolist(), parts.duration[entries].tolist()))


def _longest_chains(problem: Problem, network: Network, parts: Parts, groups: list[Ints]) -> list[int]:
    """Of each group of parts, the least time that links put from the start of one to the end of another."""
    count, links = len(network.duration), network.predecessors
    if len(problem.calendars) > 1 or not groups or (count + len(links.index)) * len(groups) > EFFORT:
        return [0] * len(groups)
    since, until = np.full((2, count, len(groups)), -NEVER, np.int64)
    for column, entries in enumerate(groups):
        np.maximum.at(since[:, column], parts.activity[entries], -parts.offset[entries])
        np.maximum.at(
            until[:, column], parts.activity[entries], parts.offset[entries] + parts.duration[entries]
        )
    begin, others, gaps = (column.tolist() for column in links)
    for activity in network.order.tolist():
        for link in range(begin[activity], begin[activity + 1]):
            np.maximum(since[activity], since[others[link]] + gaps[link], out=since[activity])
    chains: list[int] = (since + until).max(axis=0).tolist()
    return chains
