"""The tables that a play-out reads and writes. Each thread has its own."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.uneven.clock import Clock
from lowpeak.solver.builders.uneven.links import coded_links
from lowpeak.solver.builders.uneven.profile import LIMIT, first_limits
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import NEVER, Link, Problem
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.tables import Table, fields, new_table
from lowpeak.solver.model.uncertainty import Loss, Uncertainty

NONE = -1

_NODE = fields(
    # It starts on its `calendar`, and its duration runs on `works_on`. They differ for a milestone.
    "duration calendar works_on release start_by finish_by "
    # Its rows among the links that lead to it, among `outgoing`, and among the parts.
    "first_link stop_link first_out stop_out first_part stop_part "
    # In the order, and in the sequence. It `looks_back` if a successor stands before it in the sequence.
    "rank place waiting looks_back is_moved "
    # In the run in hand. It was `held` that long by a predecessor that stands after it, its `holder`.
    "held holder start finish "
    # The activity that it last waited for, and the resource if that had no room.
    "cause short_of "
    # Counts of runs: those in which it set the finish, the last of them, and those in which it missed a date.
    "critical last_critical missed"
)
#: The `risk` that brings it about, if one does. An alternative `is_on` only as its summary's anchor.
_LINK = fields("predecessor successor code risk is_on tries missed")
_PART = fields(
    # It `opens` its activity's parts on that resource, and then knows the next user, its `follower`.
    "resource amount offset duration calendar opens follower "
    # In the run in hand: its range of own time, and what its crew was like before it.
    "first last over_before load_before last_start_before last_starter_before"
)
_CREW = fields(
    # Its bookings, by rising end, are from `first_booking` to `stop_booking`. Those before `over` have ended.
    "room first_limit stop_limit first_booking over stop_booking last_start last_starter last_part "
    # The sum of the rest. It `is_simple` if that is its true load, which then only falls with time.
    "load is_simple "
    # In how many late runs the finish waited for it.
    "waits"
)
_BOOKING = fields("begin end amount calendar activity")
_LOSS = fields("risk resource amount end length calendar")


class Play(NamedTuple):
    clock: Clock
    nodes: Table
    #: By successor. `outgoing` has their numbers by predecessor.
    links: Table
    outgoing: Ints
    max_lags: Table
    #: By activity, and then by resource.
    parts: Table
    #: By resource.
    crews: Table
    limits: Table
    bookings: Table
    losses: Table
    #: The activities by start, which is the order that each resource takes them in.
    order: Ints
    #: The sequence in which their times are worked out: as it is lined up, and as the run in hand has it.
    lined_up: Ints
    sequence: Ints

    def copy(self) -> "Play":
        clock, *tables = self
        return Play(clock, *(np.copy(table) for table in tables))


class Layout(NamedTuple):
    play: Play
    #: For each row of the play's links, its place among the problem's links and then its alternatives.
    link_numbers: Ints
    #: For each row of its parts, the entry of `Recount.parts`.
    part_numbers: Ints


def lay_out(recount: Recount, uncertainty: Uncertainty, clock: Clock) -> Layout:
    problem, parts = recount.problem, recount.parts
    count, resources = len(problem.activities), len(problem.resources)
    given = [*problem.links, *chain(*problem.alternatives)]
    risky = {risk: link for risk, (_, link) in enumerate(uncertainty.risks) if isinstance(link, Link)}
    links = _link_table([*given, *risky.values()])
    links["risk"][len(given) :] = list(risky)
    link_numbers = np.argsort(links["successor"], kind="stable")
    links = links[link_numbers]
    outgoing = np.argsort(links["predecessor"], kind="stable")

    part_numbers = np.argsort(parts.activity, kind="stable")
    columns = {
        name: getattr(parts, name)[part_numbers]
        for name in ("resource", "amount", "offset", "duration", "calendar")
    }
    owners = parts.activity[part_numbers]
    opens = np.diff(owners * resources + columns["resource"], prepend=NONE) != 0

    nodes = _node_table(recount)
    for name, keys in (
        ("link", links["successor"]),
        ("out", links["predecessor"][outgoing]),
        ("part", owners),
    ):
        edges = np.searchsorted(keys, np.arange(count + 1))
        nodes[f"first_{name}"], nodes[f"stop_{name}"] = edges[:-1], edges[1:]

    losses, limits = _loss_table(problem, uncertainty), first_limits(problem)
    bookings = parts.begin + np.append(0, np.cumsum(np.bincount(losses["resource"], minlength=resources)))
    crews = new_table(
        _CREW, resources, first_limit=limits[:-1], stop_limit=limits[1:], first_booking=bookings[:-1]
    )
    crews["is_simple"] = ~parts.is_mixed & (np.diff(limits) == 0)
    crews["is_simple"][np.append(losses["resource"], parts.resource[parts.offset > 0])] = False
    play = Play(
        clock,
        nodes,
        links,
        outgoing,
        _link_table(list(problem.max_lags)),
        new_table(_PART, len(owners), opens=opens, **columns),
        crews,
        np.array([limit for resource in problem.resources for limit in resource.available], LIMIT),
        new_table(_BOOKING, int(bookings[-1])),
        losses,
        *np.zeros((3, count), np.int64),
    )
    return Layout(play, link_numbers, part_numbers)


def _node_table(recount: Recount) -> Table:
    activities, calendars = recount.problem.activities, recount.problem.calendars
    release = ints(max(0, activity.not_before) for activity in activities)
    is_fixed = (ints(activity.is_fixed for activity in activities) > 0) & (recount.duration > 0)
    return new_table(
        _NODE,
        len(activities),
        duration=recount.duration,
        calendar=recount.calendar,
        works_on=np.where(
            recount.duration + recount.calendar > 0, recount.calendar, calendars.period_calendar
        ),
        release=release,
        # A fixed start is given as a latest finish, which a longer duration misses though the start is kept.
        start_by=np.where(is_fixed, release, NEVER),
        finish_by=np.where(is_fixed, NEVER, recount.finish_by),
    )


def _link_table(links: list[Link]) -> Table:
    before, after, code, _ = coded_links(links, mirrored=False)
    return new_table(_LINK, len(links), predecessor=before, successor=after, code=code, risk=NONE, is_on=1)


def _loss_table(problem: Problem, uncertainty: Uncertainty) -> Table:
    calendar = problem.calendars.period_calendar
    rows = [
        (
            risk,
            loss.resource,
            loss.units * problem.resources[loss.resource].unit,
            loss.end,
            loss.length or 0,
            calendar,
        )
        for risk, (_, loss) in enumerate(uncertainty.risks)
        if isinstance(loss, Loss)
    ]
    return np.array(rows, _LOSS)
