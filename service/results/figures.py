"""The checker's counts, as an answer gives them."""

from service.project.model import Project
from service.project.money import printed
from service.results.checker import Audit, Load, Span
from service.results.dates import dates_of
from service.results.records import Figures, PeakDates, Usage


def figures_of(project: Project, counted: Audit) -> Figures:
    return {
        "cost": {
            "total": printed(counted.cost),
            "resources": printed(counted.resource_cost),
            "tardiness": printed(counted.tardiness_cost),
        },
        "makespan": counted.makespan,
        **dates_of(project, Span(min(span.start for span in counted.spans.values()), counted.makespan)),
        "capacities": {resource_id: load.capacity for resource_id, load in counted.usage.items()},
    }


def usage_of(project: Project, counted: Audit) -> dict[str, Usage]:
    def described(load: Load) -> Usage:
        span, available = load.peak_span, load.capacity * counted.makespan
        return {
            "peak": printed(load.peak),
            "peak_start": span.start if span else None,
            "peak_finish": span.finish if span else None,
            **_peak_dates(project, span),
            "peak_activities": load.peak_activities,
            "periods_at_peak": load.periods_at_peak,
            "utilisation": round(float(load.work / available), 4) if available else 0.0,
        }

    return {resource_id: described(load) for resource_id, load in counted.usage.items()}


def _peak_dates(project: Project, span: Span | None) -> PeakDates:
    if span is None or not (dates := dates_of(project, span)):
        return {}
    return {"peak_start_date": dates["start_date"], "peak_finish_date": dates["finish_date"]}
