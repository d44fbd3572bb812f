"""Everything that one annealer reads and writes."""

from typing import NamedTuple

import numpy as np

from solver.bounds.evident import free_capacities
from solver.builders.serial import Profile, new_profile
from solver.kernels.random import Random
from solver.model.network import Floats, Ints, Network, Rows, row_of_each, sparse_rows
from solver.model.timing import NEVER
from solver.searches.anneal.archive import Archive, new_archive

#: A capacity moves in steps of about a mean demand over this.
STEPS_PER_DEMAND = 5.5


class Direction(NamedTuple):
    """The network as it is, or mirrored in time."""

    before: Rows
    after: Rows
    release: Ints
    #: Whether a successor may start before its predecessor.
    has_leads: bool


class Ranges(NamedTuple):
    """By resource, but for `adjustable`, which lists the resources that have a range to move in."""

    least: Ints
    most: Ints
    step: Floats
    adjustable: Ints


class Trial(NamedTuple):
    order: Ints
    starts: Ints
    #: Those of the right-justified schedule that `starts` was made from.
    late_starts: Ints
    capacities: Ints
    room: Ints
    #: Scratch space.
    key: Ints
    sorted: Ints
    buckets: Ints


class Chain(NamedTuple):
    forwards: Direction
    backwards: Direction
    ranges: Ranges
    #: How many activities have dates that leave one start. They stand first in every list, without links.
    pinned: int
    #: Whether any date but the deadline binds a mirrored schedule.
    is_dated: bool
    deadline: int
    archive: Archive
    #: The cheapest starts that keep every rule, and one number: their cost.
    best: Ints
    best_cost: Floats
    trial: Trial
    profile: Profile
    random: Random


def new_chain(network: Network, deadline: int | None, floors: Ints, random: Random) -> Chain:
    count, resources, duration = len(network.duration), len(network.unit), network.duration
    deadline = NEVER if deadline is None else deadline
    is_pinned = network.earliest >= network.latest
    before, after, gap = row_of_each(network.successors), network.successors.index, network.successors.value
    free = ~(is_pinned[before] | is_pinned[after])
    before, after, gap = before[free], after[free], gap[free]

    def direction(before: Ints, after: Ints, gap: Ints, release: Ints) -> Direction:
        rows = sparse_rows(count, after, before, gap), sparse_rows(count, before, after, gap)
        return Direction(*rows, release, bool((gap < 0).any()))

    return Chain(
        forwards=direction(before, after, gap, network.earliest),
        backwards=direction(after, before, gap + duration[after] - duration[before], zeros(count)),
        ranges=_ranges(network, floors),
        pinned=int(is_pinned.sum()),
        is_dated=bool(is_pinned.any() or (network.latest < min(deadline, NEVER // 2) - network.tail).any()),
        deadline=deadline,
        archive=new_archive(count, resources),
        best=zeros(count),
        best_cost=np.array([np.inf]),
        trial=Trial(
            *(zeros(n) for n in (count, count, count, resources, resources, count, count, 2 * count + 256))
        ),
        profile=new_profile(network),
        random=random,
    )


def zeros(count: int) -> Ints:
    return np.zeros(count, np.int64)


def _ranges(network: Network, floors: Ints) -> Ranges:
    users = network.users
    least = np.minimum(np.maximum(floors, free_capacities(network)), network.limit)
    total = np.bincount(row_of_each(users), users.value, len(least))
    mean_demand = total / np.maximum(1, np.diff(users.begin)) / network.unit
    step = np.maximum(1.0, np.floor(mean_demand / STEPS_PER_DEMAND))
    return Ranges(least, network.limit, step, np.flatnonzero(least < network.limit).astype(np.int64))
