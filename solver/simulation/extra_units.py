"""What one more unit of a resource would do for a schedule's chance."""

from dataclasses import replace
from typing import NamedTuple

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints
from lowpeak.solver.simulation.simulator import Finishes, Policy, Simulator
from lowpeak.solver.simulation.sizes import Sample, runs_within

#: Each takes a simulation of its own.
_MOST_TRIED = 6


class ExtraUnit(NamedTuple):
    resource: int
    #: Under hire, as if it stayed from the resource's first work to its last.
    price: int
    #: In the same runs.
    without: Finishes
    finishes: Finishes


def extra_units(
    simulator: Simulator, policy: Policy, starts: Ints, waits: Ints, sample: Sample, threads: int
) -> list[ExtraUnit]:
    """Only a resource that a late finish `waits` for can help. It tries the likeliest of those."""
    prices = {index: _price(simulator, policy, starts, index) for index in waits.nonzero()[0].tolist()}
    if not (tried := sorted(prices, key=lambda index: (prices[index] / waits[index], index))[:_MOST_TRIED]):
        return []
    sample = sample.cut_to(runs_within(1_000_000, len(starts), 50, sample.runs))

    def finishes_with(capacities: Ints) -> Finishes:
        return simulator.simulate(replace(policy, capacities=capacities), sample, threads=threads).finishes

    def with_one_more(index: int) -> Ints:
        capacities = policy.capacities.copy()
        capacities[index] += 1
        return capacities

    without = finishes_with(policy.capacities)
    return [ExtraUnit(index, prices[index], without, finishes_with(with_one_more(index))) for index in tried]


def _price(simulator: Simulator, policy: Policy, starts: Ints, index: int) -> int:
    resource, calendars = simulator.problem.resources[index], simulator.problem.calendars
    if policy.capacities[index] < resource.owned:
        return 0
    if not resource.period_cost:
        return resource.unit_cost
    loads = simulator.recount.parts.loads_at(starts)
    its = loads.resource == index
    first, last = (
        calendars.before(resource.calendar, int(t)) for t in (loads.begin[its].min(), loads.end[its].max())
    )
    return resource.unit_cost + resource.period_cost * ceil_div(last - first, calendars.period)
