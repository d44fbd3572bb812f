"""Makes a whole first schedule out of starts that may be partial or out of date."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from lowpeak.service.planning.compilation import Compiled
from lowpeak.service.project.former import Former
from lowpeak.service.project.limits import MAX_HORIZON
from lowpeak.service.project.model import Project
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.pricing import capacities_for
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import Timing, relaxed_timing


def planned_starts(project: Project) -> dict[str, int]:
    return {a.id: a.planned_start for a in project.work if a.planned_start is not None}


def initial_starts(
    compiled: Compiled, timing: Timing, wanted: Mapping[str, int], *, mends: bool = True
) -> list[int]:
    """Moves a start only as far as links and dates require, so a valid schedule stays as it is.

    An activity with no start given goes as early as it can, and so do the ends of summaries. Unless it
    `mends`, the given starts stay as they are, whatever they break.
    """
    given = {node: wanted[leaf] for node, leaf in enumerate(compiled.leaf_ids) if leaf in wanted}
    if not mends:
        # Not from the earliest starts, which follow from links that the given starts may break.
        activities = enumerate(compiled.problem.activities)
        return timing.mended((given.get(node, activity.not_before) for node, activity in activities), given)
    windows = enumerate(zip(timing.earliest, timing.latest, strict=True))
    return timing.mended(
        max(first, min(given.get(node, 0), last, MAX_HORIZON)) for node, (first, last) in windows
    )


def first_schedule(compiled: Compiled, former: Former, timing: Timing | None = None) -> Schedule:
    """`timing` is that of the problem, if it has no modes and that is at hand."""
    modes = compiled.modes_by_node(former.modes)
    timing = timing or relaxed_timing(compiled.problem.in_modes(modes))
    return Schedule(ints(initial_starts(compiled, timing, former.starts)), modes)


def aimed_at(compiled: Compiled, former: Former) -> Compiled:
    """Its activities are planned where that schedule has them, and so stay there if it costs nothing."""
    starts = {
        node: former.starts[leaf] for node, leaf in enumerate(compiled.leaf_ids) if leaf in former.starts
    }
    activities = (
        replace(activity, planned=starts[node]) if node in starts else activity
        for node, activity in enumerate(compiled.problem.activities)
    )
    return replace(compiled, problem=replace(compiled.problem, activities=tuple(activities)))


def former_crews(compiled: Compiled, former: Former, first: Schedule) -> Ints:
    """The capacities that the work had before it slipped, as far as its former finishes tell."""
    problem, starts = compiled.problem.in_modes(first.modes), first.starts.copy()
    parts, finishes = Parts(problem), np.full(len(starts), -1, np.int64)
    for node, leaf in enumerate(compiled.leaf_ids):
        if leaf in former.finishes or (leaf in former.starts and not problem.activities[node].is_fixed):
            starts[node], finishes[node] = former.starts[leaf], former.finishes.get(leaf, -1)
    ends, finish = parts.own_ends(starts), finishes[parts.activity]
    own_finish = problem.calendars.before_each(parts.calendar, finish.clip(0))
    duration = ints(activity.duration for activity in problem.activities)[parts.activity]
    is_last = (parts.offset + parts.duration >= duration) & (parts.calendar == parts.activity_calendar)
    ends = np.where(finish < 0, ends, np.where(is_last, own_finish, np.minimum(ends, own_finish)))
    loads, _ = parts.loads(parts.own_starts(starts), ends)
    return capacities_for(loads, ints(resource.unit for resource in problem.resources))
