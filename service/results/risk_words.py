"""How sure a schedule is, in a planner's words."""

from collections.abc import Iterator, Mapping
from math import ceil
from typing import Any, NamedTuple

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, difference
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.phrases import chance_text, confidence_text, counted, time_text
from lowpeak.service.results.comparison import PHRASES
from lowpeak.service.results.dates import promise_text
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.records import Against, Scheduled
from lowpeak.service.results.risk_records import ExtraUnit, Outlook, Remark, Risk
from lowpeak.service.results.tally import money_text

#: The remarks that say nothing of money, which a report for a client may keep.
UNPRICED_REMARKS = ("chance", "finish", "critical", "missed")
_MOST_NAMED = 3


class Former(NamedTuple):
    """What the schedule is set against."""

    against: Against
    outlook: Outlook


def percentile_text(project: Project, outlook: Outlook, percentile: str) -> str:
    finishes: Mapping[str, Any] = outlook["finish"]
    if finishes[percentile] is None:
        return "no date at all"
    return time_text(finishes.get(f"{percentile}_date") or finishes[percentile], project.period_minutes)


def sure_columns(project: Project, point: Scheduled) -> dict[str, str]:
    """By heading, a point's cells in a table of its curve."""
    return {"80% sure by": percentile_text(project, point["risk"], "p80")} if "risk" in point else {}


def risk_sentences(risk: Risk) -> list[str]:
    return [f"{risk['headline']}.", *(remark["message"] for remark in risk["remarks"])]


def risk_headline(project: Project, risk: Risk) -> str:
    if risk["on_time"] is not None:
        return f"{chance_text(risk['on_time']).capitalize()} chance of finishing by {promise_text(project)}"
    if project.confidence is not None and (sure := risk.get("sure_by")):
        date = time_text(sure.get("finish_date") or sure["finish"], project.period_minutes)
        return f"{confidence_text(project.confidence)} sure by {date}"
    return f"80% sure by {percentile_text(project, risk, 'p80')}"


def risk_remarks(
    project: Project, risk: Risk, former: Former | None, unpriced: list[str], units: int
) -> list[Remark]:
    """`units` is the part of a cost that only counts the `unpriced` resources."""
    messages = {
        "chance": _chance(risk, former),
        "finish": _finish(project, risk, former),
        "cost": _cost(risk, units),
        "as-dated": _as_dated(project, risk),
        "critical": _critical(project, risk),
        "extra-unit": next((_extra_unit(project, each, unpriced) for each in risk["extra_units"]), None),
    }
    remarks = [Remark(code=code, message=message) for code, message in messages.items() if message]
    return remarks + list(_missed(risk))


def _chance(risk: Risk, former: Former | None) -> str:
    message = f"That is from {counted(risk['runs'], 'simulated run')}"
    if risk["on_time_error"] is not None:
        message += f", give or take {counted(ceil(1000 * risk['on_time_error']) / 10, 'point')}"
    if former is not None and (before := former.outlook["on_time"]) is not None:
        message += f". The chance is {chance_text(before)} {PHRASES[former.against]}"
    return f"{message}."


def _finish(project: Project, risk: Risk, former: Former | None) -> str:
    p50, p80 = (percentile_text(project, risk, percentile) for percentile in ("p50", "p80"))
    message = f"It is as likely as not to finish by {p50}, and 80% sure by {p80}"
    if former is not None:
        message += f", against {percentile_text(project, former.outlook, 'p80')} {PHRASES[former.against]}"
    if risk["finish"]["p90"] is None:
        message += ". In some runs a resource has gone for good before its work is done"
    return f"{message}."


def _cost(risk: Risk, units: int) -> str | None:
    def spread(outlook: Outlook) -> str | None:
        low, high = outlook["cost"]["p10"], outlook["cost"]["p90"]
        if low is None or high is None or low == high:
            return None
        return f"between {_money(low, units)} and {_money(high, units)}"

    if (own := spread(risk)) is None:
        return None
    dated = spread(risk["as_dated"]) if "as_dated" in risk else None
    return f"Four times in five it costs {own}" + (
        f", or {dated} if all work waits for its dates." if dated else "."
    )


def _money(cost: Money, units: int) -> str:
    return money_text(round(difference(cost, units)) if cost > 1000 else difference(cost, units))


def _as_dated(project: Project, risk: Risk) -> str | None:
    if (dated := risk.get("as_dated")) is None:
        return None
    chance = "" if dated["on_time"] is None else f"the chance is {chance_text(dated['on_time'])}, and "
    return (
        "These figures have all work start as soon as it can, which lengthens the hire. "
        f"If it waits for its dates, {chance}it is 80% sure by {percentile_text(project, dated, 'p80')}."
    )


def _critical(project: Project, risk: Risk) -> str | None:
    """The longest come first among equals, as they are the ones to watch."""
    names, durations = activity_names(project), {a.id: a.duration for a in project.work if not a.finished}
    weighty = sorted(risk["critical"], key=lambda each: -each["chance"] * durations.get(each["id"], 0))
    named = [
        f"{names[each['id']]} ({chance_text(each['chance'])})"
        for each in weighty[:_MOST_NAMED]
        if durations.get(each["id"])
    ]
    return (
        f"The work that weighs most on the finish, and how often it sets it: {'; '.join(named)}."
        if named
        else None
    )


def _extra_unit(project: Project, unit: ExtraUnit, unpriced: list[str]) -> str:
    price = f", at {money_text(unit['price'])}," if unit["price"] else ", at no cost,"
    limit = " That is past its limit." if unit["over_limit"] else ""
    gain = (
        f"add {counted(round(100 * unit['gain'], 1), 'point')} to the chance"
        if unit["gain"]
        else f"make it 80% sure {length_text(project, unit['sooner'])} sooner"
    )
    subject = f"One more unit of {resource_names(project)[unit['resource']]}"
    return f"{subject}{'' if unit['resource'] in unpriced else price} would {gain}.{limit}"


def _missed(risk: Risk) -> Iterator[Remark]:
    for each in risk["missed"][:_MOST_NAMED]:
        yield {"code": "missed", "message": each["message"]}
