"""Everything that one annealer reads and writes."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.builders.anchors import Anchored, first_anchors
from lowpeak.solver.builders.choice import AnyProfile, Builder, rows_in
from lowpeak.solver.kernels.random import Random
from lowpeak.solver.model.network import (
    Alternatives,
    Flags,
    Floats,
    Ints,
    Network,
    Rows,
    row_of_each,
    sparse_rows,
)
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.searches.anneal.archive import Archive, new_archive

#: A capacity moves in steps of about a mean demand over this.
STEPS_PER_DEMAND = 5.5


class Direction(NamedTuple):
    """The network as it is, or mirrored in time."""

    before: Rows
    after: Rows
    release: Ints
    #: Whether a successor may start before its predecessor.
    has_leads: bool
    #: What a schedule is built by: `before`, and the alternatives. Lists pay no heed to those.
    anchored: Anchored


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
    #: By group of alternatives.
    anchors: Ints
    #: Of the modes: the profile's own array.
    rows: Ints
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
    is_pinned: Flags
    alternatives: Alternatives
    #: Whether any date but the deadline binds a mirrored schedule.
    is_dated: bool
    deadline: int
    latest_finish: Ints
    archive: Archive
    #: By cell: its cost with lateness at the present penalty.
    energies: Floats
    #: By activity: its part of all the work, with scarce resources counting most.
    weights: Floats
    #: The cheapest starts that keep every rule, and one number: their cost.
    best: Ints
    best_rows: Ints
    best_cost: Floats
    trial: Trial
    profile: AnyProfile
    random: Random


def new_chain(builder: Builder, deadline: int | None, floors: Ints, random: Random) -> Chain:
    network = builder.network
    count, resources = len(network.duration), len(network.unit)
    deadline = NEVER if deadline is None else deadline
    is_pinned, profile = builder.pinned(), builder.new_profile()
    rows = rows_in(profile)

    def direction(mirrored: bool, release: Ints) -> Direction:
        links = builder.links(mirrored=mirrored)
        free = ~(is_pinned[links.before] | is_pinned[links.after])
        before, after, value = links.before[free], links.after[free], links.value[free]
        rows = sparse_rows(count, after, before, value), sparse_rows(count, before, after, value)
        anchored = builder.new_anchored(mirrored=mirrored, pinned=is_pinned)
        return Direction(*rows, release, bool(links.is_lead[free].any()), anchored)

    archive = new_archive(count, resources, len(rows) > 0)
    archive.rows[:] = rows
    return Chain(
        forwards=direction(mirrored=False, release=network.earliest),
        backwards=direction(mirrored=True, release=zeros(count)),
        ranges=_ranges(builder.rows, floors),
        pinned=int(is_pinned.sum()),
        is_pinned=is_pinned,
        alternatives=builder.alternatives,
        is_dated=bool(is_pinned.any()) or builder.has_dates_before(deadline),
        deadline=deadline,
        latest_finish=builder.latest_finishes(),
        archive=archive,
        energies=archive.resource_cost.copy(),
        weights=np.full(count, 1 / max(1, count)),
        best=zeros(count),
        best_rows=rows.copy(),
        best_cost=np.array([np.inf]),
        trial=Trial(
            order=zeros(count),
            starts=zeros(count),
            late_starts=zeros(count),
            capacities=zeros(resources),
            room=zeros(resources),
            anchors=first_anchors(builder.alternatives),
            rows=rows,
            key=zeros(count),
            sorted=zeros(count),
            buckets=zeros(2 * count + 256),
        ),
        profile=profile,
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
