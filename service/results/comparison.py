"""Sets a schedule against another: what it saves, in figures and in words."""

from dataclasses import dataclass
from fractions import Fraction

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import printed
from lowpeak.service.project.phrases import counted
from lowpeak.service.results.broken_rules import broken_rules
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.dates import finish_text
from lowpeak.service.results.figures import figures_of
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.records import Against, Compared, Figures, ResourceSaving, Tally
from lowpeak.service.results.tally import crews_text, money_text

#: What a column of its figures is headed.
LABELS: dict[Against, str] = {"plan": "Your plan", "early-start": "Earliest starts"}
PHRASES: dict[Against, str] = {
    "plan": "for your own dates",
    "early-start": "with every activity at its earliest start",
}


@dataclass(frozen=True, slots=True)
class Reference:
    """The schedule that a project's results are set against."""

    against: Against
    #: Without its pins.
    project: Project
    audit: Audit

    def compared(self) -> Compared:
        return {
            "against": self.against,
            **figures_of(self.project, self.audit),
            "over_limit": [breach.subject for breach in self.audit.breaches if breach.rule == "max"],
            "broken_rules": broken_rules(self.project, self.audit) if self.against == "plan" else [],
        }


def resource_savings(before: Audit, now: Audit) -> list[ResourceSaving]:
    """The greatest saving first, and then the dearest."""
    savings = {name: cost - now.resource_costs[name] for name, cost in before.resource_costs.items()}
    return [
        {"id": name, "cost": printed(before.resource_costs[name]), "saving": printed(savings[name])}
        for name in sorted(savings, key=lambda name: (-savings[name], -now.resource_costs[name]))
    ]


def share_saved(before: Tally, saved: Tally) -> float | None:
    """Of the money, or of the units where no money changes. None unless it is a saving."""
    part, whole = (saved["money"], before["money"]) if saved["money"] else (saved["units"], before["units"])
    return float(Fraction(part) / Fraction(whole)) if part > 0 and whole else None


def shift_text(project: Project, before: Audit, now: Audit) -> str:
    if now.end == before.end:
        return "at the same time"
    way = "later" if now.end > before.end else "sooner"
    # Work on the default calendar's days off moves the finish by none of its periods.
    periods = abs(now.makespan - before.makespan)
    return f"{length_text(project, periods)} {way}" if periods else way


def saving_headline(saved: Tally, *, is_untried: bool) -> str:
    money, units = saved["money"], saved["units"]
    if money:
        return f"Saves {money_text(money)}" if money > 0 else f"Costs {money_text(money).lstrip('-')} more"
    if units:
        return crews_text(abs(units), "fewer" if units > 0 else "more")
    if is_untried:
        return "The search needs more time"
    return "No fewer crews" if money is None else "No saving"


def saving_message(against: Against, before: Tally, now: Tally) -> str:
    phrase, units = PHRASES[against], crews_text(now["units"])
    former_units = "the same as" if now["units"] == before["units"] else f"against {before['units']:,}"
    if now["money"] is None or before["money"] is None:
        return f"Needs {units}, {former_units} {phrase}."
    former = "the same as" if now["money"] == before["money"] else f"against {money_text(before['money'])}"
    message = f"Costs {money_text(now['money'])}, {former} {phrase}."
    if now["units"] or before["units"]:
        message += f" It also needs {units} with no price, {former_units} before."
    return message


def level_headline(project: Project, figures: Figures) -> str:
    return f"Finishes {'on' if figures.get('finish_date') else 'at'} {finish_text(project, figures)}"


def level_message(before: Compared, shift: str, *, is_overloaded: bool) -> str:
    exception = ", but for work that cannot move" if is_overloaded else ""
    than = "as" if shift == "at the same time" else "than"
    short = len(before["over_limit"])
    cause = f", which would need more of {counted(short, 'resource')} than you have" if short else ""
    phrase = PHRASES[before["against"]]
    return f"With the crews that you have{exception}. That is {shift} {than} {phrase}{cause}."
