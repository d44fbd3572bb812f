"""A problem as flat arrays, which is what compiled kernels read."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.problem import NEVER, Activity, Link, Problem, holds_finish, node_of
from lowpeak.solver.model.timing import Timing

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Rows(NamedTuple):
    """Sparse rows: row `i` holds `(index[j], value[j])` for `j` in `range(begin[i], begin[i + 1])`."""

    begin: Ints
    index: Ints  # type: ignore[assignment]
    value: Ints


class Network(NamedTuple):
    """Of an uneven problem, the durations, gaps, tails and price of lateness are only a likeness to steer by.

    They are those of the earliest starts, and a demand is the greatest of its parts. With modes, all but
    `limit` is of the problem's relaxation.
    """

    duration: Ints
    earliest: Ints
    latest: Ints
    tail: Ints
    order: Ints
    #: By activity: the other end of each link, and the gap from start to start. One stands for all of a pair.
    predecessors: Rows
    successors: Rows
    #: Likewise by activity, those that its maximum lags push.
    max_lags: Rows
    #: By activity: resource and amount. Milestones and zero amounts are left out.
    demands: Rows
    #: By resource: activity and amount.
    users: Rows
    unit: Ints
    owned: Ints
    #: The greatest capacity: `max`, or enough to run everything at once if that is less.
    limit: Ints
    #: Prices as floats, to steer a search. `Search.offer` counts the exact cost.
    price: Floats
    tardiness_price: float
    #: `NEVER` where there is no due date.
    due: int
    critical_path: int


class Alternatives(NamedTuple):
    """Those that the dates let hold. Group `g` has the ones in `range(begin[g], begin[g + 1])`."""

    begin: Ints
    #: By group: the node for an end of a summary, and whether that end is its finish.
    node: Ints
    is_finish: Flags
    #: By alternative: the activity under that summary.
    activity: Ints


def open_alternatives(timing: Timing) -> tuple[Alternatives, list[Link]]:
    """And their links. A group of which none can hold is kept whole, and leaves the problem no schedule."""
    groups = timing.rules.problem.alternatives
    kept = [[link for link in group if timing.can_hold(link)] or group for group in groups]
    nodes, sizes = ints(map(node_of, groups)), ints(map(len, kept))
    links = list(chain(*kept))
    is_finish = np.array([holds_finish(group) for group in groups], np.bool_)
    before, after = ints(link.predecessor for link in links), ints(link.successor for link in links)
    activities = np.where(np.repeat(is_finish, sizes), after, before)
    return Alternatives(np.append(0, np.cumsum(sizes)), nodes, is_finish, activities), links


def build_network(problem: Problem, timing: Timing) -> Network:
    count, resources = len(problem.activities), problem.resources
    rules, earliest, calendars = timing.rules, timing.earliest, problem.calendars
    before, after, gap = _gaps(timing, timing.links)
    demands = rows_of_amounts([activity.needs for activity in rules.problem.activities])
    greatest = demands
    if problem.has_choices:
        greatest = rows_of_amounts([_greatest_needs(activity) for activity in problem.activities])
    unit, total = ints(r.unit for r in resources), np.zeros(len(resources), np.int64)
    np.add.at(total, greatest.index, greatest.value)
    return Network(
        duration=ints(rules.finish(index, start) - start for index, start in enumerate(earliest)),
        earliest=ints(earliest),
        latest=ints(timing.latest),
        tail=ints(timing.tail),
        order=ints(timing.order),
        predecessors=sparse_rows(count, after, before, gap),
        successors=sparse_rows(count, before, after, gap),
        max_lags=sparse_rows(count, *_gaps(timing, problem.max_lags)),
        demands=demands,
        users=sparse_rows(len(resources), demands.index, row_of_each(demands), demands.value),
        unit=unit,
        owned=ints(r.owned for r in resources),
        limit=np.minimum(ceil_div(total, unit), ints(NEVER if r.max is None else r.max for r in resources)),
        price=np.array([float(r.unit_cost) for r in resources], np.float64),
        tardiness_price=problem.tardiness_cost * calendars.periods_a_tick,
        due=NEVER if problem.due is None else calendars.last_time_of(problem.due),
        critical_path=timing.critical_path,
    )


def _gaps(timing: Timing, links: Iterable[Link]) -> Ints:
    """Three columns: the two ends of each linked pair, and its gap."""
    gaps: dict[tuple[int, int], int] = {}
    for link in links:
        pair, start = (link.predecessor, link.successor), timing.earliest[link.predecessor]
        gaps[pair] = max(timing.rules.ready(link, start) - start, gaps.get(pair, -NEVER))
    return _columns((*pair, gap) for pair, gap in gaps.items())


def every_gap(network: Network) -> tuple[Ints, Ints, Ints]:
    """Of the links and the maximum lags: what pushes, what is pushed, and the gap."""
    links, lags = network.successors, network.max_lags
    before = np.append(row_of_each(links), row_of_each(lags))
    return before, np.append(links.index, lags.index), np.append(links.value, lags.value)


def _greatest_needs(activity: Activity) -> Mapping[int, int]:
    return dict(sorted(need for mode in activity.modes for need in mode.needs.items()))


def rows_of_amounts(amounts: Sequence[Mapping[int, int]]) -> Rows:
    """A row for each, by resource. Amounts of 0 are left out."""
    row, resource, amount = _columns(
        (row, resource, amount)
        for row, each in enumerate(amounts)
        for resource, amount in each.items()
        if amount
    )
    return sparse_rows(len(amounts), row, resource, amount)


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def sparse_rows(count: int, row: Ints, index: Ints, value: Ints) -> Rows:
    by_row = np.argsort(row, kind="stable")
    begin = np.searchsorted(row[by_row], np.arange(count + 1)).astype(np.int64)
    return Rows(begin, index[by_row], value[by_row])


def row_of_each(rows: Rows) -> Ints:
    """The row that each entry stands in."""
    return np.repeat(np.arange(len(rows.begin) - 1, dtype=np.int64), np.diff(rows.begin))


def _columns(triples: Iterable[tuple[int, int, int]]) -> Ints:
    return ints(number for triple in triples for number in triple).reshape(-1, 3).T
