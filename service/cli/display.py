"""Prints results and faults for people. A user's text is never markup, and never steers the terminal."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lowpeak.service.cli.messages import fault_text, refusal_lines, warning_text
from lowpeak.service.cli.summary import amount, summary_of
from lowpeak.service.formats.plans.plan import SheetColumn
from lowpeak.service.project.faults import Fault
from lowpeak.service.project.model import Project, Resource
from lowpeak.service.project.money import Money, in_cents
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import date_text, listed, printable
from lowpeak.service.project.warnings import CAVEATS, ProjectWarning
from lowpeak.service.results.comparison import LABELS
from lowpeak.service.results.dates import finish_text, spelt
from lowpeak.service.results.points import scheduled_points
from lowpeak.service.results.proof import gap_text
from lowpeak.service.results.records import Curve, Figures, Result, Scheduled, Tally
from lowpeak.service.results.risk_words import sure_columns
from lowpeak.service.results.tally import tally_columns, tally_text

_MOST_RESOURCES = 40
_MOST_FAULTS = 50
#: Output that goes to a file or a pipe has no width to fit.
_UNBOUNDED_WIDTH = 1000


def print_note(message: str) -> None:
    _say(_console(stderr=True), message)


def print_faults(faults: Sequence[Fault], path: Path | str | None) -> None:
    console, place = _console(stderr=True), f"{path}: " if path else ""
    if len(faults) == 1:
        _say(console, f"Error: {place}{fault_text(faults[0])}", "red")
        return
    _say(console, f"Error: {place}{len(faults):,} faults", "red")
    for fault in faults[:_MOST_FAULTS]:
        _say(console, f"  {fault_text(fault)}")
    if len(faults) > _MOST_FAULTS:
        _say(console, f"  and {len(faults) - _MOST_FAULTS:,} more.")


def print_warnings(warnings: Iterable[ProjectWarning], *, stderr: bool = False) -> None:
    console = _console(stderr=stderr)
    for warning in warnings:
        _say(console, f"Warning: {warning_text(warning)}", "yellow")


def print_doubts(columns: Iterable[SheetColumn]) -> None:
    if any(column["in_doubt"] for column in columns):
        print_note("If a column was taken wrongly, say what it is: --column HEADER=demand, or HEADER=ignore.")


def print_result(project: Project, result: Result) -> None:
    console = _console()
    _say(console, _title(project), "bold")
    if "reason" in result:
        verdict = "No schedule is possible" if result["status"] == "infeasible" else "No schedule was found"
        for line in refusal_lines(f"{verdict} ({result['status']})", result):
            _say(console, line, "red")
    else:
        _print_capacities(console, project, result)
        for label, text, style in summary_of(project, result):
            _say(console, f"{label:<9}{text}", style)
    print_warnings(
        found for found in result["warnings"] if "reason" in result or found["code"] not in CAVEATS
    )


def print_curve(project: Project, curve: Curve) -> None:
    if not (points := scheduled_points(curve)):
        print_result(project, curve["points"][0])
        return
    console = _console()
    _say(console, _title(project), "bold")
    cheapest = min(points, key=_total)
    table = _table("Finish", "Periods", *sure_columns(project, cheapest), *tally_columns(cheapest), "Gap")
    table.add_column("Capacities, then what changes", overflow="fold")
    before: Mapping[str, int] = {}
    for point in points:
        now, day = point["capacities"], point.get("finish_date")
        changed = [f"{_label(r)} {now[r.id]}" for r in project.resources if now[r.id] != before.get(r.id, 0)]
        cells = [date_text(day) if day else "", f"{point['makespan']:,}"]
        cells += sure_columns(project, point).values()
        cells += [*map(amount, tally_columns(point).values()), gap_text(point["proof"])]
        _add_row(table, [*cells, listed(changed)], "bold green" if point is cheapest else "")
        before = now
    if project.calendar is None:
        del table.columns[0]
    console.print(table)
    _say(console, f"Cheapest: {_offer(project, cheapest['tally'], cheapest)}.", "bold green")
    if project.deadline is not None and cheapest["past_deadline"]:
        in_time = min((point for point in points if not point["past_deadline"]), key=_total, default=None)
        best = (
            f"The cheapest in time: {_offer(project, in_time['tally'], in_time)}"
            if in_time
            else "So is every point"
        )
        _say(
            console, f"That is past the deadline, {spelt(project, project.deadline, is_finish=True)}. {best}."
        )
    compared = cheapest["comparison"]
    _say(console, f"{LABELS[compared['against']]}: {_offer(project, compared['tally'], compared)}.")
    for remark in cheapest["remarks"]:
        _say(console, f"Note: {remark['message']}")
    print_warnings(cheapest["warnings"])


def _total(result: Scheduled) -> Money:
    return result["cost"]["total"]


def _offer(project: Project, tally: Tally, figures: Figures) -> str:
    return f"{tally_text(tally)}, finishing at {finish_text(project, figures)}"


def _title(project: Project) -> str:
    activities, resources = len(project.activities) - len(project.summaries), len(project.resources)
    return (
        f"{project.name or 'Project'}: {activities:,} activit{'y' if activities == 1 else 'ies'}, "
        f"{resources:,} resource{'' if resources == 1 else 's'}"
    )


def _label(resource: Resource) -> str:
    return resource.name or resource.id


def _print_capacities(console: Console, project: Project, result: Scheduled) -> None:
    now, before, usage = result["capacities"], result["comparison"], result["usage"]
    used = [resource for resource in project.resources if now[resource.id]]
    if len(used) > _MOST_RESOURCES:
        used.sort(key=lambda resource: usage[resource.id]["cost"], reverse=True)
    priced = [] if result["tally"]["resources"] is None else ["Unit cost"]
    priced += ["Period cost", "Mobilisation"] if any(resource.is_hired for resource in used) else []
    costs = ["Cost"] if priced else []
    table = _table("Resource", "Capacity", LABELS[before["against"]], "Owned", *priced, "Utilisation", *costs)
    names, unpriced = activity_names(project), set(result["unpriced"])
    if has_setters := any("set_by" in usage[resource.id] for resource in used):
        table.add_column("Set by one activity", overflow="fold")
    for resource in used[:_MOST_RESOURCES]:
        own = usage[resource.id]
        counts = (now[resource.id], before["capacities"][resource.id], resource.owned)
        money = [resource.unit_cost, resource.period_cost, resource.mobilisation_cost, in_cents(own["cost"])]
        shown = ["" if price is None or resource.id in unpriced else amount(price) for price in money]
        cells = [_label(resource), *(f"{count:,}" for count in counts), *shown[: len(priced)]]
        cells += [
            f"{own['utilisation']:.0%}" if resource.renewable else "used up",
            *(shown[-1:] if costs else []),
        ]
        cells += [names.get(own.get("set_by", ""), "")] if has_setters else []
        _add_row(table, cells)
    if used:
        console.print(table)
    if len(used) > _MOST_RESOURCES:
        _say(
            console,
            f"These are the {_MOST_RESOURCES} dearest of {len(used):,} resources. --json has them all.",
        )


def _table(first: str, *numbers: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(first, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def _add_row(table: Table, cells: Iterable[str], style: str = "") -> None:
    table.add_row(*(Text(_safe(cell)) for cell in cells), style=style)


def _console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr)
    return console if console.is_terminal else Console(stderr=stderr, width=_UNBOUNDED_WIDTH)


def _say(console: Console, text: str, style: str = "") -> None:
    console.print(Text(_safe(text), style), soft_wrap=True)


def _safe(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return printable(text).encode(encoding, "replace").decode(encoding)
