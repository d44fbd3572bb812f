"""In `level`, work that has started or is pinned may pass a limit. No other work may join it there."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import listed, units_text
from lowpeak.service.project.warnings import ProjectWarning, warning
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.dates import spelt
from lowpeak.service.results.overloads import Overload


def only_fixed_work_overloads(project: Project, audited: Audit, overloads: Sequence[Overload]) -> bool:
    """Whether that is all that a schedule breaks."""
    fixed = {activity.id for activity in project.work if activity.start is not None}
    return all(breach.rule in ("max", "available") for breach in audited.breaches) and all(
        fixed.issuperset(overload.activities) for overload in overloads
    )


def fixed_overloads(project: Project, every_overload: Sequence[Overload]) -> Iterator[ProjectWarning]:
    if not every_overload:
        return
    name_of, resource_name_of = activity_names(project), resource_names(project)
    for resource, found in groupby(every_overload, lambda overload: overload.resource):
        overloads = list(found)
        worst = max(overloads, key=lambda overload: overload.load - overload.limit)
        ids = dict.fromkeys(name for overload in overloads for name in overload.activities)
        names = listed([name_of[each] for each in ids])
        when = spelt(project, worst.time, is_finish=False)
        yield warning(
            "fixed-overload",
            f"Work that has started or has a fixed start needs {units_text(worst.load)} of "
            f"{resource_name_of[resource.id]} at {when}, where the limit is {units_text(worst.limit)}. "
            f"It stays where it is, and the rest is levelled around it: {names}.",
            ids,
            [resource.id],
        )
