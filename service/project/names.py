"""What messages call activities and resources. An imported id may be one that the planner never sees."""

from collections import Counter
from collections.abc import Iterable

from lowpeak.service.project.model import Project


def distinct_names(members: Iterable[tuple[str, str | None]]) -> dict[str, str]:
    """From ids and names, the name for each id. Where a name repeats, the id tells them apart."""
    given = dict(members)
    counts = Counter(given.values())
    names = {key: name or key for key, name in given.items()}
    return names | {key: f"{name} [{key}]" for key, name in given.items() if name and counts[name] > 1}


def activity_names(project: Project) -> dict[str, str]:
    return distinct_names((activity.id, activity.name) for activity in project.activities)


def resource_names(project: Project) -> dict[str, str]:
    return distinct_names((resource.id, resource.name) for resource in project.resources)
