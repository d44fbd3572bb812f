"""Puts the rules that a schedule breaks into words."""

from collections.abc import Mapping
from fractions import Fraction

from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import listed, units_text
from lowpeak.service.results.checker import Audit, Breach, Rule
from lowpeak.service.results.dates import spelt
from lowpeak.service.results.records import BrokenRule

_MESSAGES: dict[Rule, str] = {
    "link": "{last} {verb} at {found}, but its {subject} link from {first} allows {limit} at the earliest.",
    "max_lag": "{last} {verb} at {found}, but its maximum lag from {first} allows {limit} at the latest.",
    "not_before": "{last} starts at {found}, but may not start before {limit}.",
    "start": "{last} starts at {found}, but its start is fixed at {limit}.",
    "finish_by": "{last} finishes at {found}, but must finish by {limit}.",
    "deadline": "The project finishes at {found}, but its deadline is {limit}. Too late: {all}.",
    "max": "The schedule needs {found} of {subject}, whose limit is {limit}. Its peak is made by {all}.",
    "calendar": "{last} starts at {found}, when its calendar does not work. It next works at {limit}.",
    "available": "At {time}, {subject} has {limit} available, and {found} is needed by {all}.",
    "mode": "{last} must be done in its mode {subject}.",
}
_OF_RESOURCES = ("max", "available")


def broken_rules(project: Project, audit: Audit) -> list[BrokenRule]:
    activities, resources = activity_names(project), resource_names(project)
    return [
        {
            "rule": breach.rule,
            "message": _message(project, breach, activities, resources),
            "activities": breach.activities,
            "resources": [breach.subject] if breach.rule in _OF_RESOURCES else [],
        }
        for breach in audit.breaches
    ]


def _message(
    project: Project, breach: Breach, activities: Mapping[str, str], resources: Mapping[str, str]
) -> str:
    def figure(number: int | Fraction) -> str:
        if breach.is_finish is None:
            return units_text(number)
        return spelt(project, int(number), is_finish=breach.is_finish)

    names = [activities[each] for each in breach.activities]
    return _MESSAGES[breach.rule].format(
        first=names[0],
        last=names[-1],
        all=listed(names),
        verb="finishes" if breach.is_finish else "starts",
        subject=resources[breach.subject] if breach.rule in _OF_RESOURCES else breach.subject,
        time=spelt(project, breach.time, is_finish=False),
        found=figure(breach.found),
        limit=figure(breach.limit),
    )
