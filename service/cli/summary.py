"""The lines under a result's table: a label, a text and a style."""

from collections.abc import Iterator
from decimal import Decimal

from lowpeak.service.cli.messages import max_lag_flag
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, in_cents
from lowpeak.service.results.dates import due_time, finish_text, spelt
from lowpeak.service.results.proof import gap_text
from lowpeak.service.results.records import HIRE_PARTS, Comparison, Scheduled
from lowpeak.service.results.tally import crews_text, tally_text

Line = tuple[str, str, str]
_MOST_BROKEN_RULES, _MOST_CHANGES, _MOST_OPENED = 3, 10, 3


def amount(money: Money | float) -> str:
    return f"{Decimal(str(money)):,f}"


def summary_of(project: Project, result: Scheduled) -> Iterator[Line]:
    search, is_level = result["search"], result["proof"]["of"] == "finish"
    yield from _cost(result)
    yield from _saving(project, result["comparison"])
    if since := result.get("since"):
        yield "Since", since["message"], ""
    yield from _mode_changes(result)
    yield from _opened_links(result)
    yield from _broken_rules(result["comparison"])
    limits = () if is_level else (("due", due_time(project)), ("deadline", project.deadline))
    dates = [f"{name} {spelt(project, time, is_finish=True)}" for name, time in limits if time is not None]
    yield "Finish", "; ".join([finish_text(project, result), *dates]), "bold" if is_level else ""
    if risk := result.get("risk"):
        yield "Risk", f"{risk['headline']}.", "bold"
        yield from (("", remark["message"], "") for remark in risk["remarks"])
    yield "Status", _status(result), ""
    yield from (("Note", remark["message"], "") for remark in result["remarks"])
    for caveat in result.get("caveats", ()):
        yield "But", f"the plan may not hold in its own tool. {caveat['message']}", "bold yellow"
    effort = f"{search['evaluations']:,} schedules in {search['seconds']:.2f} s"
    yield "Search", f"{search['algorithm']}, seed {search['seed']}, {effort}", ""
    if any(remark["code"] == "paid-throughout" for remark in result["remarks"]):
        yield "Try", "--pay stay, to pay each unit only while it is on site and not for the whole project", ""
    if any(found["code"] == "above-file-units" for found in result["warnings"]):
        yield (
            "Try",
            "--limits file to keep to the file's units, or lowpeak level for their soonest finish",
            "",
        )


def _cost(result: Scheduled) -> Iterator[Line]:
    cost, tally = result["cost"], result["tally"]
    if tally["money"] is not None:
        parts = f" (resources {amount(tally['resources'] or 0)}, lateness {amount(cost['tardiness'])})"
        yield "Cost", amount(tally["money"]) + (parts if cost["tardiness"] else ""), "bold"
    if "work" in cost:
        yield "Hire", ", ".join(f"{part} {amount(in_cents(cost[part]))}" for part in HIRE_PARTS), ""
    if cost.get("modes"):
        yield "Modes", f"{amount(cost['modes'])} of that is their own costs", ""
    if tally["money"] is None:
        yield "Needs", crews_text(tally["units"]), "bold"
    elif tally["units"]:
        yield "Needs", f"{crews_text(tally['units'])} with no price, besides", ""


def _saving(project: Project, before: Comparison) -> Iterator[Line]:
    saved, former = before["saved"], before["tally"]
    gains = [amount(saved["money"])] if saved["money"] and saved["money"] > 0 else []
    if before["share"] and saved["units"] > 0:
        gains.append(crews_text(saved["units"]))
    gain = " and ".join([f"{gains[0]} ({before['share']:.1%})", *gains[1:]]) if gains else "none"
    was = f"{former['units']:,}" if former["money"] is None else tally_text(former)
    against = "for your plan" if before["against"] == "plan" else "with everything at its earliest start"
    than = f" than {finish_text(project, before)}" if before["later"] else ""
    yield (
        "Saving",
        f"{gain} against {was} {against}; it finishes {before['shift']}{than}",
        "bold green" if gains else "",
    )


def _mode_changes(result: Scheduled) -> Iterator[Line]:
    changes = result.get("mode_changes", [])
    yield from (("Changed", change["message"], "") for change in changes[:_MOST_CHANGES])
    if len(changes) > _MOST_CHANGES:
        yield (
            "Changed",
            f"and {len(changes) - _MOST_CHANGES:,} more. --json and the workbook have them all.",
            "",
        )


def _opened_links(result: Scheduled) -> Iterator[Line]:
    links = result["opened_links"]
    for link in links[:_MOST_OPENED]:
        flag = max_lag_flag(link["predecessor"], link["successor"], link["type"], link["was"])
        yield "Opened", f"{link['message']} To keep them close: {flag}", ""
    if len(links) > _MOST_OPENED:
        yield "Opened", f"--json and the workbook list {len(links) - _MOST_OPENED:,} more.", ""


def _broken_rules(before: Comparison) -> Iterator[Line]:
    broken = before["broken_rules"]
    for rule in broken[:_MOST_BROKEN_RULES]:
        yield "Plan", f"Your plan breaks a rule: {rule['message']}", "yellow"
    if len(broken) > _MOST_BROKEN_RULES:
        yield "Plan", f"It breaks {len(broken) - _MOST_BROKEN_RULES:,} more. --json has them all.", "yellow"


def _status(result: Scheduled) -> str:
    proof = result["proof"]
    gap = f" (gap {gap_text(proof)})" if proof["gap"] else ""
    return f"{result['status']}: {proof['message']}{gap}"
