"""Turns what is uncertain in a project into the solver's numbers, which fit any compilation of it."""

from lowpeak.service.project.model import Project, is_from_finish, is_to_finish
from lowpeak.service.project.uncertainty import Delay, ExtraLink, Loss
from lowpeak.service.results.dates import promised_time
from lowpeak.solver.model import uncertainty as model
from lowpeak.solver.model.calendars import ALWAYS, Calendars
from lowpeak.solver.model.problem import Link


def compile_uncertainty(project: Project, calendars: Calendars) -> model.Uncertainty:
    nodes = {activity.id: node for node, activity in enumerate(project.work)}
    resources = {resource.id: index for index, resource in enumerate(project.resources)}

    def effect_of(given: Delay | Loss | ExtraLink) -> model.Delay | model.Loss | Link:
        if isinstance(given, Delay):
            open_work = (nodes[name] for name in given.activities if not project.work[nodes[name]].finished)
            return model.Delay(tuple(open_work), given.duration * calendars.period)
        if isinstance(given, Loss):
            length = given.duration and given.duration * calendars.period
            return model.Loss(resources[given.resource], given.units, given.begin, given.end, length)
        ends, runs_on = (
            (nodes[given.predecessor], nodes[given.successor]),
            calendars.period_calendar if given.lag else ALWAYS,
        )
        return Link(
            *ends, given.lag * calendars.period, is_from_finish(given.type), is_to_finish(given.type), runs_on
        )

    return model.Uncertainty(
        tuple(model.Spread(*project.spread_of(activity)) for activity in project.work),
        0.0 if project.uncertainty is None else float(project.uncertainty.correlation),
        tuple(model.Risk(float(probability), effect_of(effect)) for probability, effect in project.risks),
    )


def wish_of(project: Project, calendars: Calendars) -> model.Wish | None:
    if project.confidence is None:
        return None
    return model.Wish(
        compile_uncertainty(project, calendars), float(project.confidence), promised_time(project)
    )
