"""The checker's counts, as an answer gives them."""

from fractions import Fraction

from service.project.model import Project
from service.project.money import printed
from service.results.checker import Audit
from service.results.dates import dates_of
from service.results.loads import GRAIN, Load, Span, Step
from service.results.records import Figures, PeakDates, UnevenLoad, Usage


def figures_of(project: Project, counted: Audit) -> Figures:
    return {
        "cost": {
            "total": printed(counted.cost),
            "resources": printed(counted.resource_cost),
            "tardiness": printed(counted.tardiness_cost),
        },
        "makespan": counted.makespan,
        **dates_of(project, Span(min(span.start for span in counted.spans.values()), counted.end)),
        "capacities": {resource_id: load.capacity for resource_id, load in counted.usage.items()},
    }


def usage_of(project: Project, counted: Audit) -> dict[str, Usage]:
    timeline = project.timeline

    def described(load: Load) -> Usage:
        ticks = timeline.worked(load.calendars[0], counted.end) if len(load.calendars) == 1 else counted.end
        span, available = load.peak_span, load.capacity * ticks
        return {
            "peak": printed(load.peak),
            "peak_start": timeline.period_of(span.start) if span else None,
            "peak_finish": timeline.period_of(span.finish) if span else None,
            **_peak_dates(project, span),
            "peak_activities": load.peak_activities,
            "periods_at_peak": -(-load.ticks_at_peak // timeline.ticks_a_period),
            "utilisation": round(float(load.work / available), 4) if available else 0.0,
            **_load_steps(project, load.steps),
        }

    return {resource_id: described(load) for resource_id, load in counted.usage.items()}


def _load_steps(project: Project, steps: list[Step]) -> UnevenLoad:
    if project.has_even_loads:
        return {}
    joined: list[Step] = []
    for step in steps:
        goes_on = joined and joined[-1][1:] == (step.start, step.grains)
        joined.append(step._replace(start=joined.pop().start) if goes_on else step)
    return {
        "load": [
            {
                "start": project.timeline.period_of(start),
                "finish": project.timeline.period_of(finish),
                **dates_of(project, Span(start, finish)),
                "units": printed(Fraction(grains, GRAIN)),
            }
            for start, finish, grains in joined
        ]
    }


def _peak_dates(project: Project, span: Span | None) -> PeakDates:
    if span is None or not (dates := dates_of(project, span)):
        return {}
    return {"peak_start_date": dates["start_date"], "peak_finish_date": dates["finish_date"]}
