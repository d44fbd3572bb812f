"""Holds the work that was promised for the coming weeks."""

from dataclasses import replace

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.planning.warm_start import aimed_at, first_schedule, former_crews, planned_starts
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.former import Former
from lowpeak.service.project.model import Activity, Pin, Project
from lowpeak.solver.bounds.infeasibility import evident_reason
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.searches.common.search import Search


def refuse_idle_freeze(project: Project, has_starts: bool, pointer: str) -> None:
    if project.freeze is not None and not (has_starts or project.has_plan):
        detail = "Nothing has a date to be frozen at. Start from an earlier result, or give planned starts."
        raise InvalidInput([Fault(pointer, detail)])


def with_frozen_work(project: Project, former: Former | None) -> Project:
    """Pins what was to start before its `freeze`, where a plain shift has it and in the mode that it had."""
    if (freeze := project.freeze) is None:
        return project
    former = former or Former({})
    promised = replace(former, starts={**planned_starts(project), **former.starts})
    free = (activity.id for activity in project.work if activity.start is None)
    frozen = {name for name in free if promised.starts.get(name, freeze) < freeze}
    if not frozen:
        return project
    fixed_modes = {activity.id: activity.fixed_mode for activity in project.work if activity.fixed_mode}
    modes = {a.id: promised.modes.get(a.id, a.modes[0].id) for a in project.work if a.modes} | fixed_modes
    # A date that the frozen work misses is for the search to report, and must not pull that work forward.
    compiled = aimed_at(compile_project(_without_latest_dates(project.in_modes(modes))), promised)
    search = Search(compiled.problem, Options())
    if evident_reason(search.timing) is not None:
        return project
    # Imported late, as only a freeze has a use for numba here.
    from lowpeak.solver.searches.finishing.plain_shift import plain_shift

    first = first_schedule(compiled, promised, search.timing)
    starts = compiled.starts_by_id(
        plain_shift(search, first, former_crews(compiled, promised, first)).starts.tolist()
    )

    def pinned(activity: Activity) -> Activity:
        return replace(activity, start=starts[activity.id], pin=Pin(), fixed_mode=modes.get(activity.id))

    return replace(project, activities=tuple(pinned(a) if a.id in frozen else a for a in project.activities))


def _without_latest_dates(project: Project) -> Project:
    activities = (a if a.finish_by is None else replace(a, finish_by=None) for a in project.activities)
    return replace(project, activities=tuple(activities), deadline=None)
