"""What the uneven builder reads and writes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.builders.grid import NARROW, WHOLE, WIDE, Grid, new_grid
from lowpeak.solver.builders.serial import CELLS_PER_DEMAND, EXTENT, MOST_CELLS
from lowpeak.solver.builders.steps import Steps, new_steps
from lowpeak.solver.builders.uneven.clock import Clock, Lateness, lateness_of, new_clock
from lowpeak.solver.kernels.vectors import LANES
from lowpeak.solver.model.calendars import Calendars
from lowpeak.solver.model.network import Ints, Network, Rows, ints, sparse_rows
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import OVERHANG, Activity, Problem
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.tables import Record, Table, fields, new_record

#: Tables and the grid reach this many critical paths. A schedule that runs past them is built on steps.
REACH, LEAST_WIDTH = 6, 2048
MOST_TABLE_CELLS = 1 << 20
LIMIT = fields("begin end amount")


class Blocks(NamedTuple):
    """An activity's parts that run at the same time make a block. Its blocks begin at `begin[activity]`."""

    begin: Ints
    calendar: Ints
    offset: Ints
    #: An overhang's is that of the start in hand.
    duration: Ints
    is_overhang: NDArray[np.bool_]
    #: By block: resource and amount.
    demands: Rows


class Limits(NamedTuple):
    """Availability. A resource's limits begin at `first[resource]`."""

    first: Ints
    #: As given, and as the pass in hand meets them.
    given: Table
    met: Table


class UnevenProfile(NamedTuple):
    """One thread's scratch space."""

    uses_grid: bool
    grid: Grid
    steps: Steps
    is_mixed: NDArray[np.bool_]
    clock: Clock
    blocks: Blocks
    limits: Limits
    lateness: Lateness
    calendar: Ints
    own_duration: Ints
    #: By activity: whether it has demands, all from start to finish, and on no resource with limits.
    is_simple: NDArray[np.bool_]
    #: From start to finish, in the schedule that it holds.
    duration: Ints
    extent: Record


def clock_for(calendars: Calendars, critical_path: int) -> Clock:
    wanted = max(LEAST_WIDTH, REACH * critical_path)
    return new_clock(calendars, min(wanted, MOST_TABLE_CELLS // len(calendars)))


def new_uneven_profile(recount: Recount, network: Network, clock: Clock) -> UnevenProfile:
    problem, parts, resources = recount.problem, recount.parts, len(network.unit)
    blocks = _blocks(parts, len(network.duration))
    horizon = min(clock.width, MOST_CELLS // max(1, resources)) - 2 * LANES
    budget = CELLS_PER_DEMAND * len(parts.resource)
    # Steps are slow where a resource is mixed, as each break then makes two.
    is_worth_it = parts.is_mixed.any() or (
        resources * network.critical_path <= budget and network.duration[parts.activity].sum() <= budget
    )
    uses_grid = bool(is_worth_it and _pays_per_tick(recount) and horizon > network.critical_path)
    pieces = np.bincount(parts.resource, most_pieces(parts), resources).astype(np.int64)
    limits = np.array([limit for resource in problem.resources for limit in resource.available], LIMIT)
    return UnevenProfile(
        uses_grid=uses_grid,
        grid=new_grid(blocks.demands, resources, horizon if uses_grid else 0, (NARROW, WIDE, WHOLE)),
        # A shift to the left books each part twice.
        steps=new_steps(np.append(0, np.cumsum(2 * pieces))),
        is_mixed=parts.is_mixed,
        clock=clock,
        blocks=blocks,
        limits=Limits(first_limits(problem), limits, limits.copy()),
        lateness=lateness_of(problem),
        calendar=recount.calendar,
        own_duration=recount.duration,
        is_simple=np.array([_is_simple(problem, activity) for activity in problem.activities], np.bool_),
        duration=network.duration.copy(),
        extent=new_record(EXTENT),
    )


def first_limits(problem: Problem) -> Ints:
    return np.cumsum(ints([0, *(len(resource.available) for resource in problem.resources)]))


def _is_simple(problem: Problem, activity: Activity) -> bool:
    used = [problem.resources[index] for index, amount in activity.demands.items() if amount]
    return bool(used and activity.duration) and not activity.parts and not any(r.available for r in used)


def _pays_per_tick(recount: Recount) -> bool:
    """Not where a stretch of work is hundreds of ticks, as in a plan in minutes."""
    calendars = recount.problem.calendars
    return calendars.cycle <= 2 * LANES * int(calendars.table["repeated"].max())


def _blocks(parts: Parts, activities: int) -> Blocks:
    # The longest comes first, as it is the likeliest to move the activity.
    keys = np.stack((parts.activity, -parts.duration, parts.offset, parts.calendar), axis=1)
    distinct, block = np.unique(keys, axis=0, return_inverse=True)
    activity, shortness, offset, calendar = distinct.T.copy()
    begin = np.searchsorted(activity, np.arange(activities + 1)).astype(np.int64)
    demands = sparse_rows(len(activity), block.ravel(), parts.resource, parts.amount)
    return Blocks(begin, calendar, offset, -shortness, shortness == OVERHANG, demands)


def most_pieces(parts: Parts) -> Ints:
    """How many unbroken loads each part can make, wherever it lies."""
    calendars, most = parts.calendars, np.ones(len(parts.resource), np.int64)
    is_cut = parts.is_mixed[parts.resource]
    for calendar in np.unique(parts.calendar[is_cut]):
        chosen = is_cut & (parts.calendar == calendar)
        row, duration = calendars.table[calendar], parts.longest[chosen]
        lengths = calendars.stretches_of(calendar)["length"][: -row["repeated"]]
        irregular = np.searchsorted(np.cumsum(np.sort(lengths)), duration, "right")
        most[chosen] = 2 + irregular + (duration // row["gain"] + 1) * row["repeated"]
    return np.minimum(most, parts.longest).clip(1)
