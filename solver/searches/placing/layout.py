"""A problem as placing reads it. Only a change of mode changes it, so with modes each thread has its own."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.modal.table import ModeTable, new_mode_table
from lowpeak.solver.builders.uneven.clock import Clock, Lateness, lateness_of
from lowpeak.solver.builders.uneven.links import coded_links
from lowpeak.solver.builders.uneven.profile import LIMIT, clock_for, first_limits, most_pieces
from lowpeak.solver.kernels.vectors import GREATEST_LOAD, LANES
from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.network import Alternatives, Ints, Rows, ints, open_alternatives, sparse_rows
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import NEVER
from lowpeak.solver.model.tables import Table, fields, new_table
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.placing.slots import Fillings, fillings_of, slots_of

UNPLANNED = -1
#: A resource has a grid if it has this many events, and no more ticks than this for each.
FEWEST_EVENTS_FOR_A_GRID, TICKS_AN_EVENT = 64, 32
#: Each `first_` and `stop_` field bounds a range of another table.
_ACTIVITY = fields("calendar duration earliest latest planned first_part stop_part")
_PART = fields("calendar duration resource amount offset first_event stop_event")
_RESOURCE = fields(
    "calendar unit owned most first_place stop_place first_limit stop_limit first_tick stop_tick",
    "peak_price period_price return_price",
)


class Layout(NamedTuple):
    activities: Table
    parts: Table
    resources: Table
    #: In the own time of their resource.
    limits: Table
    #: The maximum lags are among these.
    predecessors: Rows
    successors: Rows
    alternatives: Alternatives
    #: By activity: the groups of alternatives that it is in.
    groups: Rows
    clock: Clock
    lateness: Lateness
    #: The activities that have more than one start.
    movable: Ints
    #: What most lengths are a multiple of.
    grain: int
    modes: ModeTable
    fillings: Fillings
    #: With modes or maximum lags, the windows do not keep a move from breaking a link.
    may_break_links: bool


def new_layout(search: Search, horizon: int, most_events: int) -> Layout:
    """Where cutting loads at their breaks would pass `most_events`, they count from start to finish."""
    problem, network, recount = search.problem, search.network, (search.modes or search).recount
    parts, table = recount.parts, search.builder.mode_table if search.modes else new_mode_table(None)
    count, calendar, slots = (
        len(network.duration),
        _resource_calendars(search, parts),
        slots_of(parts, search.modes),
    )
    pieces = np.zeros(len(slots.part), np.int64)
    np.maximum.at(
        pieces, slots.slot, np.where(parts.calendar == calendar[parts.resource], 1, most_pieces(parts))
    )
    events = 2 * pieces if 2 * pieces.sum() <= most_events else np.full_like(pieces, 2)
    latest = np.maximum(network.earliest, ints(search.timing.latest_for(horizon)))
    activities = new_table(
        _ACTIVITY,
        count,
        calendar=search.recount.calendar,
        duration=search.recount.duration,
        earliest=network.earliest,
        latest=latest,
        planned=[UNPLANNED if a.planned is None else a.planned for a in problem.activities],
        **_ranges("part", np.bincount(slots.activity, minlength=count)),
    )
    columns = {
        name: getattr(parts, name)[slots.part]
        for name in ("calendar", "duration", "resource", "amount", "offset")
    }
    before = problem.calendars.before
    limits = [
        (before(own, begin), before(own, end) if end < NEVER else NEVER, amount)
        for resource, own in zip(problem.resources, calendar.tolist(), strict=True)
        for begin, end, amount in resource.available
    ]
    places = np.bincount(columns["resource"], events, len(calendar)).astype(np.int64)
    alternatives = open_alternatives(search.timing)[0]
    links = coded_links((*search.timing.links, *problem.max_lags), mirrored=False)
    return Layout(
        activities=activities,
        parts=new_table(_PART, len(events), **columns, **_ranges("event", events)),
        resources=_resources(
            search, calendar, places, grid_sizes(search, places, search.recount.makespan(latest))
        ),
        limits=np.array(limits, LIMIT),
        predecessors=sparse_rows(count, links.after, links.before, links.value),
        successors=sparse_rows(count, links.before, links.after, links.value),
        alternatives=alternatives,
        groups=_groups_by_activity(count, alternatives),
        clock=clock_for(problem.calendars, network.critical_path if len(problem.calendars) > 1 else 0),
        lateness=lateness_of(problem),
        movable=np.flatnonzero(network.earliest < latest).astype(np.int64),
        grain=_grain(recount.duration),
        modes=table,
        may_break_links=bool(len(table.flexible) or problem.max_lags),
        fillings=fillings_of(parts, slots, search.modes),
    )


def _resource_calendars(search: Search, parts: Parts) -> Ints:
    """The time in which each resource's load is kept: that of its hire, or else of all its demands."""
    resources = search.problem.resources
    calendar = np.full(len(resources), ALWAYS, np.int64)
    calendar[parts.resource] = np.where(parts.is_mixed[parts.resource], ALWAYS, parts.calendar)
    return ints(
        r.calendar if r.period_cost else own for r, own in zip(resources, calendar.tolist(), strict=True)
    )


def grid_sizes(search: Search, events: Ints, horizon: int) -> Ints:
    """By resource; 0 for none. A grid knows no returns or limits, and a mode could take work past its end."""
    parts = search.recount.parts
    calendar = _resource_calendars(search, parts)
    ticks = search.problem.calendars.before_each(calendar, np.full_like(calendar, horizon))
    suits = (events >= FEWEST_EVENTS_FOR_A_GRID) & (ticks <= TICKS_AN_EVENT * events) & (search.modes is None)
    suits &= np.bincount(parts.resource, parts.amount, len(calendar)) < GREATEST_LOAD
    suits &= ints(r.return_cost is None and not r.available for r in search.problem.resources) > 0
    return np.where(suits, (ticks // LANES + 2) * LANES, 0)


def events_without_a_grid(layout: Layout) -> int:
    """A resource that has a grid is priced from that. Any other has all its events swept."""
    resources = layout.resources[layout.resources["first_tick"] == layout.resources["stop_tick"]]
    return int((resources["stop_place"] - resources["first_place"]).sum())


def _resources(search: Search, calendar: Ints, events: Ints, ticks: Ints) -> Table:
    network, resources = search.network, search.problem.resources
    return new_table(
        _RESOURCE,
        len(resources),
        calendar=calendar,
        unit=network.unit,
        owned=np.minimum(network.owned, network.limit),
        most=network.limit,
        peak_price=network.price,
        period_price=[float(r.period_cost) for r in resources],
        return_price=[np.inf if r.return_cost is None else float(r.return_cost) for r in resources],
        **_ranges("place", events),
        **_ranges("tick", ticks),
        **_ranges("limit", np.diff(first_limits(search.problem))),
    )


def _ranges(name: str, sizes: Ints) -> dict[str, Ints]:
    stops = np.cumsum(sizes)
    return {f"first_{name}": stops - sizes, f"stop_{name}": stops}


def _groups_by_activity(count: int, alternatives: Alternatives) -> Rows:
    groups = np.arange(len(alternatives.node), dtype=np.int64)
    group = np.append(groups, np.repeat(groups, np.diff(alternatives.begin)))
    return sparse_rows(count, np.append(alternatives.node, alternatives.activity), group, group)


def _grain(durations: Ints) -> int:
    lengths = durations[durations > 0]
    tried = np.unique(np.gcd(lengths[:-1], lengths[1:]))[::-1][:200]
    return int(next((grain for grain in tried if np.mean(lengths % grain == 0) >= 0.9), 1))
