"""Keeps money apart from the placeholder price of 1, by which a cost merely counts units."""

from collections.abc import Collection, Iterable
from decimal import Decimal

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import Money, difference, in_cents
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.results.records import Figures, Scheduled, Tally


def unpriced_resources(project: Project, warnings: Iterable[ProjectWarning]) -> list[str]:
    """Beside other prices, 1 is a placeholder only where the import has said so."""
    at_one = [
        resource.id for resource in project.resources if resource.unit_cost == 1 and not resource.is_hired
    ]
    if not project.is_priced:
        return at_one
    for found in warnings:
        if found["code"] == "default-prices":
            # The warnings of earlier releases name none.
            named = set(found.get("resources") or at_one)
            return [name for name in at_one if name in named]
    return []


def tally_of(project: Project, unpriced: Collection[str], figures: Figures) -> Tally:
    counted = set(unpriced)
    units = sum(max(0, figures["capacities"][r.id] - r.owned) for r in project.resources if r.id in counted)
    others = (resource for resource in project.resources if resource.id not in counted)
    has_prices = any(r.unit_cost or r.is_hired for r in others) if counted else project.is_priced
    has_prices, cost = has_prices or project.has_mode_costs, figures["cost"]
    return {
        "money": difference(cost["total"], units) if has_prices or project.tardiness_cost else None,
        "resources": difference(cost["resources"], units) if has_prices else None,
        "units": units,
    }


def saved_between(before: Tally, now: Tally) -> Tally:
    def less(was: Money | None, amount: Money | None) -> Money | None:
        return None if was is None or amount is None else difference(was, amount)

    return {
        "money": less(before["money"], now["money"]),
        "resources": less(before["resources"], now["resources"]),
        "units": before["units"] - now["units"],
    }


def tally_columns(point: Scheduled) -> dict[str, Money]:
    """By heading, a point's cells in a table of its curve. All its points have the same headings."""
    tally, columns = point["tally"], dict[str, Money]()
    if tally["resources"] is not None:
        columns["Resources"] = tally["resources"]
    if tally["money"] is not None:
        columns |= {"Lateness": point["cost"]["tardiness"], "Total": tally["money"]}
    if point["unpriced"]:
        columns["Crews with no price"] = tally["units"]
    return columns


def tally_text(tally: Tally) -> str:
    money, crews = tally["money"], crews_text(tally["units"])
    if money is None:
        return crews
    return f"{money_text(money)}, and {crews} with no price" if tally["units"] else money_text(money)


def crews_text(units: int, adjective: str = "") -> str:
    noun = "crew or machine" if units == 1 else "crews and machines"
    return " ".join(filter(None, (f"{units:,}", adjective, noun)))


def money_text(money: Money) -> str:
    rounded = Decimal(in_cents(money))
    return f"{rounded:,.2f}".removesuffix(".00") if abs(rounded) >= Decimal("0.01") else f"{rounded:f}"
