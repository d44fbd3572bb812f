"""From a planner's plan to a project document."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from service.formats.conversion.forward_pass import settle
from service.formats.conversion.measurement import Arc, Draft, Measure
from service.formats.conversion.outline import tidy_outline
from service.formats.conversion.periods import coarsest_period, day_lengths, periods_up, rescale
from service.formats.conversion.pricing import demands_of, resources_of
from service.formats.plan import Plan
from service.formats.refusal import refusal
from service.formats.warnings import ImportWarnings
from service.project import limits
from service.project.calendar import Calendar
from service.project.exact_json import Document
from service.project.money import Money


class Converted(NamedTuple):
    document: Document
    #: What a period stands for, which a document with no calendar does not say.
    period_minutes: int


def convert(plan: Plan, warnings: ImportWarnings) -> Converted:
    try:
        return _convert(plan, warnings)
    except OverflowError:
        raise refusal(
            "The plan's durations and lags reach beyond the years 1 to 9999. Check their units."
        ) from None


def _convert(plan: Plan, warnings: ImportWarnings) -> Converted:
    measure = Measure(plan, tidy_outline(plan, warnings), warnings)
    drafts = [measure.draft(task) for task in plan.tasks]
    period = coarsest_period(drafts, measure, plan.unit_minutes)
    for draft in drafts:
        rescale(draft, period, warnings)
    settle(drafts, warnings)
    _warn_of_progress(drafts, warnings)

    work_time, minutes = measure.calendar, None if day_lengths(measure) == {period} else period
    calendar = Calendar(measure.first_day, work_time.week, work_time.exceptions, minutes)

    def spelt(time: int, *, is_finish: bool = False) -> int | str:
        # No date stands for the end of no work.
        is_datable = measure.is_dated and (time > 0 or not is_finish)
        return calendar.iso(time, is_finish=is_finish) if is_datable else time

    leaves = [draft for draft in drafts if not draft.is_summary]
    deadline, reason = _deadline(plan, measure, period, max(d.early + d.duration for d in leaves))
    document: Document = {"name": plan.name[: limits.MAX_NAME_LENGTH]} if plan.name else {}
    document["deadline"] = spelt(deadline, is_finish=True)
    warnings.add("default-deadline", f"The deadline is {document['deadline']}: {reason}")
    if measure.is_dated:
        document["calendar"] = work_time.as_document(measure.first_day, minutes)
    elif minutes:
        warnings.add("period", f"The plan has no dates. Its times count periods of {period} working minutes")

    demands = demands_of(drafts, warnings)
    begin = min((d.early for d in leaves if d.task.progress != "finished"), default=deadline)
    document["resources"] = resources_of(
        plan, demands, Decimal((deadline - begin) * period) / 60, measure, warnings
    )
    document["activities"] = [
        _activity(draft, demands.get(draft.task.id))
        | {key: spelt(time, is_finish=key == "finish_by") for key, time in _dates(draft).items()}
        for draft in drafts
    ]
    return Converted(document, period)


def _deadline(plan: Plan, measure: Measure, period: int, earliest: int) -> tuple[int, str]:
    for moment, source in (
        (plan.must_finish_by, "the date that the plan must finish by"),
        (measure.stored_finish, "the plan's own finish"),
    ):
        if moment is not None and (time := periods_up(measure.at(moment), period)) >= earliest:
            return time, source
    missed = plan.must_finish_by or measure.stored_finish
    reason = "the earliest finish that the links and dates allow"
    return (
        earliest,
        f"{reason}, though the file says {missed:%Y-%m-%d %H:%M}" if missed and measure.is_dated else reason,
    )


def _warn_of_progress(drafts: Sequence[Draft], warnings: ImportWarnings) -> None:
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


def _activity(draft: Draft, demands: dict[str, Money] | None) -> Document:
    members = {
        "id": draft.task.id,
        "name": draft.task.name[: limits.MAX_NAME_LENGTH] or None,
        "parent": draft.task.parent,
        "duration": None if draft.is_summary else draft.duration,
        "milestone": draft.milestone,
        "demands": demands,
        "predecessors": [_link(arc) for arc in draft.arcs] or None,
    }
    return {key: value for key, value in members.items() if value is not None}


def _link(arc: Arc) -> str | Document:
    if arc.type == "FS" and not arc.lag:
        return arc.predecessor
    return {"id": arc.predecessor, "type": arc.type, "lag": arc.lag}


def _dates(draft: Draft) -> dict[str, int]:
    if draft.pin:
        return {"start": draft.early}
    not_before = draft.floor if draft.rests_on_floor else draft.not_before
    dates = {"not_before": not_before or None, "finish_by": draft.finish_by}
    return {key: time for key, time in dates.items() if time is not None}
