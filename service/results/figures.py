"""The checker's counts, as an answer gives them."""

from fractions import Fraction

from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import printed
from lowpeak.service.results.broken_rules import broken_rules
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.dates import dates_of
from lowpeak.service.results.lengths import periods_a_day
from lowpeak.service.results.loads import GRAIN, Load, Span, Step
from lowpeak.service.results.needs import Need, greatest_needs, lone_setter
from lowpeak.service.results.records import (
    HIRE_PARTS,
    Figures,
    HireCost,
    HirePlan,
    ModeCost,
    PeakDates,
    Planned,
    Sources,
    UnevenLoad,
    Usage,
)
from lowpeak.service.results.stays import Hire


def figures_of(project: Project, audit: Audit) -> Figures:
    return {
        "cost": {
            "total": printed(audit.cost),
            "resources": printed(audit.resource_cost),
            "tardiness": printed(audit.tardiness_cost),
            **_hire_cost(audit),
            **_mode_cost(project, audit),
        },
        "makespan": audit.makespan,
        **dates_of(project, Span(min(span.start for span in audit.spans.values()), audit.end)),
        "capacities": {resource_id: load.capacity for resource_id, load in audit.usage.items()},
    }


def usage_of(project: Project, audit: Audit) -> dict[str, Usage]:
    timeline, needs = project.timeline, greatest_needs(project)

    def described(resource: str, load: Load) -> Usage:
        ticks = timeline.worked(load.calendars[0], audit.end) if len(load.calendars) == 1 else audit.end
        span, available = load.peak_span, load.capacity * ticks
        return {
            "peak": printed(load.peak),
            "peak_start": timeline.period_of(span.start) if span else None,
            "peak_finish": timeline.period_of(span.finish) if span else None,
            **_peak_dates(project, span),
            "peak_activities": load.peak_activities,
            "periods_at_peak": ceil_div(load.ticks_at_peak, timeline.ticks_a_period),
            "utilisation": round(float(load.work / available), 4) if available else 0.0,
            **_load_steps(project, load.steps),
            "cost": printed(audit.resource_costs[resource]),
            **_sources(project, load, needs[resource]),
            **_hire_plan(project, audit.hire.get(resource)),
        }

    return {resource: described(resource, load) for resource, load in audit.usage.items()}


def planned_of(project: Project, audit: Audit) -> Planned:
    return {
        "valid": not audit.breaches,
        "broken_rules": broken_rules(project, audit),
        **figures_of(project, audit),
    }


def _sources(project: Project, load: Load, needs: list[Need]) -> Sources:
    sources: Sources = {}
    if (activity := lone_setter(needs, load.capacity)) is not None:
        sources["set_by"] = activity
    widest = max(load.calendars, key=lambda name: periods_a_day(project, name), default=None)
    if widest is not None and project.timeline.key(widest):
        sources["calendar"] = widest
    return sources


def _mode_cost(project: Project, audit: Audit) -> ModeCost:
    return {"modes": printed(audit.mode_cost)} if project.has_modes else {}


def _hire_cost(audit: Audit) -> HireCost:
    if not audit.hire:
        return {}
    work, idle, mobilisation = (
        printed(sum(getattr(h, part) for h in audit.hire.values())) for part in HIRE_PARTS
    )
    return {"work": work, "idle": idle, "mobilisation": mobilisation}


def _hire_plan(project: Project, hire: Hire | None) -> HirePlan:
    if hire is None:
        return {}
    period_of = project.timeline.period_of
    return {
        "hire": [
            {
                "start": period_of(stay.start),
                "finish": period_of(stay.finish),
                **dates_of(project, Span(stay.start, stay.finish)),
                "units": stay.units,
                "periods": stay.periods,
            }
            for stay in hire.stays
        ]
    }


def _load_steps(project: Project, steps: list[Step]) -> UnevenLoad:
    if project.has_even_loads:
        return {}
    joined: list[Step] = []
    for step in steps:
        goes_on = joined and joined[-1].finish == step.start and joined[-1].grains == step.grains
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
