"""What a file for a planner's tool says of maximum lags, which no such tool keeps."""

from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import listed
from lowpeak.service.results.lengths import max_lag_text

NOT_KEPT = "Your tool will not keep this when dates change"


def lag_notes(project: Project) -> dict[str, list[str]]:
    """By successor, a sentence for each link that has one."""
    notes: dict[str, list[str]] = {}
    names = activity_names(project) if project.lagged_links else {}
    for successor, link in project.lagged_links:
        text = f"{NOT_KEPT}: {max_lag_text(project, names, successor, link)}."
        notes.setdefault(successor, []).append(text)
    return notes


def lag_summary(project: Project) -> list[str]:
    """One note for them all, if there are any."""
    names = activity_names(project) if project.lagged_links else {}
    rules = listed((max_lag_text(project, names, *each) for each in project.lagged_links), "; ")
    lead = "The dates keep the maximum lags, but your tool has no such rule and will not when dates change"
    return [f"{lead}: {rules}."] if rules else []
