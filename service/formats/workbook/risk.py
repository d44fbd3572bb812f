"""The tables of a workbook that say how sure its schedule is."""

from collections.abc import Mapping
from typing import Any

from lowpeak.service.formats.sheets.tables import Cell, Rows, date_in
from lowpeak.service.formats.workbook.comparison import Comparison
from lowpeak.service.results.risk_records import Outlook, Risk

_PERCENTILES = ("p10", "p50", "p80", "p90")


def headline_figures(both: Comparison, risk: Risk) -> Rows:
    """Rows of the Overview's table."""
    former, rows = both.before["risk"], Rows()
    if former["on_time"] is not None and risk["on_time"] is not None:
        was, now = _percent(former["on_time"]), _percent(risk["on_time"])
        rows.append(["Chance of being on time (%)", was, now, round(now - was, 1)])
    before, after = former["finish"]["p80"], risk["finish"]["p80"]
    later = None if before is None or after is None else both.days(after - before)
    return [*rows, ["80% sure by", _finish(former, "p80"), _finish(risk, "p80"), later]]


def likely_finishes(both: Comparison, risk: Risk) -> Rows:
    outlooks: dict[str, Outlook] = {"This schedule": risk, both.label: both.before["risk"]}
    if "as_dated" in risk:
        outlooks["This schedule, if work waits for its dates"] = risk["as_dated"]
    rows: Rows = [["Chance (%)", *(f"Finish: {name}" for name in outlooks)]]
    rows += [[int(name[1:]), *(_finish(each, name) for each in outlooks.values())] for name in _PERCENTILES]
    if both.result["tally"]["money"] is not None and not both.result["unpriced"]:
        rows[0] += [f"Cost: {name}" for name in outlooks]
        costs: list[Mapping[str, Any]] = [each["cost"] for each in outlooks.values()]
        for row, name in zip(rows[1:], _PERCENTILES, strict=True):
            row += [cost[name] for cost in costs]
    return rows


def drivers(both: Comparison, risk: Risk) -> Rows:
    rows: Rows = [
        ["What", "ID", "Name", "Chance (%)", "Give or take", "Price", f"80% sure sooner by ({both.unit})"]
    ]
    for unit in risk["extra_units"]:
        name, gain, error = unit["resource"], unit["gain"], unit["error"]
        chances = (None if share is None else _percent(share) for share in (gain, error))
        price = None if name in both.result["unpriced"] else unit["price"]
        rows.append(
            [
                "One more unit adds",
                name,
                both.resource_names[name],
                *chances,
                price,
                both.days(unit["sooner"]),
            ]
        )
    rows += [
        ["May break", e["id"], e["message"], _percent(e["chance"]), _percent(e["error"])]
        for e in risk["missed"]
    ]
    return rows + [
        [
            "Sets the finish",
            e["id"],
            both.activity_names[e["id"]],
            _percent(e["chance"]),
            _percent(e["error"]),
        ]
        for e in risk["critical"]
    ]


def _percent(share: float) -> float:
    return round(100 * float(share), 1)


def _finish(outlook: Outlook, percentile: str) -> Cell:
    finishes: Mapping[str, Any] = outlook["finish"]
    return date_in(finishes.get(f"{percentile}_date")) or finishes[percentile]
