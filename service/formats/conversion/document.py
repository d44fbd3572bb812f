"""From a planner's plan to a project document."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from lowpeak.service.formats.conversion.calendars import PlanCalendars
from lowpeak.service.formats.conversion.closures import PlanClosures
from lowpeak.service.formats.conversion.demands import AT_ONCE, set_demands, written_demands
from lowpeak.service.formats.conversion.elapsed import count_elapsed_days
from lowpeak.service.formats.conversion.forward_pass import ForwardPass
from lowpeak.service.formats.conversion.measurement import Arc, Draft, Measure
from lowpeak.service.formats.conversion.outline import tidy_outline
from lowpeak.service.formats.conversion.periods import coarsest_period, rescale
from lowpeak.service.formats.conversion.pricing import resources_of
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.plans.plan import Plan, Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.planning.checks import earliest_finish
from lowpeak.service.project import limits
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.money import printed
from lowpeak.service.project.phrases import date_text, time_text
from lowpeak.service.project.timeline import Timeline

EARLIEST = "the earliest finish that the links and dates allow"


def convert(plan: Plan, warnings: ImportWarnings) -> Document:
    try:
        return _convert(plan, warnings)
    except OverflowError:
        raise refusal(
            "The plan's durations and lags reach beyond the years 1 to 9999. Check their units."
        ) from None


def _convert(plan: Plan, warnings: ImportWarnings) -> Document:
    warnings.learn_names(plan.tasks, plan.resources)
    count_elapsed_days(plan)
    summaries = tidy_outline(plan, warnings)
    calendars = PlanCalendars(plan, [task for task in plan.tasks if task.id not in summaries], warnings)
    measure = Measure(plan, summaries, calendars, warnings)
    drafts = list(map(measure.draft, plan.tasks))
    modes = {d.task.id: list(map(measure.draft, _other_modes(d.task))) for d in drafts if not d.is_summary}
    with_modes = [*drafts, *chain(*modes.values())]
    period = coarsest_period(with_modes, calendars, plan.unit_minutes)
    minutes = None if calendars.day_lengths() == {period} else period
    timeline = calendars.timeline(minutes)
    warnings.period_minutes = None if calendars.is_dated else period
    for draft in with_modes:
        rescale(draft, period, timeline, warnings)
    set_demands(with_modes, period, calendars, warnings)
    closures = PlanClosures(plan.resources, calendars, period, timeline)

    spelt = partial(spelt_time, timeline, is_dated=calendars.is_dated)
    ForwardPass(drafts, timeline, closures, warnings, spelt).settle()
    warn_of_progress(drafts, warnings)
    leaves = [draft for draft in drafts if not draft.is_summary]
    deadline, reason = _deadline(plan, leaves, calendars, period)
    document: Document = {"name": plan.name[: limits.MAX_NAME_LENGTH]} if plan.name else {}
    document["deadline"] = spelt(deadline, True)
    document |= calendars.as_document(minutes) if calendars.is_dated else {"period_minutes": period}
    if minutes and not calendars.is_dated:
        warnings.add(
            "period",
            "The plan has no dates, so its days are counted from its start. "
            f"In files and requests, its times count periods of {period} working minutes",
        )

    begin = min((d.early for d in leaves if d.task.progress != "finished"), default=deadline)
    periods, used = (
        timeline.period_of(deadline) - timeline.period_of(begin),
        {name for d in with_modes for name in d.parts},
    )
    limits_below = partial(closures.limits_below, spelt=spelt)
    document["resources"] = resources_of(plan, used, periods, period, limits_below, warnings)
    since = min((draft.floor for draft in leaves if draft.parts), default=0)
    for resource in document["resources"]:
        if closed := closures.written(resource["id"], since, spelt):
            resource["available"] = closed
    if plan.budget:
        document["file_budget"] = {
            name: printed(part) for name, part in plan.budget._asdict().items() if part
        }
    if plan.wbs:
        document["wbs"] = [
            {key: value[: limits.MAX_NAME_LENGTH] for key, value in element._asdict().items() if value}
            for element in plan.wbs
        ]
    unstarted = {task.id for task in plan.tasks if task.progress == "unstarted"}
    document["activities"] = [
        _activity(draft, modes.get(draft.task.id, ()), unstarted)
        | {key: spelt(time, key == "finish_by") for key, time in dates_of(draft).items()}
        for draft in drafts
    ]
    has_max_lags = any(arc.max_lag is not None for draft in drafts for arc in draft.arcs)
    if has_max_lags and (earliest := earliest_finish(document)) > deadline:
        document["deadline"], reason = spelt(earliest, True), EARLIEST
    when = time_text(document["deadline"], warnings.period_minutes)
    warnings.add("default-deadline", f"The deadline is {when}: {reason}")
    return document


def spelt_time(timeline: Timeline, time: int, is_finish: bool, *, is_dated: bool = True) -> int | str:
    # No date stands for the end of no work.
    is_datable = is_dated and (time > 0 or not is_finish)
    return timeline.axis.iso(time, is_finish=is_finish) if timeline.axis and is_datable else time


def _deadline(plan: Plan, leaves: Sequence[Draft], calendars: PlanCalendars, period: int) -> tuple[int, str]:
    earliest = max(draft.finish for draft in leaves)
    finishes = (draft.task.finish for draft in leaves if not _is_stale(draft, plan))
    stored_finish = max(filter(None, finishes), default=None)
    for moment, source in (
        (plan.must_finish_by, "the date that the plan must finish by"),
        (stored_finish, "the plan's own finish"),
    ):
        if moment and (time := ceil_div(calendars.position(calendars.axis, moment), period)) >= earliest:
            return time, source
    missed = plan.must_finish_by or stored_finish
    return (
        earliest,
        f"{EARLIEST}, though the file says {date_text(missed.isoformat())}"
        if missed and calendars.is_dated
        else EARLIEST,
    )


def _is_stale(draft: Draft, plan: Plan) -> bool:
    """Whether it is a milestone that stands after the plan's own finish, with nothing to hold it there."""
    is_loose = not draft.duration and draft.stored_start is not None and draft.early < draft.stored_start
    finish = draft.task.finish
    return is_loose and bool(finish and plan.stated_finish and finish > plan.stated_finish) and not draft.arcs


def warn_of_progress(drafts: Sequence[Draft], warnings: ImportWarnings) -> None:
    for draft in drafts:
        if draft.pin == "resumed":
            message = "Started work goes on from the status date, and only what remains of it is scheduled"
        elif draft.pin == "past" and draft.task.progress == "started":
            message = "The file has no status date, so started work stays where it is, whole"
        elif draft.pin == "past":
            message = "Finished work stays where it is, and sets no capacity"
        else:
            continue
        warnings.add("progress", message, [draft.task.id])


def _other_modes(task: Task) -> Iterator[Task]:
    """Each as a task of its own, to be measured. Started work keeps its mode."""
    for mode in task.other_modes if task.progress == "unstarted" else ():
        yield replace(mode, id=task.id, name=task.name, calendar=mode.calendar or task.calendar)


def _mode(draft: Draft) -> Document:
    members = {"demands": written_demands(draft), "cost": printed(draft.task.cost)}
    return {"id": draft.task.mode or "1", "duration": draft.duration} | {
        k: v for k, v in members.items() if v
    }


def _keeps_crew(draft: Draft) -> bool:
    """Whether a date or a lag was worked out from its duration, and would be wrong for another."""
    is_tied = any(
        rule != ("after" if end == "start" else "before") for end, rule, _ in draft.task.constraints
    )
    has_crew = bool(draft.parts) and AT_ONCE.id not in draft.parts
    return has_crew and not draft.pin and (is_tied or draft.task.sets_lag)


def may_wait(draft: Draft, unstarted: Container[str]) -> bool:
    return draft.pin == "resumed" and any(arc.predecessor in unstarted for arc in draft.arcs)


def _estimate(draft: Draft) -> Document | None:
    if draft.task.spread is None or draft.is_summary or not draft.duration:
        return None
    least, most = (printed(round(draft.duration * multiple, 4)) for multiple in draft.task.spread)
    return {"min": least, "max": min(most, limits.MAX_PERIODS)}


def _activity(draft: Draft, other_modes: Sequence[Draft], unstarted: Container[str]) -> Document:
    members = {
        "id": draft.task.id,
        "name": draft.task.name[: limits.MAX_NAME_LENGTH] or None,
        "parent": draft.task.parent,
        "wbs": draft.task.wbs,
        "duration": None if draft.is_summary else draft.duration,
        "estimate": _estimate(draft),
        "milestone": draft.milestone,
        "calendar": draft.calendar,
        "demands": written_demands(draft) or None,
        "predecessors": [written_link(arc) for arc in draft.arcs] or None,
        "started": (draft.task.progress == "started" and not draft.is_summary) or None,
        "finished": (draft.task.progress == "finished" and not draft.is_summary) or None,
        "keeps_crew": _keeps_crew(draft) or None,
        "may_wait": may_wait(draft, unstarted) or None,
    }
    if other_modes or (draft.task.cost and not draft.is_summary):
        members |= {"duration": None, "demands": None, "modes": list(map(_mode, (draft, *other_modes)))}
    return {key: value for key, value in members.items() if value is not None}


def written_link(arc: Arc) -> str | Document:
    if arc.type == "FS" and not arc.lag and arc.max_lag is None:
        return arc.predecessor
    lags = {"lag": arc.lag} | ({} if arc.max_lag is None else {"max_lag": arc.max_lag})
    more = {"calendar": (arc.lag or arc.max_lag) and arc.calendar, "may_idle": arc.may_idle}
    return {"id": arc.predecessor, "type": arc.type, **lags} | {k: v for k, v in more.items() if v}


def dates_of(draft: Draft) -> dict[str, int]:
    planned = None if draft.stored_start is None else max(0, draft.stored_start)
    if draft.pin:
        return {"start": draft.early} | ({} if planned is None else {"planned_start": draft.early})
    not_before = draft.floor if draft.rests_on_floor else draft.not_before
    dates = {"not_before": not_before or None, "finish_by": draft.finish_by, "planned_start": planned}
    return {key: time for key, time in dates.items() if time is not None}
