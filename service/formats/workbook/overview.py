"""What a workbook opens on."""

from collections.abc import Iterator, Sequence
from typing import Literal

from lowpeak.service.formats.sheets.tables import Cell, Rows
from lowpeak.service.formats.workbook.comparison import Comparison
from lowpeak.service.formats.workbook.risk import headline_figures
from lowpeak.service.project.money import Money, difference, in_cents
from lowpeak.service.project.phrases import counted
from lowpeak.service.results.proof import gap_text
from lowpeak.service.results.risk_words import risk_sentences

_PARTS: dict[Literal["idle", "mobilisation", "modes", "tardiness"], str] = {
    "idle": "Of it, idle time on site",
    "mobilisation": "Of it, arrivals",
    "modes": "Of it, the modes' own costs",
    "tardiness": "Of it, lateness",
}


def ranked_resources(both: Comparison) -> list[str]:
    """Those that are used, in the result's order."""
    now, before = both.result["capacities"], both.before["capacities"]
    return [each["id"] for each in both.before["resources"] if now[each["id"]] or before[each["id"]]]


def headline(both: Comparison) -> str:
    words, shift = both.before["headline"], both.before["shift"]
    if both.result["proof"]["of"] == "finish":
        return words
    return f"{words}, and finishes {shift}" if both.before["share"] else f"{words}. It finishes {shift}"


def figures(both: Comparison) -> Rows:
    result, before = both.result, both.before
    rows: Rows = [
        [None, both.label, "This schedule", "Change"],
        ["Finish", both.finish(before), both.finish(result), both.days(before["later"])],
    ]
    if "risk" in result:
        rows += headline_figures(both, result["risk"])
    was, now = before["tally"], result["tally"]
    if was["money"] is not None and now["money"] is not None:
        rows.append(_change("Cost", was["money"], now["money"]))
    for part, name in _PARTS.items():
        old, new = before["cost"].get(part, 0), result["cost"].get(part, 0)
        if old or new:
            rows.append(_change(name, old, new))
    if result["unpriced"]:
        rows.append(_change("Crews and machines with no price", was["units"], now["units"]))
    return rows


def _change(name: str, old: Money, new: Money) -> list[Cell]:
    return [name, in_cents(old), in_cents(new), in_cents(difference(new, old))]


def resources(both: Comparison, order: Sequence[str]) -> Rows:
    result, unpriced = both.result, set(both.result["unpriced"])
    now, before = result["capacities"], both.before["capacities"]
    savings = {each["id"]: each["saving"] for each in both.before["resources"]}
    is_priced = result["tally"]["resources"] is not None
    rows: Rows = [["Units needed", both.label, "This schedule", "Change"]]
    rows[0] += ["Cost", "Saving"] if is_priced else []
    for name in order:
        row: list[Cell] = [both.resource_names[name], before[name], now[name], now[name] - before[name]]
        if is_priced and name not in unpriced:
            row += [in_cents(result["usage"][name]["cost"]), in_cents(savings[name])]
        rows.append(row)
    return rows


def remarks(both: Comparison) -> Iterator[str]:
    result, proof = both.result, both.result["proof"]
    yield both.before["message"]
    if since := result.get("since"):
        yield since["message"]
    margin = f" So it could be bettered by {gap_text(proof)} at most." if proof["gap"] else ""
    yield f"It is proved that {proof['message']}.{margin}"
    if "risk" in result:
        yield from risk_sentences(result["risk"])
    if changes := result.get("mode_changes"):
        yield f"The sheet Crews and modes lists {counted(len(changes), 'change')} to how work is done."
    yield from (remark["message"] for remark in result["remarks"])
    if broken := both.before["broken_rules"]:
        contrast = "" if result["overloaded"] else " that this schedule keeps"
        yield f"Your plan breaks {counted(len(broken), 'rule')}{contrast}. {broken[0]['message']}"
    yield from (
        f"This schedule may not hold in your own tool. {each['message']}"
        for each in result.get("caveats", ())
    )
    for found in result["warnings"]:
        if found.get("weight") == "high" and found not in result.get("caveats", ()):
            moves = (
                f" {both.activity_names.get(m['activity'])}: from {m['was']} to {m['now']}."
                for m in found.get("moves", [])[:3]
            )
            yield found["message"] + "".join(moves)
