"""In `level`, work that has started or is pinned may pass a limit. No other work may join it there."""

from collections.abc import Iterator
from itertools import groupby

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import printed
from lowpeak.service.project.phrases import listed
from lowpeak.service.project.warnings import ProjectWarning, warning
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.dates import worded
from lowpeak.service.results.overloads import overloads_of
from lowpeak.solver.model.reason import Moment


def only_fixed_work_overloads(project: Project, audited: Audit) -> bool:
    """Whether that is all that a schedule breaks."""
    fixed = {activity.id for activity in project.work if activity.start is not None}
    return all(breach.rule in ("max", "available") for breach in audited.breaches) and all(
        fixed.issuperset(overload.activities) for overload in overloads_of(project, audited)
    )


def fixed_overloads(project: Project, audited: Audit) -> Iterator[ProjectWarning]:
    name_of = {activity.id: activity.name or activity.id for activity in project.work}
    for resource, found in groupby(overloads_of(project, audited), lambda overload: overload.resource):
        overloads = list(found)
        worst = max(overloads, key=lambda overload: overload.load - overload.limit)
        ids = dict.fromkeys(name for overload in overloads for name in overload.activities)
        names = listed([name_of[each] for each in ids])
        when = worded(project, (Moment(worst.time, is_finish=False),))
        yield warning(
            "fixed-overload",
            f"Work that has started or has a fixed start needs {printed(worst.load)} of "
            f"{resource.name or resource.id} at {when}, where the limit is {printed(worst.limit)}. "
            f"It stays where it is, and the rest is levelled around it: {names}.",
            ids,
        )
